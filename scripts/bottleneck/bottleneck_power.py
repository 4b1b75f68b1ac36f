"""Simulate changes of size, and tabulate the excess of gene diversity or the tests' power."""

from forebear.jobs.job import Job
from forebear.methods.bottleneck import diversity_excess, rejection_rates
from forebear.methods.bottleneck.jobs import DiversityExcessSpec, RejectionRatesSpec


def main(spec: DiversityExcessSpec | RejectionRatesSpec, job: Job) -> None:
    match spec:
        case DiversityExcessSpec():
            rows = diversity_excess.tabulate(spec)
        case RejectionRatesSpec():
            rows = rejection_rates.tabulate(spec)
    job.write_table(0, rows)
