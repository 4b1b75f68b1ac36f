"""From a file of genotypes to the loci, individuals and repeat units that the user means."""
