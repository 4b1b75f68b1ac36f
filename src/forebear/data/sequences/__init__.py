"""Aligned DNA sequences: reading them, and their statistics."""
