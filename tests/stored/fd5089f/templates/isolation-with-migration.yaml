# Populations that split from one and still exchange migrants, as in IM, by MCMC.
# The priors are wide guesses: narrow them to what is known of your species.
format: 1
title: Isolation with migration
seed: 1

# Your data: a genotype file with two populations, as in `data: genotypes.gen`.
data:
  stand_in:
    parameters: {N_1: 2000, N_2: 800, N_A: 5000, T: 1000, m_12: 1e-4, m_21: 1e-4, shape: 5, p: 0.2}
    seed: 1

model:
  kind: coalescent
  demography:
    preset: isolation-with-migration
    sizes: {first: N_1, second: N_2}
    ancestral_size: N_A
    split_time: T
    migration:    # `a: {b: m}`: a share m of a comes from b in each generation
      first: {second: m_12}
      second: {first: m_21}
  samples: {individuals: 12}  # only for simulating; real data set this
  loci: 15                    # only for simulating; real data set this
  mutation: {model: gsm, rate: 5e-4, rate_shape: shape, p: p}    # sizes and times scale as 1 / rate, and migration as rate

priors:
  N_1: {distribution: log-uniform, low: 50, high: 1e5}      # effective individuals in first
  N_2: {distribution: log-uniform, low: 50, high: 1e5}      # effective individuals in second
  N_A: {distribution: log-uniform, low: 50, high: 1e5}      # before the split
  T: {distribution: log-uniform, low: 20, high: 20_000}     # generations ago
  m_12: {distribution: exponential, mean: 2.5e-4}
  m_21: {distribution: exponential, mean: 2.5e-4}
  shape: {distribution: log-uniform, low: 0.5, high: 50}        # the lower, the more loci differ in rate
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.8}

derived:
  theta_first: 4 * N_1 * 5e-4
  theta_second: 4 * N_2 * 5e-4
  T_over_N: T / N_1

analyses:
  mcmc:
    method: mcmc    # the chains go on until they converge, or reach their `budget:` of iterations
    sampler: pseudo-marginal    # the fastest for two demes of constant size; remove it for any other
    nested:         # simpler models to test, as in IMa
      no_migration: {m_12: 0, m_21: 0}
      one_rate: {m_21: m_12}
      one_size: {N_2: N_1}

quick:
  analyses: {mcmc: {iterations: 200, warm_up: 120}}
