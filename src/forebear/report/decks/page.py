"""A deck's page: its template in config/decks, filled in from the tables of its cases.

The public methods of `Slides` are what a template can call. Each notes the file that it used, so
that every slide ends with the command that remakes it.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import jinja2

from forebear.cautions import Caution
from forebear.cautions.stored import warnings_of
from forebear.errors import ForebearError
from forebear.files.tsv import read_tsv
from forebear.report.decks import markdown
from forebear.report.decks.jobs import DeckPageSpec
from forebear.report.decks.markdown import Row, digits
from forebear.report.decks.recovery import recovery
from forebear.study.published import PublishedValue

_ONLY_AT_FULL_SCALE = "(at full scale only)"


class Slides:
    def __init__(self, spec: DeckPageSpec, folder: Path) -> None:
        self._spec, self._folder = spec, folder
        self._made = {file.path.as_posix() for file in spec.files}
        self._used: dict[str, None] = {}

    def _absent(self, what: str) -> str:
        """Quick scale leaves some analyses out, but at full scale a page must be whole."""
        if self._spec.scale == "full":
            raise ForebearError(f"the deck's page in config/decks asks for {what}; no case has it")
        return _ONLY_AT_FULL_SCALE

    def _rows(self, path: str, wanted: Mapping[str, object]) -> list[dict[str, str]]:
        if path not in self._made:
            return []
        self._used[path] = None
        rows = read_tsv(self._folder / path)
        return [row for row in rows if all(row.get(k) == str(v) for k, v in wanted.items())]

    def _compared(self, case: str) -> Iterator[tuple[PublishedValue, Row]]:
        published = self._spec.cases[case].published
        assert published
        return zip(published.values, self._rows(f"{case}/comparison.tsv", {}), strict=True)

    def slide(self, title: str, caller: Callable[[], str]) -> str:
        """A heading, the body of the `call` block, and the command for the files that it shows."""
        self._used.clear()
        body = f"## {title}\n\n{caller().strip()}\n"
        command = markdown.command(self._spec.scale, self._used)
        return body + f"\n```sh\n{command}\n```\n" * bool(self._used)

    def figure(self, case: str, name: str, caption: str) -> str:
        if (path := f"{case}/figures/{name}.png") not in self._made:
            return f"*{caption}* {self._absent(path)}"
        self._used[path] = None
        label = " The data are a simulated stand-in." * self._spec.cases[case].is_stand_in
        return f"![{case}: {name}]({path})\n\n*{caption}{label}*"

    def _cell(self, path: str, column: str, row: Mapping[str, object]) -> float | None:
        found = self._rows(path, row)
        if len(found) == 1 and found[0].get(column):
            return float(found[0][column])
        self._absent(f"{column} in {path}, where {row}")
        return None

    def number(self, path: str, column: str, count: int = 3, /, **row: object) -> str:
        """One cell of a table, to `count` digits. The keywords pick its row."""
        value = self._cell(path, column, row)
        return _ONLY_AT_FULL_SCALE if value is None else digits(value, count)

    def percent(self, path: str, column: str, /, **row: object) -> str:
        """One cell of a table that is a share."""
        value = self._cell(path, column, row)
        return _ONLY_AT_FULL_SCALE if value is None else f"{value:.0%}"

    def probability(self, case: str, analysis: str, parameter: str) -> str:
        """Never as 0 or 1, which a finite sample cannot show."""
        rows = self._rows(f"{case}/estimates.tsv", {"analysis": analysis, "parameter": parameter})
        if not rows:
            return self._absent(f"{parameter} of {analysis} in {case}")
        value = float(rows[0]["estimate"])
        if value < 0.001 and float(rows[0]["upper"]) > 2 * value:
            return f"under {digits(rows[0]['upper'], 1)}"
        if value > 0.999:
            return f"over {min(float(rows[0]['lower']), 0.999):.3f}"
        return digits(value, 2)

    def observed(self, case: str, statistic: str) -> str:
        """A count of the case's own data, or nothing where it is missing."""
        value = self._spec.cases[case].observed.get(statistic)
        return "" if value is None else digits(value, 10)

    def beside(
        self,
        case: str,
        analysis: str,
        parameter: str | None,
        quantity: str = "estimate",
        **row: str,
    ) -> str:
        """A number of the deck, then ours, and the verdict unless they agree."""
        for value, found in self._compared(case):
            is_wanted = (value.analysis, value.parameter) == (analysis, parameter)
            if is_wanted and value.quantity == quantity and value.row == row:
                verdict = f" ({markdown.verdict(found)})" * (found["verdict"] != "agrees")
                return f"{markdown.as_published(value)} → {markdown.ours(found)}{verdict}"
        raise ForebearError(f"{case} has no published {quantity} of {analysis}, {parameter}, {row}")

    def among_stand_ins(self, case: str, heading: str, *names: str) -> str:
        """A table that places each of the deck's numbers, as `names` call them, among ours."""
        rows = [
            [
                name,
                markdown.as_published(value),
                f"{digits(row['stand_ins_lower'], 2)} to {digits(row['stand_ins_upper'], 2)}",
                f"{float(row['stand_ins_below']):.0%}",
            ]
            for name, (value, row) in zip(names, self._compared(case), strict=True)
            if row.get("stand_ins_lower")
        ]
        if not rows:
            return self._absent(f"the stand-ins of {case}")
        return markdown.table(["", "deck", heading, "share of ours below the deck's"], rows)

    def scores(self, case: str, analysis: str, columns: Mapping[str, str]) -> str:
        """A table of a sweep's bias, MSE and coverage. `columns` are its first, with headings."""

        def with_error(row: Row, key: str) -> str:
            error = row.get(f"{key}_se")
            return digits(row[key], 2) + (f" ± {digits(error, 1)}" if error else "")

        found = self._rows(f"{case}/sweep-scores.tsv", {"analysis": analysis})
        if not found:
            return self._absent(f"the sweep of {analysis} in {case}")
        order = list(dict.fromkeys(row["parameter"] for row in found))
        rows = [
            [
                *(row[key] for key in columns),
                *(digits(row[key]) for key in ("truth", "estimate")),
                *(with_error(row, key) for key in ("bias", "mse")),
                f"{float(row['coverage']):.0%}",
                f"{row['replicates']} ({row['warned']})",
            ]
            for row in sorted(found, key=lambda row: order.index(row["parameter"]))
            if row.get("truth")
        ]
        scores = ("true", "mean estimate", "bias", "MSE", "coverage", "data sets (with a warning)")
        return markdown.table([*columns.values(), *scores], rows)


