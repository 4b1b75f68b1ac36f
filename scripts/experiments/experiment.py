"""Simulate from a model, with no data, and tabulate the outcome beside the theory."""

from forebear.jobs.job import Job
from forebear.methods.experiments import (
    allele_spectrum,
    differentiation,
    paths,
    speed,
    tree_moments,
    trees,
    waiting_times,
)
from forebear.methods.experiments.jobs import (
    AlleleSpectrumSpec,
    DifferentiationSpec,
    PathsSpec,
    SpeedSpec,
    TreeMomentsSpec,
    TreesSpec,
    WaitingTimesSpec,
)


def main(
    spec: PathsSpec
    | TreesSpec
    | WaitingTimesSpec
    | TreeMomentsSpec
    | AlleleSpectrumSpec
    | SpeedSpec
    | DifferentiationSpec,
    job: Job,
) -> None:
    match spec:
        case PathsSpec():
            rows = paths.tabulate(spec)
        case TreesSpec():
            rows = trees.tabulate(spec)
        case WaitingTimesSpec():
            rows = waiting_times.tabulate(spec)
        case TreeMomentsSpec():
            rows = tree_moments.tabulate(spec)
        case AlleleSpectrumSpec():
            rows = allele_spectrum.tabulate(spec)
        case SpeedSpec():
            rows = speed.tabulate(spec)
        case DifferentiationSpec():
            rows = differentiation.tabulate(spec)
    job.write_table(0, rows)
