# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples: {individuals: 6}
  loci: 2
  mutation: {model: smm, rate: 1e-3}
data: {stand_in: {parameters: {N: 700}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
analyses:
  screening: {method: check}
figures: {dpi: 30}
