"""What the Snakefile and its scripts need: the plan of a run, and a job's frame."""
