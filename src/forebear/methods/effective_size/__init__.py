"""Recent effective size, from linkage disequilibrium or from drift: the work of NeEstimator."""
