# The slides on microsatellites and demographic history compare stable, abrupt, linear and
# exponential histories by likelihood, with no data. The data here are a simulated stand-in.
# The present size is a unit: θ = 4Nμ, ratio is the old size over it, and time is in 2N generations.
format: 1
title: Histories of size, compared by likelihood
seed: 1

scenario_title: an abrupt change
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: 10_000 * ratio, end_time: 20_000 * time}
          - {start_size: 10_000}
  samples: {individuals: 25}
  loci: 20
  mutation: {model: smm, rate: theta / 40_000}

data:
  stand_in: {parameters: {theta: 0.4, ratio: 50, time: 0.5}, seed: 1}

priors:
  theta: {distribution: log-uniform, low: 0.01, high: 30}
  ratio: {distribution: log-uniform, low: 0.1, high: 3000}
  time: {distribution: log-uniform, low: 0.02, high: 20}

scenarios:
  stable:
    title: a stable size
    model:
      demography: {preset: constant, size: 10_000}
  linear:
    title: a linear change
    model:
      demography:
        demes:
          - name: population
            epochs:
              - {start_size: 10_000 * ratio, end_time: 20_000 * time}
              - {end_size: 10_000, size_function: linear}
  exponential:
    title: an exponential change
    model:
      demography:
        demes:
          - name: population
            epochs:
              - {start_size: 10_000 * ratio, end_time: 20_000 * time}
              - {end_size: 10_000}

# Keeps the old θ, which the time taken grows with, far above any that these alleles suggest.
constraints: [theta * ratio < 500]

labels:
  theta: present scaled size θ
  ratio: ratio of ancestral to present size
  time: time since the change began, over 2N

analyses:
  stable: {method: likelihood, scenario: stable, histories: 1000}
  abrupt: {method: likelihood, against: stable, rounds: 5, histories: 400}
  linear: {method: likelihood, scenario: linear, against: stable, rounds: 5, histories: 400}
  exponential: {method: likelihood, scenario: exponential, against: stable, rounds: 5, histories: 400}

quick:
  analyses:
    stable: &few {rounds: 3, histories: 64, shards: 1}
    abrupt: *few
    linear: *few
    exponential: *few

figures:
  scaled: true
  labels:
    theta: θ now
    ratio: old size / present size
    time: time of the change (2N)
    stable: likelihood of a stable size
    abrupt: likelihood of an abrupt change
    linear: likelihood of a linear change
    exponential: likelihood of an exponential change

assumptions:
  - Everything about the stand-in, which is an abrupt fiftyfold decline.
