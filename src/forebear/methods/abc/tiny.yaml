# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model: {kind: binomial, trials: 20}
data: {statistics: {successes: 6}}
priors:
  p: {distribution: uniform, low: 0, high: 1}
scenarios:
  low: {priors: {p: {distribution: beta, a: 2, b: 6}}}
simulations: 3000
analyses:
  near:
    method: abc
    distance: euclidean
    quantile: 0.05
    checks: [predictive, calibration, tolerance]
    pseudo_observed: 10
  choice: {method: model-choice, scenarios: [main, low], distance: euclidean, quantile: 0.05}
  learned: {method: abc, distance: learned, quantile: 0.1}
  network: {method: classifier, scenarios: [main, low]}
  smc: {method: abc-smc, distance: euclidean, tolerance: 0, draws: 300, rounds: 3, shards: 2}
figures: {dpi: 30}
