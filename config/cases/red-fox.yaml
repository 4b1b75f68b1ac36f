# Australian red foxes (Lade et al. 1996), as analysed in the slides on the coalescent. Their
# genotypes are not available, so the data are a simulated stand-in at the slides' estimates.
# Both demes have the same size, which is a unit: θ = 4Nμ and γ = 4Nm.
format: 1
title: Migration between mainland and island red foxes
seed: 1

scenario_title: mainland and island, exchanging migrants
model:
  kind: coalescent
  demography:
    preset: matrix
    sizes: {mainland: 10_000, island: 10_000}
    migration:
      mainland: {island: gamma_MI / 40_000}
      island: {mainland: gamma_IM / 40_000}
  samples: {individuals: 30}
  loci: 7
  mutation: {model: smm, rate: theta / 40_000}

data:
  stand_in: {parameters: {theta: 2, gamma_MI: 4, gamma_IM: 3}, seed: 1}

priors:
  theta: {distribution: log-uniform, low: 0.1, high: 30}
  gamma_MI: {distribution: log-uniform, low: 0.05, high: 60}
  gamma_IM: {distribution: log-uniform, low: 0.05, high: 60}

labels:
  gamma_MI: scaled migration rate γ into the mainland
  gamma_IM: scaled migration rate γ into the island

analyses:
  likelihood: {method: likelihood, rounds: 5, histories: 2000}
  moments: {method: moments}
  mcmc: {method: mcmc, sampler: pseudo-marginal}

# One stand-in says little, so the slides' values are also placed among the estimates from many.
sweep:
  over:
    analyses.likelihood.histories: [200]
  analyses: [likelihood, moments]
  replicates: 50
  only_for_stand_in: true

quick:
  sweep: null
  analyses:
    likelihood: {rounds: 3, histories: 200}
    mcmc: {iterations: 200, warm_up: 120}

figures:
  labels:
    theta: θ
    gamma_MI: γ, mainland from island
    gamma_IM: γ, island from mainland
    gamma_fst: γ from Fst
    gamma_rst: γ from Rst
    likelihood: maximum likelihood
    moments: Fst and Rst
    mcmc: MCMC

assumptions:
  - θ = 2 and 30 foxes a population.
  - The slides give four runs of MIGRATE from different starts. Our four chains stand beside them.
  - γ from Fst and Rst allows for there being two demes. The slides do not give their formula.

published:
  source: De Iorio, Griffiths, Leblois and Rousset (2005), as reported in the slides on the coalescent
  notes:
    - >-
      The published values are of the real foxes. The stand-in is one draw of seven loci at the
      published rates, which say little about the direction of migration. This draw is an unusual
      one: both methods miss its true θ, and its true gamma_IM lies near or beyond their intervals'
      upper end.
    - >-
      The chains are pseudo-marginal: they use the same importance sampler as the likelihood. Their
      agreement with it is therefore no independent check.
  values:
    - {analysis: likelihood, parameter: gamma_MI, value: 4.0}
    - {analysis: likelihood, parameter: gamma_IM, value: 3.0}
    - {analysis: moments, parameter: gamma_fst, value: 3.0}
    - {analysis: moments, parameter: gamma_rst, value: 7.4}
    - {analysis: mcmc, parameter: gamma_MI, among: likelihood, table: chains, row: {chain: "1"}, value: 2.3}
    - {analysis: mcmc, parameter: gamma_MI, among: likelihood, table: chains, row: {chain: "2"}, value: 3.0}
    - {analysis: mcmc, parameter: gamma_MI, among: likelihood, table: chains, row: {chain: "3"}, value: 3.8}
    - {analysis: mcmc, parameter: gamma_MI, among: likelihood, table: chains, row: {chain: "4"}, value: 1.5}
    - {analysis: mcmc, parameter: gamma_IM, among: likelihood, table: chains, row: {chain: "1"}, value: 1.4}
    - {analysis: mcmc, parameter: gamma_IM, among: likelihood, table: chains, row: {chain: "2"}, value: 3.6}
    - {analysis: mcmc, parameter: gamma_IM, among: likelihood, table: chains, row: {chain: "3"}, value: 2.8}
    - {analysis: mcmc, parameter: gamma_IM, among: likelihood, table: chains, row: {chain: "4"}, value: 1.0}
