"""The manual's links lead somewhere, and the published pages are those of the published tables."""

import re

from support.studies import ROOT

from forebear.home import cases
from forebear.report.decks.page import deck_page
from forebear.report.decks.scoreboard import scoreboard_page
from forebear.workflow.decks import read_decks
from forebear.workflow.run import Run

PUBLISHED = ROOT / "results/published"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere():
    links = [
        (page, *link)
        for page in (
            ROOT / "README.md",
            ROOT / "config/README.md",
            *PUBLISHED.glob("*.md"),
            *ROOT.glob("docs/**/*.md"),
        )
        for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 100
    for page, path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), (page, path)
        assert not anchor or anchor in anchors(target), (page, path, anchor)


def test_the_published_pages_are_current_and_have_every_case():
    run = Run({"scale": "full"})
    pages = {name: deck_page(run.jobs[f"deck_page/{name}"].spec, PUBLISHED) for name in run.decks}
    pages["README"] = scoreboard_page(run.jobs["scoreboard"].spec, PUBLISHED)
    for name, page in pages.items():
        assert page == (PUBLISHED / f"{name}.md").read_text(encoding="utf-8")
    assert {case for deck in read_decks().values() for case in deck.cases} == cases().keys()
    made = {f"results/full/{path}" for path in run.targets}
    assert made >= set(re.findall(r"results/full/\S+", "".join(pages.values()))) != set()


def test_the_readme_quotes_the_published_table():
    rows = re.findall(r"^\| P\.E\..*", (ROOT / "README.md").read_text(encoding="utf-8"), re.M)
    assert len(rows) == 2
    assert "\n".join(rows) in (PUBLISHED / "ylinked-abc.md").read_text(encoding="utf-8")
