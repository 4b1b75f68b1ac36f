# ABC on a model of your own: edit the functions in the Python file that `code` names.
format: 1
title: A custom model
seed: 1

# Your data: a file for `summarise` to read, as in `data: counts.txt`, or the statistics
# themselves, as in `data: {statistics: {mean: 4.2, zeros: 0.1}}`.
data:
  stand_in: {parameters: {rate: 4, dispersion: 2}, seed: 1}

model:
  kind: custom
  code: custom.py
  takes: [rate, dispersion]     # the parameters that `simulate` receives
  summaries: [mean, zeros]      # the statistics that it returns

priors:
  rate: {distribution: uniform, low: 0.1, high: 20}
  dispersion: {distribution: log-uniform, low: 0.1, high: 100}

simulations: 200_000
analyses:
  rejection:
    method: abc
    distance: euclidean
    quantile: 5e-3
    checks: [predictive, calibration, tolerance]

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.02}}
