# forebear run STUDY.yaml --profile slurm. To change it, copy this folder and give the copy's path.
executor: slurm
jobs: 200          # in the queue at a time
local-cores: 2     # for figures, tables and reports, which stay on the submitting node
scheduler: greedy
rerun-incomplete: true
latency-wait: 60   # seconds for a shared file system to show an output
retries: 2         # each with more memory and time; a chain goes on from its checkpoint

# Each rule in rules/ states its own memory (mem_mb) and run time (runtime, in minutes), and uses
# one thread. To name an account or a queue, or to change what a rule asks for:
# default-resources: {slurm_account: my-account, slurm_partition: my-partition}
# set-resources: {extend_chain: {runtime: 2880}}

# A shard's prior draws are made and used in one job, so they wait in no queue and do not pile up.
groups: {sample_prior: shard, simulate: shard}
