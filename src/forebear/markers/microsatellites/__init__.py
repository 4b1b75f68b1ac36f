"""Microsatellites: genotypes whose alleles are numbers of repeats."""

MICROSATELLITES = "microsatellites"
