"""Compiled code that grows the genealogy of a sample under a demography."""
