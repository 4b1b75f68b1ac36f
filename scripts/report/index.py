"""Write a page that lists every study in the output folder, from this run or an earlier one."""

import json
from pathlib import Path

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.report.html import index_page
from forebear.report.jobs import IndexSpec


def main(spec: IndexSpec, job: Job) -> None:
    summaries = [
        json.loads(path.read_text(encoding="utf-8")) | {"name": path.parent.name}
        for path in sorted(Path().glob("*/summary.json"))
    ]
    write_text(job.outputs[0], index_page(summaries))
