# The second of the open questions that end the slides on the coalescent. A share p of mutations
# moves more than one repeat. One analysis assumes that none does, and the other estimates p.
# γ = 4Nm and θ = 4Nμ. The data are simulated stand-ins.
format: 1
title: Migration estimated while mutations take several steps
seed: 1

scenario: any-steps
scenario_title: mutations of any length
model:
  kind: coalescent
  demography: {preset: island, demes: 2, size: 1000, migration: gamma / 4000}
  samples: {individuals: 30}
  loci: 10
  mutation: {model: gsm, rate: theta / 4000, p: p}

data:
  stand_in: {parameters: {theta: 2, gamma: 2, p: 0.4}, seed: 1}

priors:
  gamma: {distribution: log-uniform, low: 0.02, high: 60}
  theta: {distribution: log-uniform, low: 0.1, high: 100}
  p: {distribution: uniform, low: 0, high: 0.9}

scenarios:
  single-steps:
    title: single steps only
    model:
      mutation: {model: smm, rate: theta / 4000}
    shares_truth: [theta, gamma]

analyses:
  single-steps: {method: likelihood, scenario: single-steps, histories: 400}
  any-steps: {method: likelihood, histories: 100}

sweep:
  over: {data.stand_in.parameters.p: [0, 0.2, 0.4, 0.6]}
  replicates: 30

quick:
  analyses:
    single-steps: {rounds: 2, histories: 32, shards: 1}
    any-steps: null
  sweep: {over: {data.stand_in.parameters.p: [0, 0.6]}, replicates: 2}

figures:
  labels:
    gamma: migration γ
    theta: θ
    p: share p of longer steps
    single-steps: assuming single steps
    any-steps: estimating p too

assumptions:
  - θ = γ = 2 and 30 individuals a sample, as in the slides' own test, with 10 loci.
  - The length of a step is geometric, and the range of sizes has no bound.