def _listed(rows: list[Row]) -> str:
    by_analysis: dict[str, list[str]] = {}
    for row in rows:
        by_analysis.setdefault(row["analysis"], []).append(row["parameter"])
    return "; ".join(f"{', '.join(names)} ({analysis})" for analysis, names in by_analysis.items())


def _cautions(name: str, folder: Path) -> Iterator[str]:
    """The true values that a case misses or learns nothing of, and what it warns of."""
    found = recovery(folder / name)
    if found.missed:
        yield f"The 95 % intervals miss the true {_listed(found.missed)}."
    if found.unlearnt:
        yield f"The data teach next to nothing about {_listed(found.unlearnt)}."
    warned: dict[Caution, list[Row]] = {}
    for row in read_tsv(path) if (path := folder / name / "estimates.tsv").exists() else ():
        for warning in warnings_of(row):
            warned.setdefault(warning, []).append(row)
    yield from (f"Warning, on {_listed(rows)}: {warning}." for warning, rows in warned.items())


def _appendix(spec: DeckPageSpec, folder: Path) -> Iterator[str]:
    yield "## The cases behind this page\n"
    yield (
        "Each is a study file in `config/cases`, and a target of Snakemake. Its folder beside this "
        "page has all its tables and figures.\n"
    )
    for name, case in spec.cases.items():
        yield f"### {name}\n"
        yield f"{case.title}." + " Its data are a **simulated stand-in**." * case.is_stand_in + "\n"
        lists = {"Assumptions": case.assumptions, "Cautions": list(_cautions(name, folder))}
        for heading, items in lists.items():
            if items:
                yield f"{heading}:\n\n" + "".join(f"- {item}\n" for item in items)


def deck_page(spec: DeckPageSpec, folder: Path) -> str:
    """`folder` holds the results of the deck's cases."""
    pages = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True)
    slides = Slides(spec, folder)
    functions = {name: getattr(slides, name) for name in vars(Slides) if not name.startswith("_")}
    body = pages.from_string(spec.template).render(functions)
    notice = markdown.QUICK_SCALE * (spec.scale == "quick")
    parts = [f"# {spec.title}\n", notice, body.strip() + "\n", *_appendix(spec, folder)]
    return "\n".join(filter(None, parts))
