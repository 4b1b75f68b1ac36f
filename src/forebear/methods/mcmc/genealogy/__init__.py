"""One locus's genealogy: how it is stored, its probability, and the moves that change it."""
