"""Numbers, tables and verdicts as the decks' pages write them."""

from collections.abc import Iterable, Sequence

from forebear.report.records import Comparison
from forebear.study.published import DIFFERS, ONLY_A_BOUND, PublishedValue

QUICK_SCALE = (
    "> This is a run at **quick scale**. Its numbers are rough, and some analyses are left out. "
    "The sentences describe the full-scale run, which is in `results/published`.\n"
)
_SMALLEST_IN_FULL = 1e-5


def digits(number: float | None, count: int = 3) -> str:
    """Returns a number to `count` significant digits, in full unless it is tiny; "" for None."""
    if number is None:
        return ""
    value = float(f"{number:.{count}g}")
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    written = f"{value:.12f}".rstrip("0").rstrip(".") if abs(value) >= _SMALLEST_IN_FULL else ""
    return (written or f"{value:g}").replace("-", "−")


def as_published(value: PublishedValue) -> str:
    """Returns a published number with every digit printed, as a bound or range if it was one."""
    if value.decimals is not None:
        return f"{value.value:,.{value.decimals}f}"
    ends = " to ".join(digits(end, 10) for end in (value.value, value.up_to) if end is not None)
    return f"at most {ends}" if value.at_most else ends


def ours(row: Comparison) -> str:
    """Returns our value for a published number, as a bound if it is only that."""
    return f"at least {digits(row.ours)}" if row.reason == ONLY_A_BOUND else digits(row.ours)


def verdict(row: Comparison) -> str:
    """Returns the verdict on a published number, in bold if ours differs."""
    if row.verdict != DIFFERS:
        return row.verdict
    return f"**{DIFFERS}**, within chance" if row.within_chance == "yes" else f"**{DIFFERS}**"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Returns a Markdown table."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def command(scale: str, paths: Iterable[str]) -> str:
    """Returns the one command that remakes these files."""
    return " ".join(["snakemake --cores all", *(f"results/{scale}/{path}" for path in paths)])
