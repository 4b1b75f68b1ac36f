# Written by `forebear analyse`. Edit it, and run it again with `forebear run`.
# Every method below uses one model and one set of priors. The priors are wide: narrow them to
# what is known of your species. The manual's page "One command" explains each part.
format: 1
title: "The past of one population, from simulated.gen"
seed: 1
# generation_time: 5    # years in a generation, to have times in years too

data:
  file: simulated.gen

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
    - {deme: population, name: population, individuals: 2}
  mutation: {model: gsm, rate: mu, rate_shape: shape, p: p}
  summaries: [alleles, alleles_sd, gene_diversity, gene_diversity_sd, rare_alleles, commonest_allele, allele_entropy, allele_evenness, allele_evenness_sd, size_difference, size_difference_sd, single_step_share, single_step_share_sd, double_step_share]
  algorithm: hudson    # continuous time, as in MCMC

priors:
  N_now: {distribution: log-uniform, low: 15, high: 300000}
  N_then: {distribution: log-uniform, low: 15, high: 300000}
  N_local: {distribution: log-uniform, low: 15, high: 300000}
  N_all: {distribution: log-uniform, low: 15, high: 300000}
  T: {distribution: log-uniform, low: 5, high: 50000}    # generations ago
  gamma: {distribution: log-uniform, low: 0.1, high: 30}    # 4Nm: twice the immigrant genes a generation
  mu: {distribution: log-normal, log_mean: -7.6, log_sd: 0.5}    # in natural logs, so around 0.0005
  shape: {distribution: log-uniform, low: 0.5, high: 50}
  p: {distribution: uniform, low: 0, high: 0.8}

derived:    # the data often fix these better than any parameter
  log10_ratio: log10(N_now / N_then)    # -1 is a tenfold fall
  theta_now: 4 * N_now * mu
  theta_then: 4 * N_then * mu
labels:
  gamma: scaled migration rate 4Nm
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
          {source: unsampled, dest: population, rate: gamma / (4 * N_local)}]}
    constraints: [N_all > 3 * N_local]
  one_rate:    # the likelihood cannot let rates differ, nor tell a rate from the sizes
    title: a change of size with one known mutation rate
    model:
      mutation: {model: gsm, rate: mu, p: p}
    priors: {mu: 0.0005}

simulations: 200_000    # for each scenario
analyses:
  history:
    method: classifier
    scenarios: [stable, decline, growth, structure]
    vary_data: true
    assuming: {"under 10 % of mutations skip repeats": p < 0.1, "10 to 40 % of mutations skip repeats": "0.1 < p < 0.4", "over 40 % of mutations skip repeats": p > 0.4}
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
  likelihood:
    method: likelihood
    scenario: one_rate
    histories: 500
    points: 40
    rounds: 3
  bottleneck:
    method: bottleneck
    mutation: tpm
    single_step: 0.7
    variance: 30
  recent-size:
    method: ne

assumptions:
  - "The mutation rate is taken to be about 0.0005 per locus and generation, which is only a guess; give yours with --mutation-rate. Sizes and times scale as 1 / rate, but the choice of scenario, θ and ratios do not."

quick:
  simulations: 20_000
  analyses:
    abc: {quantile: 0.03}
    mcmc: {iterations: 600, budget: null, warm_up: 300, thin: 2}
    likelihood: {histories: 32, points: 40, rounds: 3}
    bottleneck: {replicates: 1000}
