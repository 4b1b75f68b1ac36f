"""Posteriors as they pass from one job to the next."""

from forebear.files.parquet import About
from forebear.jobs.job import Job
from forebear.methods.shared.planning import Posterior, ScenarioSpec
from forebear.posterior.result import Result
from forebear.posterior.sample import Sample


def write_posterior(sample: Sample, spec: ScenarioSpec, job: Job, record: About) -> None:
    """Writes the sample to the job's first output. `record` holds the analysis and its data."""
    about = job.about("posterior") | {"seed": spec.seed, "setup": spec.setup}
    sample.write(job.outputs[0], about | record)


def read_result(posterior: Posterior) -> Result:
    """Loads a posterior's sample, with what tables and figures need to know about it."""
    return Result(
        posterior.name,
        posterior.method,
        posterior.origin,
        posterior.scenario,
        posterior.setup,
        Sample.read(posterior.sample.path),
        posterior.truth,
        posterior.derived,
    )
