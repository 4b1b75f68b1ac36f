"""Write a study's report, its answer, its summary, its methods paragraph and its references."""

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.report.answer.stored import AnswerFile
from forebear.report.html import study_report
from forebear.report.jobs import ReportSpec
from forebear.report.summary import SummaryFile


def main(spec: ReportSpec, job: Job) -> None:
    page_file, answer_file, summary_file, methods_file, references_file = job.outputs
    page, answer, summary, paragraph = study_report(spec)
    write_text(page_file, page)
    AnswerFile(answer_file).write(answer)
    SummaryFile(summary_file).write(summary)
    repeat = f"To repeat this run, in the study file's folder: {spec.command}"
    parts = (paragraph.text, "\n".join(paragraph.references), repeat)
    write_text(methods_file, "\n\n".join(parts) + "\n")
    write_text(references_file, paragraph.bibtex)
