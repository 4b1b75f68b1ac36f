# Importance sampling against MCMC, from the slides on the coalescent: the bias and mean squared
# error of the migration rate γ = 4Nm between two equal demes, on simulated data sets.
format: 1
title: How well migration is estimated
seed: 1

scenario_title: two equal islands
model:
  kind: coalescent
  demography: {preset: island, demes: 2, size: 1000, migration: gamma / 4000}
  samples: {individuals: 30}
  loci: 5
  mutation: {model: smm, rate: theta / 4000}

data:
  stand_in: {parameters: {theta: 2, gamma: 2}, seed: 1}

priors:
  theta: {distribution: log-uniform, low: 0.1, high: 30}
  gamma: {distribution: log-uniform, low: 0.05, high: 60}

# The first two take processor times of one order, which sweep-scores.tsv shows.
analyses:
  likelihood: {method: likelihood, histories: 800}
  mcmc: {method: mcmc, chains: 2, iterations: 2700, warm_up: 300, thin: 3}
  brief-likelihood: {method: likelihood, histories: 200}

sweep:
  over: {model.loci: [5, 20]}
  replicates: 10
  more_replicates: {brief-likelihood: 50}

quick:
  analyses:
    likelihood: {rounds: 3, histories: 64, shards: 1}
    mcmc: {iterations: 200, warm_up: 100, thin: 1}
    brief-likelihood: null
  sweep: {replicates: 2, more_replicates: null}

figures:
  labels:
    theta: θ
    gamma: migration γ
    likelihood: importance sampling
    brief-likelihood: brief importance sampling
    mcmc: MCMC

assumptions:
  - 30 individuals in each deme, and one γ for both directions.
  - The estimate from MCMC is the posterior mean under log-uniform priors. MIGRATE gave a maximum.

published:
  source: De Iorio, Griffiths, Leblois and Rousset (2005), as reported in the slides on the coalescent
  notes:
    - >-
      The slides' figures come from ten other data sets and have no errors. Ours are standard errors
      over data sets. Each is also placed among sets of ten drawn from brief-likelihood's 50.
    - >-
      With 5 loci our importance-sampling MSE is above the slides'. One data set, which both methods
      put far too high, makes most of it. The same method on 50 data sets is in sweep-scores.tsv, as
      brief-likelihood.
    - >-
      The two methods agree closely on each data set, so they differ far less than the slides' did.
      The chains are short, with about 1.6 times the sampler's processor time, and carry warnings: their Monte Carlo errors, in
      sweep.tsv, are small beside the spread between data sets.
    - >-
      Every interval misses γ in the one data set below. Over the sweep's 50 data sets, 92 % cover it
      with 5 loci, and 98 % with 20.
  values:
    - {analysis: likelihood, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "5"}, quantity: relative_bias, value: 0.6}
    - {analysis: likelihood, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "5"}, quantity: mse, value: 2.2}
    - {analysis: likelihood, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "20"}, quantity: relative_bias, value: 0.5}
    - {analysis: likelihood, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "20"}, quantity: mse, value: 1.2}
    - {analysis: mcmc, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "5"}, quantity: relative_bias, value: 2.38}
    - {analysis: mcmc, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "5"}, quantity: mse, value: 12.5}
    - {analysis: mcmc, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "20"}, quantity: relative_bias, value: 0.5}
    - {analysis: mcmc, parameter: gamma, among: brief-likelihood, table: sweep, row: {model.loci: "20"}, quantity: mse, value: 2.6}
