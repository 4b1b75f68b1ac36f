# Isolation with migration by importance sampling, which the slides on the coalescent announce with
# no data. The size is a unit: γ = 4Nm, θ = 4Nμ, and t is in 2N generations. The data are simulated
# stand-ins. The case `divergence` fits a fuller model by MCMC.
format: 1
title: Isolation with migration, by likelihood
seed: 1

scenario_title: a split with gene flow
model:
  kind: coalescent
  demography:
    preset: isolation-with-migration
    sizes: {first: 1000, second: 1000}
    ancestral_size: 1000
    split_time: 2000 * t
    migration: {first: {second: gamma / 4000}, second: {first: gamma / 4000}}
  samples: {individuals: 15}
  loci: 20
  mutation: {model: smm, rate: theta / 4000}

data:
  stand_in: {parameters: {theta: 2, gamma: 1, t: 1}, seed: 1}

priors:
  gamma: {distribution: log-uniform, low: 0.02, high: 20}
  theta: {distribution: log-uniform, low: 0.2, high: 20}
  t: {distribution: log-uniform, low: 0.05, high: 20}

labels:
  t: time since the split, over 2N

analyses:
  likelihood: {method: likelihood, histories: 400}

sweep: {replicates: 30, only_for_stand_in: true}

quick:
  analyses:
    likelihood: {rounds: 2, histories: 32, shards: 1}
  sweep: null

figures:
  scaled: true
  labels: {gamma: migration γ, theta: θ, t: time of the split (2N), likelihood: maximum likelihood}

assumptions:
  - Everything about the stand-in. It has 15 individuals from each population, at 20 loci.
  - The two populations and their ancestor have one size, and migration is the same both ways.
