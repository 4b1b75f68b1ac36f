# Isolation by distance on a line, by importance sampling (Rousset and Leblois 2007), which the
# slides on the coalescent announce with no data. γ = 4Nm and θ = 4Nμ are those of one deme. With
# moves of one step, γ is also the neighbourhood size 4Dσ². The data are simulated stand-ins.
format: 1
title: Isolation by distance on a line, by likelihood
seed: 1

scenario_title: ten demes on a line
model:
  kind: coalescent
  demography: {preset: lattice, shape: [10], size: 100, migration: gamma / 400, wrap: false}
  samples: {individuals: 5, block: [10]}
  loci: 10
  mutation: {model: kam, alleles: 6, rate: theta / 400}

data:
  stand_in: {parameters: {theta: 0.2, gamma: 8}, seed: 1}

priors:
  gamma: {distribution: log-uniform, low: 0.5, high: 100}
  theta: {distribution: log-uniform, low: 0.01, high: 3}

analyses:
  likelihood: {method: likelihood, histories: 100}

sweep: {replicates: 30, only_for_stand_in: true}

quick:
  analyses:
    likelihood: {rounds: 2, histories: 16, shards: 1}
  sweep: null

figures:
  labels: {gamma: migration γ, theta: θ, likelihood: maximum likelihood}

assumptions:
  - Everything about the stand-in. It has 5 individuals from each of 10 demes, at 10 loci of 6 alleles.
  - Genes move only to the next deme, and the ends of the line reflect them.
