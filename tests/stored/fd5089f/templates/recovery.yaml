# Did one population pass through a recent bottleneck and recover, or not?
# The priors are those of Stoffel and others (2018) for seals, hunted 1 to 70 generations ago.
# Change the times and sizes to what is known of your species.
format: 1
title: A bottleneck and recovery
seed: 1

# Your data: a genotype file, as in `data: genotypes.gen`.
data:
  stand_in:
    parameters: {N_before: 40_000, N_bot: 50, N_after: 30_000, t_start: 40, t_end: 15, mu: 2e-4, p: 0.15}
    seed: 1

scenario: bottleneck
scenario_title: a bottleneck and recovery
model:
  kind: coalescent
  demography:
    demes:
      - name: population
        epochs:
          - {start_size: N_before, end_time: t_start}
          - {start_size: N_bot, end_time: t_end}
          - {start_size: N_after}
  samples: {individuals: 40}  # only for simulating; real data set this
  loci: 10                    # only for simulating; real data set this
  mutation: {model: gsm, rate: mu, p: p, range: 30}
  summaries: [alleles, gene_diversity, rare_alleles, allelic_range, m_ratio]

priors:
  # Effective individuals. In natural logs: exp(10.5) is 36,000.
  N_before: {distribution: log-normal, log_mean: 10.5, log_sd: 1}
  N_bot: {distribution: uniform, low: 1, high: 500}
  N_after: {distribution: log-normal, log_mean: 10.5, log_sd: 1}
  t_start: {distribution: uniform, low: 10, high: 70}     # generations ago
  t_end: {distribution: uniform, low: 1, high: 30}
  mu: {distribution: uniform, low: 1e-5, high: 4e-4}
  # The share of mutations that add or remove more than one repeat.
  p: {distribution: uniform, low: 0, high: 0.3}
constraints: [t_start > t_end + 5, N_bot < N_before, N_bot < N_after]

derived:    # the data often fix these better than any parameter
  theta_before: 4 * N_before * mu
  severity: (t_start - t_end) / N_bot     # generations at the low size, over that size
  log10_ratio: log10(N_bot / N_before)    # -2 is a hundredfold fall

scenarios:
  no_bottleneck:
    title: no bottleneck
    model:
      demography:
        demes:
          - name: population
            epochs:
              - {start_size: N_before, end_time: t_start}
              - {start_size: N_after}

simulations: 400_000    # for each scenario
analyses:
  choice: {method: classifier, scenarios: [bottleneck, no_bottleneck]}
  # The sizes and times, supposing that there was a bottleneck.
  rejection:
    method: abc
    distance: learned     # a network, trained on part of the simulations, says which are near
    quantile: 0.005
    checks: [predictive, calibration]

quick:
  simulations: 20_000
  analyses: {rejection: {quantile: 0.03}}
