# Populations founded from a mixture of two others, or else from one of them alone.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Admixture
seed: 1

# Your data: a genotype file with the two parents first, as in `data: genotypes.gen`.
data:
  stand_in:
    parameters: {N_1: 2000, N_2: 1500, N_3: 1000, N_A: 5000, T_split: 3000, T_mix: 50, r: 0.3, mu: 5e-4, shape: 5, p: 0.2}
    seed: 1

scenario: admixture
scenario_title: an origin by admixture
model:
  kind: coalescent
  demography:
    demes:
      - {name: ancestral, epochs: [{start_size: N_A, end_time: T_split}]}
      - {name: first, ancestors: [ancestral], epochs: [{start_size: N_1}]}
      - {name: second, ancestors: [ancestral], epochs: [{start_size: N_2}]}
      - name: mixed
        ancestors: [first, second]
        proportions: [r, 1 - r]
        start_time: T_mix
        epochs: [{start_size: N_3}]
  samples: {individuals: 25}  # only for simulating; real data set this
  loci: 10                    # only for simulating; real data set this
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: all

priors:
  N_1: {distribution: log-uniform, low: 100, high: 20_000}      # effective individuals in first
  N_2: {distribution: log-uniform, low: 100, high: 20_000}      # effective individuals in second
  N_3: {distribution: log-uniform, low: 100, high: 20_000}      # effective individuals in mixed
  N_A: {distribution: log-uniform, low: 100, high: 20_000}      # before the parents split
  T_split: {distribution: log-uniform, low: 20, high: 20_000}   # generations ago
  T_mix: {distribution: log-uniform, low: 2, high: 2000}
  r: {distribution: uniform, low: 0.05, high: 0.95}             # the share of mixed that came from first
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}
constraints: [T_mix < T_split]

derived:    # the data often fix these better than any parameter
  theta_first: 4 * N_1 * mu
  theta_second: 4 * N_2 * mu
  theta_mixed: 4 * N_3 * mu
  T_mix_over_N: T_mix / N_3

scenarios:
  from_first:
    title: an origin in first alone
    model:
      demography:
        demes:
          - {name: ancestral, epochs: [{start_size: N_A, end_time: T_split}]}
          - {name: first, ancestors: [ancestral], epochs: [{start_size: N_1}]}
          - {name: second, ancestors: [ancestral], epochs: [{start_size: N_2}]}
          - name: mixed
            ancestors: [first]
            start_time: T_mix
            epochs: [{start_size: N_3}]
  from_second:
    title: an origin in second alone
    model:
      demography:
        demes:
          - {name: ancestral, epochs: [{start_size: N_A, end_time: T_split}]}
          - {name: first, ancestors: [ancestral], epochs: [{start_size: N_1}]}
          - {name: second, ancestors: [ancestral], epochs: [{start_size: N_2}]}
          - name: mixed
            ancestors: [second]
            start_time: T_mix
            epochs: [{start_size: N_3}]

simulations: 400_000    # for each scenario
analyses:
  choice: {method: classifier, scenarios: [admixture, from_first, from_second]}
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.005
    checks: [predictive, calibration]

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}}
