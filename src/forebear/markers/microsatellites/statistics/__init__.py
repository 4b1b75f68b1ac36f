"""The statistics of microsatellite genotypes, for real and simulated data alike."""
