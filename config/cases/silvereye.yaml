# Clegg, Owens, Moritz and Estoup's study of Zosterops lateralis, as the slides on the coalescent
# report it. The birds' genotypes are not available, so the data are a simulated stand-in.
format: 1
title: Colonisation of an island by silvereyes
seed: 1

scenario_title: an island founded by a few birds
model:
  kind: coalescent
  demography:
    demes:
      - name: source
        epochs: [{start_size: N}]
      - name: island
        ancestors: [source]
        start_time: 31
        epochs:
          - {start_size: N_f, end_time: 31 - D_B}
          - {start_size: N}
  samples: {individuals: 25}
  loci: 6
  mutation: {model: gsm, rate: mu, length_variance: sigma2}
  summaries: [alleles, gene_diversity, size_variance, fst]

data:
  stand_in:
    parameters: {N: 4500, N_f: 20, D_B: 5, mu: 5e-4, sigma2: 0.36}
    seed: 1

priors:
  N: {distribution: log-uniform, low: 500, high: 40_000}
  N_f: {distribution: log-uniform, low: 2, high: 500}
  D_B: {distribution: integer, low: 1, high: 15}
  mu: {distribution: log-uniform, low: 1e-4, high: 2e-3}
  sigma2: {distribution: exponential, mean: 0.36}

labels:
  D_B: length of the bottleneck, in generations

simulations: 200_000_000
analyses:
  rejection: {method: abc, distance: relative, tolerance: 0.12, accept: 1000}
  smc: {method: abc-smc, distance: relative, tolerance: 0.12}

# The acceptance rate depends on the data, so it is also found for other stand-ins, more roughly.
sweep:
  over:
    analyses.rejection.accept: [20]
    simulations: [20_000_000]
  analyses: [rejection]
  replicates: 30
  only_for_stand_in: true

quick:
  sweep: null
  simulations: 2_000_000
  analyses:
    rejection: {tolerance: 0.2, accept: 300}
    smc: null

figures:
  labels:
    rejection: rejection ABC
    smc: ABC-SMC
    fst: Fst
    N: N (birds in each population)
    N_f: N_f (founding birds)
    D_B: D_B (generations)
    mu: mutation rate (per generation)
    sigma2: σ² (variance of a step's length)

assumptions:
  - The stand-in's parameters, the founding 31 generations ago, 25 birds a sample and all priors.
  - σ² is the variance of a step's length, p / (1 − p)², so σ² = 0 is strict stepwise mutation.

published:
  source: Estoup, Clegg, Owens and Moritz, as reported in the slides on the coalescent
  notes:
    - >-
      The slides accepted one simulation in 25,000 to 50,000, for the real birds and under priors
      that they do not give. Ours is for a stand-in. At quick scale the tolerance is wider.
  values:
    - {analysis: rejection, quantity: acceptance, value: 2e-5, up_to: 4e-5}
