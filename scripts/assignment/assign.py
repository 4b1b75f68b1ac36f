"""Assign each individual to its likeliest source, and test it against resampled residents."""

from forebear.jobs.job import Job
from forebear.methods.assignment import findings as found
from forebear.methods.assignment.analysis import assign
from forebear.methods.assignment.jobs import AssignSpec
from forebear.methods.assignment.samples import gather, read_unknown
from forebear.methods.shared.genotypes import load_genotypes, refusing
from forebear.posterior.point_estimates import Interval, PointEstimatesFile


def main(spec: AssignSpec, job: Job) -> None:
    unknown = read_unknown(spec.unknown.path, spec.unknown.reading) if spec.unknown else None
    with refusing("the data"):
        samples = gather(load_genotypes(spec.source), spec.analysis.reference, unknown)
    result = assign(samples, spec.analysis, spec.seed)
    whole = result.overall
    share = Interval(estimate=whole.correct, lower=whole.lower, upper=whole.upper, warnings=[])
    PointEstimatesFile(job.outputs[0]).write(
        {"parameters": {"share_correct": share}, "warnings": result.warnings}
    )
    found.AssignmentFile(job.outputs[1]).write(result)
    tables = result.tables()
    tables["singled-out"] = [row for row in tables["individuals"] if row["verdict"]]
    tables["notes"] = [{"note": note} for note in result.notes]
    for position, rows in enumerate(tables.values(), 2):
        job.write_table(position, rows)
