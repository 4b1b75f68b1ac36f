"""Tabulate the ages of each gene tree's root and mutations, at the maximum of the likelihood."""

from forebear.jobs.job import Job
from forebear.methods.likelihood.infinite_sites.tables import age_rows
from forebear.methods.likelihood.jobs import AgesSpec


def main(spec: AgesSpec, job: Job) -> None:
    job.write_table(0, age_rows(spec.fit.read().get("gene_trees", [])))
