"""Join the chains into one posterior sample, and tabulate each chain on its own."""

from dataclasses import replace

from forebear.cautions import Caution, Code
from forebear.files.parquet import About
from forebear.jobs.job import Job
from forebear.methods.mcmc.gather import chain_rows, gather
from forebear.methods.mcmc.jobs import GatherSpec
from forebear.methods.mcmc.stored import StoredChain
from forebear.methods.shared.results import write_posterior
from forebear.posterior.trust import verdict


def main(spec: GatherSpec, job: Job) -> None:
    chains = [StoredChain.read(each.path) for each in spec.chains]
    sample = gather(chains, spec.setup, spec.analysis.probabilities)
    iterations = sample.weights.size // len(chains) * spec.analysis.thin
    sample = replace(sample, diagnostics=sample.diagnostics | {"iterations": iterations})
    if spec.step_test:
        sample.warnings[:0] = spec.step_test.read()
    if spec.budget and verdict(sample) != "converged":
        sample.warnings.append(
            Caution(
                Code.NOT_CONVERGED,
                f"the chains stopped at their budget of {spec.budget:,} iterations",
                "raise budget, and they go on from there",
            )
        )
    record: About = {"analysis": spec.analysis, "frequencies": spec.frequencies.read()}
    write_posterior(sample, spec, job, record)
    job.write_table(1, chain_rows(chains, spec.setup))
