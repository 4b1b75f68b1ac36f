# Recombination within sequence loci: by composite likelihood, and by ABC with a change of size.
format: 1
title: Recombination, diversity and growth
seed: 1

# Your data: an alignment, or a folder with one for each locus
data:
  stand_in: {parameters: {N_now: 300_000, N_then: 100_000, T: 20_000, r_over_mu: 1, kappa: 4}, seed: 1}

model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_then, end_time: T}
          - {end_size: N_now, size_function: exponential}
  samples: {individuals: 20}  # only for simulating; real data set this
  loci: 1                    # only for simulating; real data set this
  inheritance: autosomal
  # Put in your own rate, per site and generation, in both lines and under derived.
  mutation: {model: hky, rate: 1e-8, kappa: kappa}
  recombination_rate: r_over_mu * 1e-8
  summaries: all

priors:    # a simulation's time grows with the square of size × recombination rate
  N_now: {distribution: log-uniform, low: 10000, high: 10000000}
  N_then: {distribution: log-uniform, low: 5000, high: 300000}
  T: {distribution: log-uniform, low: 2000, high: 200000}    # generations ago
  r_over_mu: {distribution: log-uniform, low: 0.01, high: 10}    # crossovers for each mutation
  kappa: {distribution: log-uniform, low: 1, high: 200}

derived:    # θ is per site, and ρ for a whole locus
  theta_now: 4 * N_now * 1e-8
  rho_now: 4 * N_now * r_over_mu * 1e-8 * 1000
  theta_then: 4 * N_then * 1e-8
  rho_then: 4 * N_then * r_over_mu * 1e-8 * 1000
  log10_ratio: log10(N_now / N_then)    # 1 is tenfold growth

assumptions:
  - The mutation rate, 1e-8 per site and generation, is a placeholder. Only θ, ρ and ratios do not depend on it.

simulations: 20_000
analyses:
  pairs: {method: recombination}
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.1
    checks: [predictive, calibration]

quick:
  simulations: 4000
  analyses: {rejection: {quantile: 0.1}, pairs: {simulations: 100}}
