"""A model given the loci, samples and gaps of real genotypes."""
