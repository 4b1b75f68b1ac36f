# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples: {individuals: 8}
  mutation: {model: infinite-sites, rate: 1e-2}
  recombination_rate: 1e-4
data: {stand_in: {parameters: {N: 700}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
analyses:
  pairs: {method: recombination, simulations: 40}
figures: {dpi: 30}
