"""Set each published number beside ours, and judge whether they agree."""

from forebear.files.tsv import read_tsv
from forebear.jobs.job import Job
from forebear.report.comparison import comparison_rows
from forebear.report.jobs import ComparisonSpec


def main(spec: ComparisonSpec, job: Job) -> None:
    tables = {name: read_tsv(file.path) for name, file in spec.tables.items()}
    job.write_table(0, comparison_rows(tables, spec.published, spec.varied))
