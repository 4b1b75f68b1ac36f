"""Write the page that counts which of the decks' numbers agree with ours."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.report.decks.jobs import ScoreboardSpec
from forebear.report.decks.scoreboard import scoreboard_page


def main(spec: ScoreboardSpec, job: Job) -> None:
    write_text(job.outputs[0], scoreboard_page(spec, Path()))
