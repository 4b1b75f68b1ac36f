# González, Gutiérrez and Martínez, "ABC methodology for a Y-linked two-sex branching model".
# The counts are those that the authors simulated from the true values below.
format: 1
title: Y-linked allele whose mutant is sterile
seed: 1

model:
  kind: ylinked
  start: {ZR: 5, Zr: 5}
data: ylinked-sterile.csv
truth: {m_R: 4, m_r: 0, alpha: 0.38, beta: 0.2}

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
  exact: {method: exact}

quick:
  simulations: 10_000_000

figures:
  labels: {hellinger: Hellinger, exact: exact posterior}
  # The slides' figure shows the ABC posterior alone. The exact one gets a figure of its own.
  each:
    posterior-hellinger: {overlays: []}
    posterior-exact: {overlays: [hellinger]}

assumptions:
  - The process starts from 5 couples of each kind. The slides give no start.
  - The quantile is taken among paths with F, MR and Mr all positive in the last generation.
