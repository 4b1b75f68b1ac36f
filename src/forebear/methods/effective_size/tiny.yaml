# The least that runs every step in this folder. The tests of all methods use it.
seed: 1
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples:
    - {name: then, time: 20, individuals: 8}
    - {name: now, individuals: 8}
  loci: 3
  mutation: {model: smm, rate: 1e-2}
data: {stand_in: {parameters: {N: 100}, seed: 1}}
priors:
  N: {distribution: log-uniform, low: 10, high: 500}
analyses:
  drift: {method: ne, generations: [0, 20]}
  adults: {method: ne, generations: [0, 20], census: 200}
figures: {dpi: 30}
