"""Numbers, tables and verdicts as the decks' pages write them."""

from collections.abc import Iterable, Mapping, Sequence

from forebear.study.published import AGREES, DIFFERS, ONLY_A_BOUND, PublishedValue

Row = Mapping[str, str]
QUICK_SCALE = (
    "> This is a run at **quick scale**. Its numbers are rough, and some analyses are left out. "
    "The sentences describe the full-scale run, which is in `results/published`.\n"
)
_SMALLEST_IN_FULL = 1e-5


def digits(text: str | float, count: int = 3) -> str:
    """A number to so many significant digits, written out in full unless it is tiny."""
    value = float(f"{float(text):.{count}g}")
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    written = f"{value:.12f}".rstrip("0").rstrip(".") if abs(value) >= _SMALLEST_IN_FULL else ""
    return (written or f"{value:g}").replace("-", "−")


def as_published(value: PublishedValue) -> str:
    """With every digit that was printed, and as a bound or a range if it was one."""
    if value.decimals is not None:
        return f"{value.value:,.{value.decimals}f}"
    ends = [digits(end, 10) for end in (value.value, value.up_to) if end is not None]
    return "at most " * value.at_most + " to ".join(ends)


def ours(row: Row) -> str:
    """Our value in a row of comparison.tsv."""
    return "at least " * (row["reason"] == ONLY_A_BOUND) + digits(row["ours"])


def verdict(row: Row) -> str:
    if row["verdict"] == DIFFERS:
        return f"**{DIFFERS}**" + ", within chance" * (row["within_chance"] == "yes")
    return AGREES if row["verdict"] == AGREES else row["verdict"]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def command(scale: str, paths: Iterable[str]) -> str:
    """The one command that remakes these files."""
    return " ".join(["snakemake --cores all", *(f"results/{scale}/{path}" for path in paths)])
