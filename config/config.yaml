# The workflow's settings, which README.md describes. Change them on the command line:
#   snakemake --cores all --config scale=full cases=ylinked-balanced,ylinked-dominant

scale: quick       # quick or full
cases: []          # names from config/cases; none means all
study: null        # the path of your own study file, in place of the cases
out: null          # the output folder; by default results/<scale>
seed: null         # replaces each study's seed
simulations: null  # replaces each study's number of simulations
data: null         # replaces the study's data file
