# The least that runs the steps for sequences. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples: {individuals: 3}
  mutation: {model: infinite-sites, rate: 1e-3}
data: {stand_in: {parameters: {N: 700}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
analyses:
  fit: {method: likelihood, histories: 32, rounds: 2, shards: 1}
figures: {dpi: 30}
