# Sizes and migration rates of populations at equilibrium, as in MIGRATE, by MCMC.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Migration between two populations
seed: 1

# Your data: a genotype file with two populations, as in `data: genotypes.gen`.
data:
  stand_in: {parameters: {N_1: 1500, N_2: 700, m_12: 2e-4, m_21: 1e-3, shape: 5, p: 0.2}, seed: 1}

model:
  kind: coalescent
  demography:
    preset: matrix
    sizes: {first: N_1, second: N_2}
    migration:    # `a: {b: m}`: a share m of a comes from b in each generation
      first: {second: m_12}
      second: {first: m_21}
  samples: {individuals: 20}  # only for simulating; real data set this
  loci: 10                    # only for simulating; real data set this
  # Sizes scale as 1 / rate, and migration as rate. Without sizes: {model: kam, alleles: 50, ...}
  mutation: {model: gsm, rate: 5e-4, rate_shape: shape, p: p}

priors:
  N_1: {distribution: log-uniform, low: 20, high: 1e5}      # effective individuals in first
  N_2: {distribution: log-uniform, low: 20, high: 1e5}      # effective individuals in second
  m_12: {distribution: log-uniform, low: 1e-5, high: 1e-2}
  m_21: {distribution: log-uniform, low: 1e-5, high: 1e-2}
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}
constraints:    # beyond this they are one population, and the time taken grows with N × m
  - 4 * N_1 * m_12 < 100
  - 4 * N_2 * m_21 < 100

derived:
  theta_first: 4 * N_1 * 5e-4
  theta_second: 4 * N_2 * 5e-4

analyses:
  mcmc:
    method: mcmc    # the chains go on until they converge, or reach their `budget:` of iterations
    sampler: pseudo-marginal    # the fastest for two demes of constant size; remove it for any other
    nested:         # simpler models to test, as in IMa
      one_rate: {m_21: m_12}
      one_size: {N_2: N_1}

quick:
  analyses: {mcmc: {iterations: 200, warm_up: 120}}
