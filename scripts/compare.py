"""Set published values beside ours."""

from pathlib import Path

from forebear.files.tsv import read_tsv
from forebear.posterior.comparison import comparison_rows
from forebear.study.settings import Published
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    tables = {name: read_tsv(Path(path)) for name, path in job.spec["tables"].items()}
    job.write_table(0, comparison_rows(tables, Published(**job.spec["published"])))


run(main)
