"""Genotypes and their statistics."""
