"""Compute the statistics that the data would have had, had they been read a little differently."""

from forebear.jobs.job import Job
from forebear.methods.abc.jobs import VariationsFile, VarySpec
from forebear.methods.abc.variations import vary_genotypes, vary_sequences


def main(spec: VarySpec, job: Job) -> None:
    found = vary_genotypes(spec, spec.genotypes) if spec.genotypes else vary_sequences(spec)
    VariationsFile(job.outputs[0]).write(list(found))
