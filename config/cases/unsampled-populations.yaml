# The first of the open questions that end the slides on the coalescent. Two islands are sampled,
# out of 2 to 10, and analysed as if there were no others. γ = 4Nm counts all of an island's
# immigrants, and θ = 4Nμ is that of one island. The data are simulated stand-ins.
format: 1
title: Migration estimated while other populations go unsampled
seed: 1

scenario: archipelago
scenario_title: the islands that there are
model:
  kind: coalescent
  demography: {preset: island, demes: 5, size: 1000, migration: gamma / 4000}
  samples: [{deme: d1, individuals: 30}, {deme: d2, individuals: 30}]
  loci: 10
  mutation: {model: smm, rate: theta / 4000}

data:
  stand_in: {parameters: {theta: 2, gamma: 2}, seed: 1}

priors:
  gamma: {distribution: log-uniform, low: 0.02, high: 60}
  theta: {distribution: log-uniform, low: 0.1, high: 100}

scenarios:
  two-islands:
    title: the two islands that are fitted
    model:
      demography: {preset: island, demes: 2, size: 1000, migration: gamma / 4000}
    shares_truth: [theta, gamma]

analyses:
  likelihood: {method: likelihood, scenario: two-islands, histories: 200}

sweep:
  over: {model.demography.demes: [2, 3, 5, 10]}
  replicates: 50

quick:
  analyses:
    likelihood: {rounds: 2, histories: 32, shards: 1}
  sweep: {over: {model.demography.demes: [2, 10]}, replicates: 2}

figures:
  labels:
    gamma: migration γ
    theta: θ
    likelihood: likelihood of two islands
    model.demography.demes: islands in all

assumptions:
  - θ = γ = 2 and 30 individuals a sample, as in the slides' own test, with 10 loci.
  - An island's immigrants come equally from all the others, and their total stays the same.
