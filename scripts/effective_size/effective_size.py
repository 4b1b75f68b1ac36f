"""Estimate recent effective size from linkage disequilibrium, or from drift between samples."""

from forebear.jobs.job import Job
from forebear.methods.effective_size.analysis import estimate_sizes
from forebear.methods.effective_size.findings import NeFile
from forebear.methods.effective_size.jobs import EffectiveSizeSpec
from forebear.methods.shared.genotypes import load_genotypes, refusing
from forebear.posterior.point_estimates import Interval, PointEstimatesFile


def main(spec: EffectiveSizeSpec, job: Job) -> None:
    with refusing("the data"):
        result = estimate_sizes(load_genotypes(spec.source), spec.analysis)
    intervals = {
        e.name: Interval(
            estimate=e.estimate,
            lower=e.lower,
            upper=e.upper,
            warnings=e.warnings,
            label=f"recent effective size (sample {e.population}, {e.method} method)",
            unit="individuals",
        )
        for e in result.estimates
    }
    PointEstimatesFile(job.outputs[0]).write({"parameters": intervals, "warnings": result.warnings})
    NeFile(job.outputs[1]).write(result)
    # The warnings are in estimates.tsv, and the report would list them twice.
    rows = ({k: v for k, v in e.row().items() if k != "warnings"} for e in result.estimates)
    job.write_table(2, rows)
