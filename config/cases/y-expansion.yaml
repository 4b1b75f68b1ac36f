# Pritchard, Seielstad, Perez-Lezaun and Feldman (1999), "Population growth of human Y
# chromosomes", Molecular Biology and Evolution 16: 1791-1798, as the slides report it.
format: 1
title: Growth of the human Y-chromosome population
seed: 1

scenario_title: growth since t0
model:
  kind: coalescent
  ploidy: 1
  demography:
    time_units: years
    generation_time: 20
    demes:
      - name: men
        epochs:
          - {start_size: N_A, end_time: t0}
          - {end_size: N_A * exp(r * t0 / 20)}
  samples: {individuals: 445}
  loci: 8
  linked: true
  mutation: {model: smm, rate: mu}
  summaries: [haplotypes, size_variance, plain_gene_diversity]

data:
  statistics: {haplotypes: 316, size_variance: 1.149, plain_gene_diversity: 0.6358}

priors:
  N_A: {distribution: log-normal, log_mean: 8.5, log_sd: 2}
  r: {distribution: exponential, mean: 0.005}
  t0: {distribution: exponential, mean: 20000}
  mu: {distribution: gamma, shape: 10, scale: 8e-5}

scenarios:
  geometric:
    model:
      mutation: {model: gsm, rate: mu, length_variance: extra_variance}
    priors: &extra
      extra_variance: {distribution: exponential, mean: 0.36}
  variable-rate:
    model:
      mutation: {model: gsm, rate: mu, length_variance: extra_variance, rate_shape: 2}
    priors: *extra
  range-constraint:
    model:
      mutation: {model: smm, rate: mu, range: 8}
  constant-size:
    priors:
      t0:
        distribution: exponential
        mean: 20000
        point_mass: {at: 0, weight: 0.5, name: p_constant}
  # Other values for what is assumed, to show how far the answer moves.
  longer-steps:
    model:
      mutation: {model: gsm, rate: mu, length_variance: extra_variance}
    priors:
      extra_variance: {distribution: exponential, mean: 1.5}
  steadier-rates:
    model:
      mutation: {model: gsm, rate: mu, length_variance: extra_variance, rate_shape: 10}
    priors: *extra
  narrower-range:
    model:
      mutation: {model: smm, rate: mu, range: 5}

labels:
  r: growth rate a generation

simulations: 20_000_000
analyses:
  smm: &rejection {method: abc, distance: relative, tolerance: 0.1, accept: 1000}
  smm-smc: {method: abc-smc, distance: relative, tolerance: 0.1}
  geometric: {<<: *rejection, scenario: geometric}
  variable-rate: {<<: *rejection, scenario: variable-rate}
  range-constraint: {<<: *rejection, scenario: range-constraint}
  constant-size-test: {<<: *rejection, scenario: constant-size}
  pre-data: {method: prior}
  geometric-longer-steps: {<<: *rejection, scenario: longer-steps}
  variable-rate-steadier: {<<: *rejection, scenario: steadier-rates}
  range-constraint-narrower: {<<: *rejection, scenario: narrower-range}

quick:
  simulations: 200_000
  analyses:
    smm-smc: null
    geometric-longer-steps: null
    variable-rate-steadier: null
    range-constraint-narrower: null

figures:
  labels:
    N_A: ancestral size N_A (men)
    r: growth rate r (per generation)
    t0: start of growth t0 (years ago)
    mu: mutation rate (per generation)
    extra_variance: variance of a step's length
    smm: strict SMM
    smm-smc: strict SMM, by ABC-SMC
    geometric: geometric steps
    variable-rate: variable rate
    range-constraint: size constraint
    constant-size-test: constant size allowed
    pre-data: pre-data
    geometric-longer-steps: longer geometric steps
    variable-rate-steadier: less variable rate
    range-constraint-narrower: narrower size constraint
    size_variance: size variance V
    plain_gene_diversity: gene diversity H
    haplotypes: haplotypes k

assumptions:
  - A generation is 20 years.
  - The slides give no prior for the mutation rate, and for r only its mean and interval.
  - ln N_A has standard deviation 2. The slides write V = 2, but their mean and interval need sd = 2.
  - The variance of a geometric step's length is exponential, with mean 0.36.
  - Variable rates are gamma around the mean rate, with shape 2.
  - The range constraint is 8 consecutive sizes, with reflecting ends.

published:
  source: Pritchard et al. (1999), as reported in the slides on microsatellites and demographic history
  notes:
    - >-
      The slides give no settings for any mutation model but the strict one. The published interval ends
      are rounded and have no Monte Carlo error.
    - >-
      The range-constraint row is furthest off, with a later start and a wider interval. The slides
      do not give the range, and range-constraint-narrower shows how much it matters.
  values:
    - {analysis: smm, parameter: N_A, value: 1500}
    - {analysis: smm, parameter: N_A, quantity: lower, value: 100}
    - {analysis: smm, parameter: N_A, quantity: upper, value: 4900}
    - {analysis: smm, parameter: r, value: 0.008}
    - {analysis: smm, parameter: r, quantity: lower, value: 0.002}
    - {analysis: smm, parameter: r, quantity: upper, value: 0.021}
    - {analysis: smm, parameter: t0, value: 18000}
    - {analysis: smm, parameter: t0, quantity: lower, value: 6000}
    - {analysis: smm, parameter: t0, quantity: upper, value: 43000}
    - {analysis: geometric, parameter: N_A, value: 1000}
    - {analysis: geometric, parameter: N_A, quantity: lower, value: 50}
    - {analysis: geometric, parameter: N_A, quantity: upper, value: 3500}
    - {analysis: geometric, parameter: r, value: 0.008}
    - {analysis: geometric, parameter: r, quantity: lower, value: 0.002}
    - {analysis: geometric, parameter: r, quantity: upper, value: 0.022}
    - {analysis: geometric, parameter: t0, value: 18000}
    - {analysis: geometric, parameter: t0, quantity: lower, value: 7000}
    - {analysis: geometric, parameter: t0, quantity: upper, value: 41000}
    - {analysis: range-constraint, parameter: N_A, value: 2000}
    - {analysis: range-constraint, parameter: N_A, quantity: lower, value: 200}
    - {analysis: range-constraint, parameter: N_A, quantity: upper, value: 6500}
    - {analysis: range-constraint, parameter: r, value: 0.008}
    - {analysis: range-constraint, parameter: r, quantity: lower, value: 0.002}
    - {analysis: range-constraint, parameter: r, quantity: upper, value: 0.022}
    - {analysis: range-constraint, parameter: t0, value: 17000}
    - {analysis: range-constraint, parameter: t0, quantity: lower, value: 6000}
    - {analysis: range-constraint, parameter: t0, quantity: upper, value: 43000}
    - {analysis: pre-data, parameter: N_A, value: 36000}
    - {analysis: pre-data, parameter: N_A, quantity: lower, value: 100}
    - {analysis: pre-data, parameter: N_A, quantity: upper, value: 231000}
    - {analysis: pre-data, parameter: r, value: 0.005}
    - {analysis: pre-data, parameter: r, quantity: lower, value: 0, decimals: 3}
    - {analysis: pre-data, parameter: r, quantity: upper, value: 0.019}
    - {analysis: pre-data, parameter: t0, value: 20000}
    - {analysis: pre-data, parameter: t0, quantity: lower, value: 600}
    - {analysis: pre-data, parameter: t0, quantity: upper, value: 75000}
    - {analysis: smm, quantity: acceptance, value: 0.001}
    - {analysis: constant-size-test, parameter: p_constant, value: 0.01, at_most: true}
