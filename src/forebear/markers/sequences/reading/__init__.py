"""From a file of sequences to the aligned loci and populations that the user means."""
