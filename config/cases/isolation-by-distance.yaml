# The models of structured populations in the slides on the coalescent.
format: 1
title: Islands, stepping stones and isolation by distance
seed: 1

model:
  kind: coalescent
  demography: {preset: island, demes: 50, size: 200, migration: 0.005}
  samples: {individuals: 5, block: [8]}
  mutation: {model: iam, rate: 2e-5}

scenarios:
  islands: {title: "50 islands, 4Nm = 4"}
  stones:
    title: ring of 40 stepping stones
    model:
      demography: {preset: stepping-stone, shape: [40], size: 25, migration: 0.1}
      samples: {individuals: 5, block: [6]}
      mutation: {model: iam, rate: 1e-4}
  line-demes:
    title: ring of 200 demes of 10
    model:
      demography: {preset: lattice, shape: [200], size: 10, migration: 0.5, reach: 3, decay: 0.4}
      samples: {individuals: 5, block: [12]}
  line-individuals:
    title: ring of 400 individuals
    model:
      demography: {preset: lattice, shape: [400], migration: 0.8, reach: 5, decay: 0.6}
      samples: {individuals: 1, block: [25]}
      mutation: {model: iam, rate: 1e-4}
  grid-demes:
    title: 30 × 30 demes of 5
    model:
      demography: {preset: lattice, shape: [30, 30], size: 5, migration: 0.3}
      samples: {individuals: 3, block: [6, 6]}
      mutation: {model: iam, rate: 1e-4}
  grid-individuals:
    title: 60 × 60 individuals
    model:
      demography: {preset: lattice, shape: [60, 60], migration: 0.6, reach: 2, decay: 0.3}
      samples: {individuals: 1, block: [10, 10]}
      mutation: {model: iam, rate: 1e-4}

analyses:
  differentiation:
    method: differentiation
    scenarios: [islands, stones, line-demes, line-individuals, grid-demes, grid-individuals]
    replicates: 5000

quick:
  analyses:
    differentiation: {replicates: 500}

assumptions:
  - The slides describe the models without values. All of those here are assumed.
