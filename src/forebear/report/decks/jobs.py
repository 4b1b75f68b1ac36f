"""The jobs that write the decks' pages, and publish them."""

from dataclasses import dataclass
from pathlib import Path

from forebear.jobs.spec import File, Spec
from forebear.study.published import Published


@dataclass(frozen=True)
class Deck:
    """One entry of config/decks/decks.yaml."""

    title: str
    cases: list[str]


@dataclass(frozen=True)
class Case:
    """What the pages are told of one published case."""

    title: str
    is_stand_in: bool
    observed: dict[str, float]
    assumptions: list[str]
    published: Published | None


@dataclass(frozen=True, kw_only=True)
class DeckPageSpec(Spec):
    """The job that fills in one deck's template."""

    rule = "deck_page"

    title: str
    template: str  # its text, so that an edit writes the page again
    scale: str
    cases: dict[str, Case]
    files: list[File]  # those of its cases that it can show


@dataclass(frozen=True, kw_only=True)
class ScoreboardSpec(Spec):
    """The job that counts the decks' numbers that agree with ours."""

    rule = "scoreboard"

    decks: dict[str, Deck]
    scale: str
    cases: dict[str, Case]
    pages: list[File]  # the decks' own, to which it links


@dataclass(frozen=True, kw_only=True)
class PublishSpec(Spec):
    """The job that copies pages, figures and small tables to `folder`."""

    rule = "publish"

    scale: str
    folder: Path
    files: list[File]
