# From the slides on microsatellites and demographic history: one posterior, reached four ways.
format: 1
title: A binomial proportion, by rejection and by MCMC
seed: 1

model: {kind: binomial, trials: 20}
data:
  statistics: {successes: 6}
priors:
  p: {distribution: beta, a: 2, b: 2}

simulations: {count: 200_000, keep: all}
analyses:
  prior: {method: prior}
  exact: {method: exact}
  rejection: {method: abc, distance: relative, tolerance: 0}
  metropolis: {method: metropolis}
  metropolis-hastings: {method: metropolis-hastings}

figures:
  labels:
    exact: exact posterior
    rejection: rejection
    metropolis: Metropolis
    metropolis-hastings: Metropolis-Hastings

assumptions:
  - The slides' figure is lost. The data and the prior are assumed; the posterior is Beta(8, 16).
