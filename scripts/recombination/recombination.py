"""Estimate the recombination rate of each sequence locus by composite likelihood."""

from forebear.jobs.job import Job
from forebear.markers.sequences.stored import as_alignment
from forebear.methods.recombination.analysis import estimate_rates
from forebear.methods.recombination.findings import RecombinationFile
from forebear.methods.recombination.jobs import RecombinationSpec
from forebear.methods.shared.genotypes import refusing
from forebear.posterior.point_estimates import Interval, PointEstimatesFile


def main(spec: RecombinationSpec, job: Job) -> None:
    loci = [as_alignment(each) for each in spec.frequencies.read().alignments]
    with refusing("the data"):
        result = estimate_rates(loci, spec.populations, spec.analysis, spec.seed)
    intervals = {
        f"rho ({e.name})": Interval(
            estimate=e.estimate, lower=e.lower, upper=e.upper, warnings=e.warnings
        )
        for e in result.estimates
    }
    PointEstimatesFile(job.outputs[0]).write({"parameters": intervals, "warnings": result.warnings})
    RecombinationFile(job.outputs[1]).write(result)
    job.write_table(2, ({k: v for k, v in row.items() if k != "warnings"} for row in result.rows()))
