# González, Gutiérrez and Martínez, "ABC methodology for a Y-linked two-sex branching model".
# The counts are those that the authors simulated from the true values below.
format: 1
title: Y-linked allele whose mutant keeps pace with it
seed: 1

model:
  kind: ylinked
  start: {ZR: 10, Zr: 10}
data: ylinked-balanced.csv
truth: {m_R: 2.4, m_r: 2.28, alpha: 0.45, beta: 0.05}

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
  exact: {method: exact}
  exact-mutants: {method: exact, new_mutants: true}

# Not in the slides: how near the weighted distance comes to the exact posterior for the same data.
sweep:
  over:
    analyses.standardized.gamma: [0.1, 0.3, 0.5, 0.75, 1]
    analyses.standardized.quantile: [3e-5, 1e-4, 1e-3]
  analyses: [standardized]
  reference: exact-mutants

quick:
  simulations: 10_000_000

figures:
  labels:
    hellinger: Hellinger
    standardized: standardized Hellinger
    exact: exact posterior
    exact-mutants: exact posterior, with the new mutants
    analyses.standardized.gamma: weight γ of the path
  # The slides' figures show the ABC posteriors alone. The exact ones get figures of their own.
  each:
    posterior-hellinger: &alone {overlays: []}
    posterior-standardized: *alone
    side-by-side: *alone
    posterior-exact: {overlays: [hellinger]}
    posterior-exact-mutants: {overlays: [standardized]}

assumptions:
  - The process starts from 10 couples of each kind. The slides give no start.
  - The quantile is taken among paths with F, MR and Mr all positive in the last generation.
  - >-
    The standardized distance divides by the total of the whole path. A total for each generation
    would discard the growth rate.
  - The slides' point estimate is the posterior mean.

published:
  source: González, Gutiérrez and Martínez, III Workshop on Branching Processes and their Applications
  notes:
    - >-
      The plain Hellinger distance misses three true values, as it does in the slides: it takes
      inherited mutants for a high mutation rate. Even the exact posterior puts m_R above its true
      value, so that miss lies in these particular counts.
  values:
    - {analysis: hellinger, parameter: m_R, value: 4.22}
    - {analysis: hellinger, parameter: m_r, value: 0.14}
    - {analysis: hellinger, parameter: alpha, value: 0.46}
    - {analysis: hellinger, parameter: beta, value: 0.37}
    - {analysis: hellinger, quantity: mse, value: 1.9986}
    - {analysis: standardized, parameter: m_R, value: 3.03}
    - {analysis: standardized, parameter: m_r, value: 2.37}
    - {analysis: standardized, parameter: alpha, value: 0.46}
    - {analysis: standardized, parameter: beta, value: 0.07}
    - {analysis: standardized, quantity: mse, value: 0.1014}
