"""Test simpler models against the full one, from the chains or from the likelihood's peaks."""

from forebear.jobs.job import Job
from forebear.likelihoods.loci import prepare
from forebear.methods.mcmc.jobs import NestedSpec, PeaksSpec
from forebear.methods.mcmc.nested import joint_posterior as nested
from forebear.methods.mcmc.nested import marginal_peaks as peaks
from forebear.methods.mcmc.stored import StoredChain


def main(spec: NestedSpec | PeaksSpec, job: Job) -> None:
    if isinstance(spec, NestedSpec):
        chains = [StoredChain.read(each.path) for each in spec.chains]
        job.write_table(0, nested.nested_rows(chains, spec.setup, spec.nested))
    else:
        loci, _ = prepare(spec.frequencies.read(), spec.setup.model)
        job.write_table(0, peaks.nested_rows(spec.setup, loci, spec.nested, spec.seed, spec.points))
