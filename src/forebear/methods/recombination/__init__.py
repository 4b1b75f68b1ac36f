"""The population recombination rate within a sequence locus, by composite likelihood."""
