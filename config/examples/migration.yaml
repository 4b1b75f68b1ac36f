# Sizes and migration rates at equilibrium, as in MIGRATE, from microsatellites, by MCMC.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Migration between two populations
seed: 1

# Your data: a genotype file with two populations, as in `data: genotypes.gen`.
data:
  stand_in: {parameters: {N_1: 1500, N_2: 700, m_12: 2e-4, m_21: 0.001, shape: 5, p: 0.2}, seed: 1}

model:
  kind: coalescent
  demography:
    preset: matrix
    sizes: {first: N_1, second: N_2}
    migration: {first: {second: m_12}, second: {first: m_21}}    # `a: {b: m}`: a share m of a comes from b in each generation
  samples: {individuals: 20}    # only for simulating; real data set this
  loci: 10    # only for simulating; real data set this
  # Put in your rate, per locus and generation, here and under derived.
  # Sizes and times scale as 1 / rate, migration as rate, and θ not at all.
  mutation: {model: gsm, rate: 5e-4, rate_shape: shape, p: p}

priors:
  N_1: {distribution: log-uniform, low: 20, high: 1e5}    # effective individuals
  N_2: {distribution: log-uniform, low: 20, high: 1e5}    # effective individuals
  m_12: {distribution: log-uniform, low: 1e-5, high: 0.01}
  m_21: {distribution: log-uniform, low: 1e-5, high: 0.01}
  shape: {distribution: log-uniform, low: 0.5, high: 50}    # the lower, the more loci differ in rate
  p: {distribution: uniform, low: 0, high: 0.8}    # the share of mutations of more than one repeat
constraints: [4 * N_1 * m_12 < 100, 4 * N_2 * m_21 < 100]    # beyond this they are one population, and slow to fit

derived:    # the data often fix these better than any parameter
  theta_first: 4 * N_1 * 5e-4
  theta_second: 4 * N_2 * 5e-4

analyses:
  mcmc:
    method: mcmc    # the chains go on until they converge, or reach their `budget:` of iterations
    sampler: pseudo-marginal    # the fastest for two demes of constant size; remove it for any other
    nested: {one_rate: {m_21: m_12}, one_size: {N_2: N_1}}    # simpler models to test, as in IMa

quick:
  analyses: {mcmc: {iterations: 200, warm_up: 120}}
