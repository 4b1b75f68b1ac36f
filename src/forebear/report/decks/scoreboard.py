"""How many of the decks' numbers agree with ours: as a page, and in a few lines for a terminal."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from forebear.report.decks import markdown
from forebear.report.decks.jobs import Deck, ScoreboardSpec
from forebear.report.decks.recovery import recovery
from forebear.report.records import Comparison
from forebear.study.published import AGREES, DIFFERS, MARGIN, NOT_JUDGED

_HEADINGS = ("agree", "differ", "of which within chance", "not judged")
_RULE = f"""## The rule

One rule judges every number that a deck prints, and that we can compute.

- It **agrees** if ours is within {MARGIN:.0%} of it, or rounds to it.
  A bound agrees if ours keeps to it.
- Otherwise it **differs**, whatever the reason.
- It is **not judged** only if our own number is a bound that leaves the question open.

A number that differs is **within chance** if it lies among the middle 95 % of what we get from many
simulated stand-ins or, where there are none, within two of our standard errors. That allows for our
chance and not the deck's, whose errors were not printed.

A **stand-in** is a data set simulated from stated values, in place of genotypes that are not
available. It describes no real population. A true value is **covered** if a 95 % interval holds it.
A parameter whose posterior is only its prior would be covered with no data, and is counted apart.
"""


def _comparison(folder: Path, case: str) -> list[Comparison]:
    return Comparison.read(folder / case / "comparison.tsv", missing_ok=True)


def _counts(folder: Path, cases: Iterable[str]) -> list[int]:
    """Returns how many of these cases' published numbers come under each of `_HEADINGS`."""
    rows = [row for case in cases for row in _comparison(folder, case)]
    verdicts = [row.verdict for row in rows]
    by_chance = sum(row.verdict == DIFFERS and row.within_chance == "yes" for row in rows)
    return [verdicts.count(AGREES), verdicts.count(DIFFERS), by_chance, verdicts.count(NOT_JUDGED)]


def _case_rows(spec: ScoreboardSpec, folder: Path) -> Iterator[list[str]]:
    homes = {case: name for name, deck in reversed(spec.decks.items()) for case in deck.cases}
    for name in dict.fromkeys(case for deck in spec.decks.values() for case in deck.cases):
        found = recovery(folder / name)
        counts = _counts(folder, [name])
        link = f"[{name}]({homes[name]}.md#{name})"
        scored = len(found.covered) + len(found.missed)
        yield [
            f"{link} (stand-in)" if spec.cases[name].is_stand_in else link,
            *(str(count) if any(counts) else "" for count in counts),
            f"{len(found.covered)} of {scored}" if scored else "",
            str(len(found.unlearnt) or ""),
        ]


def _what(row: Comparison) -> str:
    """Returns the words that say which published number a row is about."""
    quantity = "" if row.quantity == "estimate" else row.quantity.replace("_", " ")
    return ", ".join(filter(None, [row.analysis, row.parameter, quantity]))


def _differences(spec: ScoreboardSpec, folder: Path) -> Iterator[list[str]]:
    """Yields a table's row for each published number from which ours differs."""
    for name in dict.fromkeys(case for deck in spec.decks.values() for case in deck.cases):
        published = spec.cases[name].published
        values = published.values if published else []
        for value, row in zip(values, _comparison(folder, name), strict=True):
            if row.verdict == DIFFERS:
                numbers = markdown.as_published(value), markdown.ours(row)
                yield [name, _what(row), *numbers, row.within_chance or "not known"]


def scoreboard_page(spec: ScoreboardSpec, folder: Path) -> str:
    """Returns the scoreboard in Markdown. `folder` holds the results of every case."""
    by_deck = [
        [f"[{deck.title}]({name}.md)", f"`{name}`", *map(str, _counts(folder, deck.cases))]
        for name, deck in spec.decks.items()
    ]
    parts = [
        "# Three lecture decks, regenerated\n",
        markdown.QUICK_SCALE if spec.scale == "quick" else "",
        "Each deck has a page that follows its slides, with our figures, our numbers beside its "
        "own, and the command that remakes each. To remake a whole deck or case, give Snakemake "
        f"its name, as in `snakemake --cores all ylinked-abc --config scale={spec.scale}`. "
        "A path in `results/quick` gives a rough version soon, and one in `results/full` the "
        "published one.\n",
        markdown.table(["deck", "target", *_HEADINGS], by_deck),
        _RULE,
        "## Case by case\n",
        markdown.table(
            ["case", *_HEADINGS, "true values covered", "only the prior"], _case_rows(spec, folder)
        ),
        "## Every number that differs\n",
        "Each deck's page says what is known of the cause.\n",
        markdown.table(
            ["case", "number", "deck", "ours", "within chance"], _differences(spec, folder)
        ),
    ]
    return "\n".join(filter(None, parts))


def scoreboard_lines(decks: Mapping[str, Deck], folder: Path, scale: str) -> Iterator[str]:
    """Yields the lines that a run of every case prints at its end."""
    yield ""
    yield f"The decks' numbers beside ours, at {scale} scale (agreeing is within {MARGIN:.0%}):"
    width = max(map(len, decks))
    for name, deck in decks.items():
        agree, differ, by_chance, unjudged = _counts(folder, deck.cases)
        counts = f"{agree:2} agree, {differ:2} differ ({by_chance} within chance)"
        yield f"  {name:{width}}  {counts}" + (f", {unjudged} not judged" if unjudged else "")
    yield ""
    yield f"Each deck, slide by slide:  {folder / 'README.md'}"
    yield f"Each case's own report:     {folder / 'index.html'}"
    if scale == "quick":
        yield "Quick numbers are rough. results/published has those of the full-scale run."
