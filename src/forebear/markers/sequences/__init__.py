"""Aligned DNA sequences."""

SEQUENCES = "sequences"
