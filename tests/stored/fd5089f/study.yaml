# Frozen: what a user could store with the release fd5089f. The data files were simulated.
format: 1
seed: 1
data:
  file: simulated.gen
  sequences: {file: simulated.fasta}
model:
  kind: coalescent
  demography: {preset: constant, size: N}
  samples: {individuals: 12}
  loci: 5
  mutation: {model: smm, rate: 1e-3}
  groups:
    mtdna: {loci: 1, inheritance: mitochondrial, sites: 60, mutation: {model: hky, rate: 4e-5, kappa: 8}}
priors:
  N: {distribution: log-uniform, low: 100, high: 5000}
derived: {theta: 4e-3 * N}
scenarios:
  small: {priors: {N: {distribution: uniform, low: 10, high: 300}}}
simulations: {count: 200, keep: all}
analyses:
  near: {method: abc, distance: euclidean, quantile: 0.2}
  choice: {method: model-choice, scenarios: [main, small], distance: euclidean, quantile: 0.2}
  tests: {method: bottleneck, mutation: smm, replicates: 1000}
