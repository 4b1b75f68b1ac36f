"""Random streams and exact variate samplers for compiled kernels."""
