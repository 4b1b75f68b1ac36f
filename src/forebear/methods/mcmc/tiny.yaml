# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples: {individuals: 5}
  loci: 3
  mutation: {model: smm, rate: 1e-3}
data: {stand_in: {parameters: {N: 700}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
scenarios:
  long: {model: {mutation: {model: gsm, rate: 1e-3, rate_shape: 2, p: 0.3}}}
analyses:
  chains: {method: mcmc, chains: 2, iterations: 40, warm_up: 20, thin: 1}
  rounds: {method: mcmc, scenario: long, chains: 2, budget: 60, warm_up: 20, thin: 1}
figures: {dpi: 30}
