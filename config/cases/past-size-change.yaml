# The third of the open questions that end the slides on the coalescent. Both islands were `ratio`
# times their present size until 0.25 × 2N generations ago, and are analysed as if they had never
# changed. γ = 4Nm and θ = 4Nμ are those of the present. The data are simulated stand-ins.
format: 1
title: Migration estimated after a past change of size
seed: 1

scenario: changed
scenario_title: the history that there was
model:
  kind: coalescent
  demography:
    demes:
      - name: d1
        epochs: &history [{start_size: 1000 * ratio, end_time: 500}, {start_size: 1000}]
      - {name: d2, epochs: *history}
    migrations: [{demes: [d1, d2], rate: gamma / 4000}]
  samples: {individuals: 30}
  loci: 10
  mutation: {model: smm, rate: theta / 4000}

data:
  stand_in: {parameters: {theta: 2, gamma: 2}, seed: 1}

priors:
  gamma: {distribution: log-uniform, low: 0.02, high: 60}
  theta: {distribution: log-uniform, low: 0.1, high: 100}
  ratio: 10

scenarios:
  constant:
    title: the constant sizes that are fitted
    model:
      demography: {preset: island, demes: 2, size: 1000, migration: gamma / 4000}
    shares_truth: [theta, gamma]

analyses:
  likelihood: {method: likelihood, scenario: constant, histories: 200}

sweep:
  over: {priors.ratio: [0.01, 0.1, 1, 10]}
  replicates: 50

quick:
  analyses:
    likelihood: {rounds: 2, histories: 32, shards: 1}
  sweep: {over: {priors.ratio: [0.01, 10]}, replicates: 2}

figures:
  labels:
    gamma: migration γ
    theta: θ
    likelihood: likelihood of constant sizes
    priors.ratio: past size / present size

assumptions:
  - θ = γ = 2 and 30 individuals a sample, as in the slides' own test, with 10 loci.
  - The change was abrupt, 0.25 × 2N generations ago, and the share of migrants stayed the same.
