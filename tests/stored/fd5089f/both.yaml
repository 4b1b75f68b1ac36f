# One population whose size changed once, from unlinked microsatellites.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: A change of population size
seed: 1

data:
  file: simulated.gen
  sequences: {file: simulated.fasta}
  # motif: 2    # the repeat unit, inferred for each locus unless you give it

scenario_title: a change of size
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_then, end_time: t}
          - {start_size: N_now}
  samples: {individuals: 50}  # only for simulating; real data set this
  # The loci are those of the data.
  groups:    # the sequences; each group's rate is estimated beside that of the microsatellites
    mitochondrial_sequences:
      loci: [simulated]
      inheritance: mitochondrial
      mutation: {model: hky, rate: mu_mitochondrial, kappa: kappa_mitochondrial}
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: all

priors:
  N_now: {distribution: log-uniform, low: 50, high: 50_000}     # effective individuals
  N_then: {distribution: log-uniform, low: 50, high: 50_000}
  t: {distribution: log-uniform, low: 10, high: 20_000}         # generations ago
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}
  mu_mitochondrial: {distribution: log-uniform, low: 1e-9, high: 1e-5}
  kappa_mitochondrial: {distribution: log-uniform, low: 1, high: 200}

derived:    # the data often fix these better than any parameter
  theta_now: 4 * N_now * mu
  theta_then: 4 * N_then * mu
  t_over_N: t / N_now
  log10_ratio: log10(N_now / N_then)    # -1 is a tenfold fall

scenarios:
  stable:
    title: no change
    model:
      demography: {preset: constant, size: N_now}

simulations: 500_000    # for each scenario
analyses:
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.0033
    checks: [predictive, calibration]
  choice: {method: classifier, scenarios: [main, stable]}

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}}
