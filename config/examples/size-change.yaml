# One population whose size changed once, from unlinked microsatellites.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: A change of population size
seed: 1

# Your data: a genotype file, as in `data: genotypes.gen`.
data:
  stand_in: {parameters: {N_now: 500, N_then: 10_000, t: 300, mu: 5e-4, p: 0.2}, seed: 1}

model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_then, end_time: t}
          - {start_size: N_now}
  samples: {individuals: 50}  # the data replace this
  loci: 12                    # the data replace this
  mutation: {model: gsm, rate: mu, p: p}
  summaries: [alleles, gene_diversity, size_variance, m_ratio]

priors:
  N_now: {distribution: log-uniform, low: 50, high: 50_000}     # effective individuals
  N_then: {distribution: log-uniform, low: 50, high: 50_000}
  t: {distribution: log-uniform, low: 10, high: 20_000}         # generations ago
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  p: {distribution: uniform, low: 0, high: 0.8}                 # a step is longer with chance p

scenarios:
  stable:
    title: no change
    model:
      demography: {preset: constant, size: N_now}

simulations: 1_000_000    # for each scenario
analyses:
  rejection:
    method: abc
    distance: euclidean
    quantile: 1e-3
    checks: [predictive, calibration, tolerance]
  choice: {method: model-choice, scenarios: [main, stable], distance: euclidean, quantile: 1e-3}

quick:
  simulations: 30_000
  analyses: {rejection: {quantile: 0.01}, choice: {quantile: 0.01}}
