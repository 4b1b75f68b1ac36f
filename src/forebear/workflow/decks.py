"""The lecture decks: which cases each has, and the jobs that write their pages and scoreboard."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import TypeAdapter

from forebear.home import DECKS, PUBLISHED
from forebear.jobs.planned import Jobs
from forebear.jobs.spec import File
from forebear.report.decks.jobs import Case, Deck, DeckPageSpec, PublishSpec, ScoreboardSpec
from forebear.study.document import read_document
from forebear.workflow.plan import Plan

SCOREBOARD = Path("README.md")


def read_decks() -> dict[str, Deck]:
    """Returns each lecture deck's title and cases, by its name."""
    return TypeAdapter(dict[str, Deck]).validate_python(read_document(DECKS / "decks.yaml").content)


def page_of(deck: str) -> Path:
    """Returns the path of a deck's page, from the output folder."""
    return Path(f"{deck}.md")


def _shown_files(plan: Plan) -> list[File]:
    """Returns a case's report, which needs all else, and the pictures and tables for a page."""
    tables = (x for x in plan.targets if x.suffix == ".tsv" and x.parent.name != "figures")
    pictures = (picture.file.path for picture in plan.figures.values())
    return [File(path) for path in dict.fromkeys([plan.report, *pictures, *tables])]


def _described(plan: Plan) -> Case:
    study = plan.study
    return Case(
        title=study.file.title or study.name,
        is_stand_in=bool(study.stand_in),
        observed=study.observed,
        assumptions=study.file.assumptions,
        published=study.file.published,
    )


def add_deck_pages(jobs: Jobs, plans: Mapping[str, Plan], scale: str) -> list[str]:
    """Plan the page of each deck whose cases are all in the run. Returns those decks' names."""
    planned = []
    for name, deck in read_decks().items():
        if plans.keys() >= set(deck.cases):
            spec = DeckPageSpec(
                title=deck.title,
                template=(DECKS / f"{name}.md.j2").read_text(encoding="utf-8"),
                scale=scale,
                cases={case: _described(plans[case]) for case in deck.cases},
                files=[file for case in deck.cases for file in _shown_files(plans[case])],
            )
            jobs.add(spec, name)
            planned.append(name)
    return planned


def add_scoreboard(jobs: Jobs, plans: Mapping[str, Plan], scale: str) -> None:
    """Plan the page that sums up every deck, and the copy of it all to results/published."""
    decks, cases = read_decks(), {name: _described(plan) for name, plan in plans.items()}
    pages = [File(page_of(name)) for name in decks]
    jobs.add(ScoreboardSpec(decks=decks, scale=scale, cases=cases, pages=pages))
    files = [
        File(SCOREBOARD),
        *pages,
        *(file for plan in plans.values() for file in _shown_files(plan)),
    ]
    jobs.add(PublishSpec(scale=scale, folder=PUBLISHED, files=files))
