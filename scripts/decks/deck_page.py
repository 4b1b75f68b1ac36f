"""Write a deck's page: its slides in order, with our figures and numbers."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.report.decks.jobs import DeckPageSpec
from forebear.report.decks.page import deck_page


def main(spec: DeckPageSpec, job: Job) -> None:
    write_text(job.outputs[0], deck_page(spec, Path()))
