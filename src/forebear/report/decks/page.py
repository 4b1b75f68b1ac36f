"""A deck's page: its template in config/decks, filled in from the tables of its cases.

The public methods of `Slides` are what a template can call. Each notes the file that it used, so
that every slide ends with the command that remakes it.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import jinja2

from forebear.cautions import Caution
from forebear.errors import ForebearError
from forebear.files.tsv import read_tsv
from forebear.posterior.records import Estimate
from forebear.report.decks import markdown
from forebear.report.decks.jobs import DeckPageSpec
from forebear.report.decks.markdown import digits
from forebear.report.decks.recovery import recovery
from forebear.report.records import Comparison, SweepScore, grouped
from forebear.study.published import AGREES, PublishedValue

_ONLY_AT_FULL_SCALE = "(at full scale only)"


class Slides:
    """What a deck's template can call. Paths are from the folder that holds its cases."""

    def __init__(self, spec: DeckPageSpec, folder: Path) -> None:
        self._spec = spec
        self._folder = folder
        self._made = {file.path.as_posix() for file in spec.files}
        self._used: dict[str, None] = {}

    def _absent(self, what: str) -> str:
        """Returns a placeholder for what quick scale leaves out. At full scale it is an error."""
        if self._spec.scale == "full":
            raise ForebearError(f"the deck's page in config/decks asks for {what}; no case has it")
        return _ONLY_AT_FULL_SCALE

    def _rows(self, path: str, wanted: Mapping[str, object]) -> list[dict[str, str]]:
        """Returns a table's rows that have the wanted values, and notes the file as used."""
        if path not in self._made:
            return []
        self._used[path] = None
        rows = read_tsv(self._folder / path)
        return [row for row in rows if all(row.get(k) == str(v) for k, v in wanted.items())]

    def _compared(self, case: str) -> Iterator[tuple[PublishedValue, Comparison]]:
        published = self._spec.cases[case].published
        assert published
        rows = Comparison.from_rows(self._rows(f"{case}/comparison.tsv", {}))
        return zip(published.values, rows, strict=True)

    def slide(self, title: str, caller: Callable[[], str]) -> str:
        """Returns a heading, the `call` block's body, and the command for the files it shows."""
        self._used.clear()
        body = f"## {title}\n\n{caller().strip()}\n"
        command = markdown.command(self._spec.scale, self._used)
        return f"{body}\n```sh\n{command}\n```\n" if self._used else body

    def figure(self, case: str, name: str, caption: str) -> str:
        """Returns one of a case's figures, with a caption."""
        if (path := f"{case}/figures/{name}.png") not in self._made:
            return f"*{caption}* {self._absent(path)}"
        self._used[path] = None
        label = " The data are a simulated stand-in." if self._spec.cases[case].is_stand_in else ""
        return f"![{case}: {name}]({path})\n\n*{caption}{label}*"

    def _cell(self, path: str, column: str, row: Mapping[str, object]) -> float | None:
        found = self._rows(path, row)
        if len(found) == 1 and found[0].get(column):
            return float(found[0][column])
        self._absent(f"{column} in {path}, where {row}")
        return None

    def number(self, path: str, column: str, count: int = 3, /, **row: object) -> str:
        """Returns one cell of a table, to `count` digits. The keywords pick its row."""
        value = self._cell(path, column, row)
        return _ONLY_AT_FULL_SCALE if value is None else digits(value, count)

    def percent(self, path: str, column: str, /, **row: object) -> str:
        """Returns one cell of a table, as a percentage. The keywords pick its row."""
        value = self._cell(path, column, row)
        return _ONLY_AT_FULL_SCALE if value is None else f"{value:.0%}"

    def probability(self, case: str, analysis: str, parameter: str) -> str:
        """Returns an estimated probability, but never 0 or 1, which a sample cannot show."""
        rows = self._rows(f"{case}/estimates.tsv", {"analysis": analysis, "parameter": parameter})
        if not rows:
            return self._absent(f"{parameter} of {analysis} in {case}")
        row = Estimate.from_rows(rows)[0]
        if row.estimate < 0.001 and row.upper > 2 * row.estimate:
            return f"under {digits(row.upper, 1)}"
        if row.estimate > 0.999:
            return f"over {min(row.lower, 0.999):.3f}"
        return digits(row.estimate, 2)

    def observed(self, case: str, statistic: str) -> str:
        """Returns a statistic of the case's own data, or "" where it is missing."""
        return digits(self._spec.cases[case].observed.get(statistic), 10)

    def beside(
        self,
        case: str,
        analysis: str,
        parameter: str | None,
        quantity: str = "estimate",
        **row: str,
    ) -> str:
        """Returns a number of the deck, then ours, and the verdict unless they agree."""
        for value, found in self._compared(case):
            is_wanted = (value.analysis, value.parameter) == (analysis, parameter)
            if is_wanted and value.quantity == quantity and value.row == row:
                verdict = "" if found.verdict == AGREES else f" ({markdown.verdict(found)})"
                return f"{markdown.as_published(value)} → {markdown.ours(found)}{verdict}"
        raise ForebearError(f"{case} has no published {quantity} of {analysis}, {parameter}, {row}")

    def among_stand_ins(self, case: str, heading: str, *names: str) -> str:
        """Returns a table that places the deck's numbers, as `names` call them, among ours."""
        rows = [
            [
                name,
                markdown.as_published(value),
                f"{digits(row.stand_ins_lower, 2)} to {digits(row.stand_ins_upper, 2)}",
                f"{row.stand_ins_below:.0%}",
            ]
            for name, (value, row) in zip(names, self._compared(case), strict=True)
            if row.stand_ins_lower is not None
        ]
        if not rows:
            return self._absent(f"the stand-ins of {case}")
        return markdown.table(["", "deck", heading, "share of ours below the deck's"], rows)

    def scores(self, case: str, analysis: str, columns: Mapping[str, str]) -> str:
        """Returns a table of a sweep's bias, MSE and coverage.

        `columns` maps the columns of sweep-scores.tsv that come first to their headings.
        """

        def with_error(score: float | None, error: float | None) -> str:
            return digits(score, 2) + ("" if error is None else f" ± {digits(error, 1)}")

        found = SweepScore.from_rows(self._rows(f"{case}/sweep-scores.tsv", {"analysis": analysis}))
        if not found:
            return self._absent(f"the sweep of {analysis} in {case}")
        rows = [
            [
                *(row.cells[column] for column in columns),
                digits(row.truth),
                digits(row.estimate),
                with_error(row.bias, row.bias_se),
                with_error(row.mse, row.mse_se),
                f"{row.coverage:.0%}",
                f"{row.replicates} ({row.warned})",
            ]
            for of_one_parameter in grouped(found, lambda row: row.parameter).values()
            for row in of_one_parameter
            if row.truth is not None
        ]
        scores = ("true", "mean estimate", "bias", "MSE", "coverage", "data sets (with a warning)")
        return markdown.table([*columns.values(), *scores], rows)


