"""Write a deck's page: its slides in order, with our figures and numbers."""

from pathlib import Path

from forebear.files.atomic import write_text
from forebear.jobs.job import Job
from forebear.report.decks.page import deck_page
from forebear.report.decks.steps import DeckPageSpec


def main(spec: DeckPageSpec, job: Job) -> None:
    write_text(job.outputs[0], deck_page(spec, Path()))
