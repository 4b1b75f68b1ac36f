"""Genealogies of sequence loci, with the ancestral bases summed out."""
