# A colony founded from a source by a few individuals, from microsatellites.
# The priors are wide guesses: narrow them, above all that of the founding date.
format: 1
title: Colonisation with a founder event
seed: 1

# Your data: a genotype file with the source first and the colony second, as in `data: genotypes.gen`.
data:
  stand_in: {parameters: {N: 4000, N_f: 10, D_B: 4, T: 40, mu: 5e-4, shape: 5, p: 0.2}, seed: 1}

model:
  kind: coalescent
  demography:
    demes:
      - name: source
        epochs: [{start_size: N}]
      - name: colony
        ancestors: [source]
        start_time: T
        epochs:
          - {start_size: N_f, end_time: T - D_B}
          - {start_size: N}
  samples: {individuals: 25}  # only for simulating; real data set this
  loci: 10                    # only for simulating; real data set this
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: all

priors:
  N: {distribution: log-uniform, low: 200, high: 40_000}        # effective individuals
  N_f: {distribution: log-uniform, low: 2, high: 500}           # founders
  T: {distribution: integer, low: 20, high: 200}                # generations since founding
  D_B: {distribution: integer, low: 1, high: 15}                # generations at the founders' number
  mu: {distribution: log-uniform, low: 1e-4, high: 1e-3}        # sizes and times scale as 1 / mu
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}

derived:    # the data often fix these better than any parameter
  theta: 4 * N * mu
  severity: D_B / N_f

simulations: 400_000
analyses:
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.005
    checks: [predictive, calibration]

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}}
