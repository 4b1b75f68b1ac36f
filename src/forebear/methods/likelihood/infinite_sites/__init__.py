"""The likelihood of sequences under infinite sites, as in GENETREE."""