def _listed(rows: list[Estimate]) -> str:
    """Returns the rows' parameters by analysis, as in "N, T (abc); N (mcmc)"."""
    groups = grouped(rows, lambda row: row.analysis).items()
    return "; ".join(f"{', '.join(x.parameter for x in own)} ({name})" for name, own in groups)


def _cautions(name: str, folder: Path) -> Iterator[str]:
    """Yields the true values that a case misses or learns nothing of, and its warnings."""
    found = recovery(folder / name)
    if found.missed:
        yield f"The 95 % intervals miss the true {_listed(found.missed)}."
    if found.unlearnt:
        yield f"The data teach next to nothing about {_listed(found.unlearnt)}."
    warned: dict[Caution, list[Estimate]] = {}
    for row in Estimate.read(folder / name / "estimates.tsv", missing_ok=True):
        for warning in row.warnings:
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
        label = " Its data are a **simulated stand-in**." if case.is_stand_in else ""
        yield f"{case.title}.{label}\n"
        lists = {"Assumptions": case.assumptions, "Cautions": list(_cautions(name, folder))}
        for heading, items in lists.items():
            if items:
                yield f"{heading}:\n\n" + "".join(f"- {item}\n" for item in items)


def deck_page(spec: DeckPageSpec, folder: Path) -> str:
    """Returns a deck's page in Markdown. `folder` holds the results of its cases."""
    pages = jinja2.Environment(undefined=jinja2.StrictUndefined, trim_blocks=True)
    slides = Slides(spec, folder)
    functions = {name: getattr(slides, name) for name in vars(Slides) if not name.startswith("_")}
    body = pages.from_string(spec.template).render(functions)
    notice = markdown.QUICK_SCALE if spec.scale == "quick" else ""
    parts = [f"# {spec.title}\n", notice, body.strip() + "\n", *_appendix(spec, folder)]
    return "\n".join(filter(None, parts))
