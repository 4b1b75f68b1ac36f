# Plain `snakemake` applies these settings by itself. `--workflow-profile none` turns them off.
scheduler: greedy        # the default solves an integer program whenever a job ends
rerun-incomplete: true   # a run that was stopped goes on without further options
# Everything but source-cache, which Snakemake would keep in a home folder that may be read-only.
shared-fs-usage:
  - persistence
  - input-output
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
