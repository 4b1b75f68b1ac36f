"""Write a study's report."""

from forebear.files.atomic import write_json, write_text
from forebear.report.html import study_page
from forebear.workflow.job import Job, run


def main(job: Job) -> None:
    page, summary = study_page(job.spec)
    write_text(job.outputs[0], page)
    write_json(job.outputs[1], summary)


run(main)
