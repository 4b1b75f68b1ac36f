# González, Gutiérrez and Martínez, "ABC methodology for a Y-linked two-sex branching model".
# The counts are those that the authors simulated from the true values below.
format: 1
title: Y-linked allele whose mutant outgrows it
seed: 1

model:
  kind: ylinked
  start: {ZR: 5, Zr: 5}
data: ylinked-dominant.csv
truth: {m_R: 3.2, m_r: 4, alpha: 0.46, beta: 0.005}

priors:
  m_R: {distribution: uniform, low: 0, high: 10}
  m_r:
    distribution: uniform
    low: 0
    high: 10
    point_mass: {at: 0, weight: {distribution: uniform, low: 0, high: 1}}
  alpha: {distribution: uniform, low: 0, high: 1}
  beta: {distribution: uniform, low: 0, high: 1}

simulations: 60_000_000
analyses:
  hellinger: {method: abc, distance: hellinger, quantile: 1e-4}
  standardized: {method: abc, distance: weighted, gamma: 0.5, quantile: 1e-4}
  # The slides do not print generations 9 to 14, and the likelihood cannot cross that gap.
  exact: {method: exact, generations: [1, 8]}

quick:
  simulations: 10_000_000

figures:
  labels:
    hellinger: Hellinger
    standardized: standardized Hellinger
    exact: exact posterior, generations 1 to 8
  # The slides' figures show the ABC posteriors alone. The exact ones get figures of their own.
  each:
    posterior-hellinger: &alone {overlays: []}
    posterior-standardized: *alone
    side-by-side: *alone
    posterior-exact: {overlays: [hellinger]}

assumptions:
  - The process starts from 5 couples of each kind. The slides give no start.
  - The quantile is taken among paths with F, MR and Mr all positive in the last generation.
  - >-
    The standardized distance divides by the total of the whole path. A total for each generation
    would discard the growth rate.
  - The slides' point estimate is the posterior mean.

published:
  source: González, Gutiérrez and Martínez, III Workshop on Branching Processes and their Applications
  notes:
    - >-
      The standardized MSE is over twice the published one. Our m_R and m_r both lie further above
      the truth than the slides' do, each by about 5 %, and squaring magnifies that.
      The slides print neither generations 9 to 14 nor the starting couples.
    - >-
      The plain Hellinger distance misses the true beta, as it does in the slides.
  values:
    - {analysis: hellinger, parameter: m_R, value: 5.05}
    - {analysis: hellinger, parameter: m_r, value: 3.7}
    - {analysis: hellinger, parameter: alpha, value: 0.46}
    - {analysis: hellinger, parameter: beta, value: 0.29}
    - {analysis: hellinger, quantity: mse, value: 0.8984}
    - {analysis: standardized, parameter: m_R, value: 3.61}
    - {analysis: standardized, parameter: m_r, value: 4.38}
    - {analysis: standardized, parameter: alpha, value: 0.45}
    - {analysis: standardized, parameter: beta, value: 0.007}
    - {analysis: standardized, quantity: mse, value: 0.0781}
