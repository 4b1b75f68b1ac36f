# Populations that split from one, with or without gene flow since, from microsatellites.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Divergence of two populations
seed: 1

# Your data: a genotype file with two populations, as in `data: genotypes.gen`.
data:
  stand_in:
    parameters: {N_1: 2000, N_2: 800, N_A: 5000, T: 600, mu: 5e-4, shape: 5, p: 0.2}
    seed: 1

scenario_title: a split with no gene flow
model:
  kind: coalescent
  demography:
    preset: isolation-with-migration
    sizes: {first: N_1, second: N_2}
    ancestral_size: N_A
    split_time: T
  samples: {individuals: 25}  # only for simulating; real data set this
  loci: 10                    # only for simulating; real data set this
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: all

priors:
  N_1: {distribution: log-uniform, low: 100, high: 20_000}      # effective individuals in first
  N_2: {distribution: log-uniform, low: 100, high: 20_000}      # effective individuals in second
  N_A: {distribution: log-uniform, low: 100, high: 20_000}      # before the split
  T: {distribution: log-uniform, low: 5, high: 10_000}          # generations ago
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}

derived:    # the data often fix these better than any parameter
  theta_first: 4 * N_1 * mu
  theta_second: 4 * N_2 * mu
  T_over_N: T / N_1
  log10_ratio: log10(N_2 / N_1)

scenarios:
  migration:
    title: a split with gene flow
    shares_truth: [N_1, N_2, N_A, T, mu, shape, p]     # they mean the same as without it
    model:
      demography:
        demes:
          - {name: ancestral, epochs: [{start_size: N_A, end_time: T}]}
          - {name: first, ancestors: [ancestral], epochs: [{start_size: N_1}]}
          - {name: second, ancestors: [ancestral], epochs: [{start_size: N_2}]}
        migrations: [{demes: [first, second], rate: m}]
    priors:
      m: {distribution: log-uniform, low: 1e-4, high: 5e-3}     # share of migrants a generation

simulations: 400_000    # for each scenario
analyses:
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.005
    checks: [predictive, calibration]
  with-migration: {method: abc, scenario: migration, distance: learned, quantile: 0.005}
  choice: {method: classifier, scenarios: [main, migration]}

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}, with-migration: {quantile: 0.03}}
