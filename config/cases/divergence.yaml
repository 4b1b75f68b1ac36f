# Isolation with migration (Nielsen and Wakeley 2001; Hey and Nielsen 2004), which the slides
# describe with no data. The data here are a simulated stand-in.
format: 1
title: Isolation with migration
seed: 1

scenario_title: a split with gene flow
model:
  kind: coalescent
  demography:
    preset: isolation-with-migration
    sizes: {first: N_1, second: N_2}
    ancestral_size: N_A
    split_time: T
    migration: {first: {second: m_12}, second: {first: m_21}}
  samples: {individuals: 12}
  loci: 15
  mutation: {model: smm, rate: 5e-4}

data:
  stand_in:
    parameters: {N_1: 2000, N_2: 800, N_A: 5000, T: 1000, m_12: 1e-4, m_21: 1e-4}
    seed: 1

priors:
  N_1: {distribution: log-uniform, low: 50, high: 30_000}
  N_2: {distribution: log-uniform, low: 50, high: 30_000}
  N_A: {distribution: log-uniform, low: 50, high: 30_000}
  T: {distribution: log-uniform, low: 20, high: 10_000}
  m_12: {distribution: exponential, mean: 2.5e-4}
  m_21: {distribution: exponential, mean: 2.5e-4}

analyses:
  mcmc:
    method: mcmc
    sampler: pseudo-marginal
    probabilities: {p_first_larger: N_1 > N_2}
    nested: {no_migration: {m_12: 0, m_21: 0}, one_size: {N_2: N_1}}

quick:
  analyses:
    mcmc: {iterations: 150, warm_up: 120}

figures:
  labels:
    mcmc: MCMC
    N_1: size of the first (individuals)
    N_2: size of the second (individuals)
    N_A: ancestral size (individuals)
    T: split (generations ago)
    m_12: migration into the first (share a generation)
    m_21: migration into the second (share a generation)

assumptions:
  - Everything about the stand-in, and a known mutation rate.
  - Exponential priors on migration, which include none at all.
