"""What maximum likelihood and MCMC share: loci as counts, and their importance sampler."""
