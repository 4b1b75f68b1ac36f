"""Sequence loci under the coalescent: their substitutions, statistics and fit to data."""
