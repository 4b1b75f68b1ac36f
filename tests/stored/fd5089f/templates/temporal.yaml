# One population sampled at several times. Drift between the samples gives its recent size.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Samples at several times
seed: 1

# Your data: a genotype file with a population for each time, as in `data: genotypes.gen`.
data:
  stand_in: {parameters: {N_now: 150, N_then: 5000, t: 100, mu: 5e-4, shape: 5, p: 0.2}, seed: 1}

scenario: change
scenario_title: a change of size
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_then, end_time: t}
          - {start_size: N_now}
  samples:  # times are generations before the latest sample; real data set the numbers of individuals
    - {deme: population, name: earlier, time: 20, individuals: 40}
    - {deme: population, name: later, time: 0, individuals: 40}
  loci: 15                    # only for simulating; real data set this
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: all

priors:
  N_now: {distribution: log-uniform, low: 10, high: 50_000}     # effective individuals
  N_then: {distribution: log-uniform, low: 10, high: 50_000}
  t: {distribution: log-uniform, low: 2, high: 20_000}          # generations before the latest sample
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}

derived:    # the data often fix these better than any parameter
  theta_then: 4 * N_then * mu
  span_over_N: 20 / N_now
  log10_ratio: log10(N_now / N_then)    # -1 is a tenfold fall

scenarios:
  stable:
    title: no change
    model:
      demography: {preset: constant, size: N_now}

simulations: 400_000    # for each scenario
analyses:
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.005
    checks: [predictive, calibration]
  choice: {method: classifier, scenarios: [change, stable]}
  drift: {method: ne, generations: [0, 20]}    # the size between the samples, with no prior

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}}
