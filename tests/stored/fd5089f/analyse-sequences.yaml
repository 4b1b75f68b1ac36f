# Written by `forebear analyse`. Edit it, and run it again with `forebear run`.
# Every method below uses one model and one set of priors. The priors are wide: narrow them to
# what is known of your species. The manual's page "One command" explains each part.
format: 1
title: "The past of one population, from simulated.fasta"
seed: 1
# generation_time: 5    # years in a generation, to have times in years too

data:
  file: simulated.fasta

scenario: change
scenario_title: a change of size
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:    # N_then until T generations ago, and then a steady change to N_now
          - {start_size: N_then, end_time: T}
          - {end_size: N_now, size_function: exponential}
  samples:    # the numbers of individuals and of loci come from the data
    - {deme: population, name: all, individuals: 2}
  inheritance: haploid
  mutation: {model: hky, rate: 1e-8, kappa: kappa}
  summaries: all
  algorithm: hudson    # continuous time, as in MCMC

priors:
  N_now: {distribution: log-uniform, low: 10000, high: 1000000000}
  N_then: {distribution: log-uniform, low: 10000, high: 1000000000}
  N_local: {distribution: log-uniform, low: 10000, high: 1000000000}
  N_all: {distribution: log-uniform, low: 10000, high: 1000000000}
  T: {distribution: log-uniform, low: 1000, high: 10000000}    # generations ago
  gamma: {distribution: log-uniform, low: 0.1, high: 30}    # 2Nm: twice the immigrant genes a generation
  kappa: {distribution: log-uniform, low: 1, high: 200}

derived:    # the data often fix these better than any parameter
  log10_ratio: log10(N_now / N_then)    # -1 is a tenfold fall
  theta_now: 2 * N_now * 1e-8
  theta_then: 2 * N_then * 1e-8
labels:
  gamma: scaled migration rate 2Nm
  N_local: effective size of the sampled population
  N_all: effective size of all populations together
  N_now: present effective size
  N_then: effective size before the change
  T: time since the change began

scenarios:    # the rivals; a change means threefold or more
  stable:
    title: a constant size
    model:
      demography: {demes: [{name: population, epochs: [{start_size: N_now}]}]}
  decline: {title: a decline or bottleneck, constraints: [3 * N_now < N_then]}
  growth: {title: growth, constraints: [N_now > 3 * N_then]}
  structure:    # immigrants bring distant alleles, which can look like a decline
    title: hidden structure
    model:
      demography:
        {demes: [{name: unsampled, epochs: [{start_size: N_all}]},
          {name: population, epochs: [{start_size: N_local}]}],
        migrations: [
          {source: unsampled, dest: population, rate: gamma / (2 * N_local)}]}
    constraints: [N_all > 3 * N_local]

simulations: 200_000    # for each scenario
analyses:
  history:
    method: classifier
    scenarios: [stable, decline, growth, structure]
    vary_data: true
    assuming: {κ is over 10: kappa > 10}
  abc:
    method: abc
    distance: learned
    checks: [predictive]
    quantile: 0.01
  mcmc:
    method: mcmc
    budget: 50000
    warm_up: 1000
    thin: 2

assumptions:
  - "The mutation rate is taken to be about 1e-08 per site and generation, which is only a guess; give yours with --mutation-rate. Sizes and times scale as 1 / rate, but the choice of scenario, θ and ratios do not."

quick:
  simulations: 20_000
  analyses:
    abc: {quantile: 0.03}
    mcmc: {iterations: 600, budget: null, warm_up: 300, thin: 2}
