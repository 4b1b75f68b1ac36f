# A Y-linked allele R and its mutant r, from counts of females and males in each generation.
format: 1
title: A Y-linked mutation
seed: 1

# A table with the columns generation, F, MR, Mr. The path is relative to this file.
data: ../cases/ylinked-balanced.csv

model:
  kind: ylinked
  # start: {ZR: 10, Zr: 10}    # couples in generation 0; without it, the first observed counts
  offspring:
    R: poisson                 # or {law: negative-binomial, dispersion: 2}, binomial, table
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
  standardized: {method: abc, distance: standardized, quantile: 2e-4}
  # Needs Poisson laws. If the data have gaps, add generations: [first, last].
  exact: {method: exact}
