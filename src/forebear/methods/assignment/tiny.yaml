# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: island, demes: 2, size: N, migration: 1e-3}
  samples: {individuals: 5}
  loci: 3
  mutation: {model: smm, rate: 1e-3}
data: {stand_in: {parameters: {N: 700}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
analyses:
  origins: {method: assign, resamples: 100}
sweep:
  over: {model.loci: [2, 4]}
figures: {dpi: 30}
