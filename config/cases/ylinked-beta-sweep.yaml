# Not in the slides: their comparison of two distances, repeated on many simulated data sets at
# each mutation probability β. docs/sweeps.md goes through this file.
format: 1
title: The two Y-linked distances, over the mutation probability β
seed: 1

model:
  kind: ylinked
  start: {ZR: 10, Zr: 10}
  last_generation: 15
data:
  stand_in:
    parameters: {m_R: 3, m_r: 2.4, alpha: 0.45, beta: 0.05}
    seed: 1

priors:
  m_R: {distribution: uniform, low: 0, high: 10}
  m_r:
    distribution: uniform
    low: 0
    high: 10
    point_mass: {at: 0, weight: {distribution: uniform, low: 0, high: 1}}
  alpha: {distribution: uniform, low: 0, high: 1}
  beta: {distribution: uniform, low: 0, high: 1}

# Each shard keeps its nearest rows for every data set and distance, so fewer than usual.
simulations: {count: 20_000_000, keep: 3000}
analyses:
  hellinger: {method: abc, distance: hellinger, quantile: 1e-4}
  standardized: {method: abc, distance: weighted, gamma: 0.5, quantile: 1e-4}

sweep:
  over:
    data.stand_in.parameters.beta: [0.01, 0.05, 0.1, 0.2]
  replicates: 20

quick:
  simulations: 2_000_000
  sweep: {replicates: 5}

figures:
  labels: {hellinger: Hellinger, standardized: standardized Hellinger}

assumptions:
  - The stand-ins have m_R = 3, m_r = 2.4 and α = 0.45, from 10 couples of each kind.
  - Up to β = 0.2 the mutant does not outgrow the original, as in the slides' second case.
