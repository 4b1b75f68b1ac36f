# forebear run STUDY.yaml --profile slurm. To change it, copy this folder and give the copy's path.
executor: slurm
jobs: 200          # in the queue at a time
local-cores: 2     # for figures, tables and reports, which stay on the submitting node
scheduler: greedy
rerun-incomplete: true
latency-wait: 60   # seconds for a shared file system to show an output
retries: 2         # each with more memory and time; a chain goes on from its checkpoint

# Every job uses one thread. Memory is in MB and run time in minutes.
default-resources:
  mem_mb: 1500 * attempt
  runtime: 30 * attempt
  # slurm_account: my-account
  # slurm_partition: my-partition
set-threads: {simulate: 1, chain: 1, evaluate: 1}
set-resources:
  sample_prior: {mem_mb: 1000 * attempt, runtime: 10 * attempt}
  simulate: {mem_mb: 1500 * attempt, runtime: 60 * attempt}
  merge: {mem_mb: 1000 * attempt, runtime: 60 * attempt}
  learn: {mem_mb: 3000 * attempt, runtime: 60 * attempt}
  classify: {mem_mb: 4000 * attempt, runtime: 60 * attempt}
  simulate_round: {mem_mb: 1500 * attempt, runtime: 240 * attempt}
  reject: {mem_mb: 3000 * attempt, runtime: 60 * attempt}
  check: {mem_mb: 4000 * attempt, runtime: 120 * attempt}
  chain: {mem_mb: 2000 * attempt, runtime: 480 * attempt}
  evaluate: {mem_mb: 1500 * attempt, runtime: 120 * attempt}
  fit: {mem_mb: 2000 * attempt, runtime: 120 * attempt}
  bottleneck: {mem_mb: 2000 * attempt, runtime: 120 * attempt}
  experiment: {mem_mb: 3000 * attempt, runtime: 120 * attempt}

# A shard's prior draws are made and used in one job, so they wait in no queue and do not pile up.
groups: {sample_prior: shard, simulate: shard}
