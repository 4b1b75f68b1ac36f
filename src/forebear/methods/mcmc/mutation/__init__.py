"""What mutation does to a microsatellite's allele along one branch of a genealogy."""
