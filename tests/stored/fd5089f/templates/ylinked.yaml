# A Y-linked allele R and its mutant r, from counts of females and males in each generation.
format: 1
title: A Y-linked mutation
seed: 1

# Your data: a table with the columns generation, F, MR, Mr, as in `data: counts.csv`.
data:
  stand_in: {parameters: {m_R: 2.6, m_r: 2.2, alpha: 0.47, beta: 0.1}, seed: 1}

model:
  kind: ylinked
  # Paths begin from the first observed counts, unless you give start: {ZR: 10, Zr: 10}.
  first_counts: {generation: 1, F: 40, MR: 30, Mr: 15}  # only for simulating; real data set this
  last_generation: 10                                   # only for simulating; real data set this
  offspring:
    R: poisson    # or {law: negative-binomial, dispersion: 2}, binomial or table
    r: poisson

priors:
  m_R: {distribution: uniform, low: 0, high: 10}     # mean offspring of an R couple
  m_r:                                               # the same for r; 0 means sterile
    distribution: uniform
    low: 0
    high: 10
    point_mass: {at: 0, weight: 0.5}
  alpha: {distribution: uniform, low: 0, high: 1}    # probability of a female
  beta: {distribution: uniform, low: 0, high: 1}     # probability of mutation

simulations: 10_000_000
analyses:
  rejection:
    method: abc
    distance: standardized
    quantile: 2e-4
    checks: [predictive, tolerance]
  # Needs Poisson laws. If the data have gaps, add generations: [first, last].
  exact: {method: exact}

quick: {simulations: 1_000_000}
