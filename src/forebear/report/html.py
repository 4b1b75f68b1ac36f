"""The report of a study, and the index over studies. Each page is one self-contained file."""

import base64
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import jinja2

from forebear.cautions.stored import CODES
from forebear.files.tsv import read_tsv, text_columns
from forebear.home import asset
from forebear.posterior.records import Estimate, Record
from forebear.report.answer import sweep
from forebear.report.answer.stored import Answer
from forebear.report.answer.whole import answer
from forebear.report.citations import Cited
from forebear.report.jobs import Picture, ReportSpec
from forebear.report.paragraph import methods_paragraph, versions
from forebear.report.readable import probability_rows, quantity_rows
from forebear.report.records import Comparison, RunDiagnostics, SweepRow, SweepScore
from forebear.report.summary import RunSummary
from forebear.report.warnings import convergence, every_warning
from forebear.report.wording import describe_prior, number
from forebear.study.published import AGREES, DIFFERS, NOT_JUDGED
from forebear.version import version

Rows = Sequence[Mapping[str, Any]]
_LARGEST_DRAWING = 2_000_000  # bytes of SVG; a larger one is slow to show
_SHOWN_ELSEWHERE = ("warning", "warnings", CODES, "data")


def _is_number(value: Any) -> bool:
    try:
        number(value)
    except ValueError:
        return False
    return True


def _columns(rows: Rows, table: str) -> list[tuple[str, bool]]:
    """Returns the name of each column that has anything to show, and whether it holds numbers."""
    text = {*text_columns(table, rows), "prior law", "unit"}
    return [
        (name, name not in text and all(_is_number(row[name]) for row in rows))
        for name in rows[0]
        if name not in _SHOWN_ELSEWHERE and any(row[name] != "" for row in rows)
    ]


def _heading(column: str) -> str:
    return column.replace("mc_error", "Monte Carlo error").replace("_", " ")


def _render(page: str, context: Mapping[str, Any]) -> str:
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(asset("report/pages")), autoescape=True
    )
    pages.filters.update(number=number, columns=_columns, heading=_heading)
    return pages.get_template(page).render(context)


def _embedded(picture: Picture) -> str:
    """Returns a figure as a data URL: its SVG, or its PNG if that drawing is too large."""
    png, svg = picture.file.path, picture.drawing.path
    kind, path = ("svg+xml", svg) if svg.stat().st_size <= _LARGEST_DRAWING else ("png", png)
    return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _prior_rows(spec: ReportSpec) -> Rows:
    """Returns a table of the first scenario's priors, and of those that others add or change."""
    first = next(iter(spec.setups.values()), None)
    return [
        {"scenario": scenario, "parameter": name, "label": spec.meanings[scenario][name].label}
        | {"prior law": describe_prior(prior), "unit": spec.meanings[scenario][name].unit}
        for scenario, setup in spec.setups.items()
        for name, prior in setup.priors.items()
        if first and (setup is first or prior != first.priors.get(name))
    ]


def _tally(comparison: Sequence[Comparison]) -> str:
    """Returns how many published values got each verdict, or "" if there are none."""
    if not comparison:
        return ""
    counts = Counter(row.verdict for row in comparison)
    text = f"{counts[AGREES]} of {counts[AGREES] + counts[DIFFERS]} agree"
    if counts[NOT_JUDGED]:
        text += f", and {counts[NOT_JUDGED]} cannot be judged"
    return text


class Report(NamedTuple):
    """All that is said of a study: its page of HTML, and what is also saved apart."""

    page: str
    answer: Answer
    summary: RunSummary
    paragraph: Cited


def study_report(spec: ReportSpec) -> Report:
    """Returns all that is said of a study, from the tables and figures that its spec names."""
    tables = {name: read_tsv(file.path) for name, file in spec.tables.items()}
    findings = [(each, read_tsv(each.file.path)) for each in spec.findings]
    data_checks = {name: read_tsv(file.path) for name, file in spec.data_checks.items()}
    estimates = Estimate.from_rows(tables.get("estimates", []))
    diagnostics = RunDiagnostics.from_rows(tables.get("diagnostics", []))
    swept = Record.from_rows(tables.get("sweep", []))
    scores = SweepScore.from_rows(tables.get("sweep-scores", []))
    sweep_mse = SweepRow.from_rows(tables.get("sweep-mse", []))
    warnings = every_warning(spec, estimates, swept, findings, data_checks.get("advice", []))
    of_the_sweep = sweep.sentences(scores, sweep_mse, spec.varied, estimates)
    of_the_chains = convergence(estimates, diagnostics)
    found = answer(spec, estimates, findings, warnings, of_the_sweep, of_the_chains)
    paragraph = methods_paragraph(spec, estimates, diagnostics)
    summary = RunSummary(
        spec.name,
        spec.title,
        spec.is_stand_in,
        warnings=[each.message for each in found.warnings],
        convergence=found.convergence,
        verdict=_tally(Comparison.from_rows(tables.get("comparison", []))),
        derived=spec.derived,
        answer=found.sentences,
    )
    context = {
        **vars(spec),
        **vars(summary),
        "answer": found,
        "tables": tables,
        "findings": findings,
        "data_checks": data_checks,
        "estimates": quantity_rows(estimates),
        "probabilities": probability_rows(estimates),
        "sweep": sweep.readable_scores(scores, spec.varied),
        "sweep_mse": sweep.readable_mse(sweep_mse, spec.varied),
        "checks": [(check, read_tsv(check.summary.path)) for check in spec.checks],
        "pictures": {name: _embedded(each) for name, each in spec.figures.items()},
        "priors": _prior_rows(spec),
        "observed": [{"statistic": k, "value": v} for k, v in spec.observed.read().items()],
        "paragraph": paragraph,
        "versions": [f"forebear {version()}", *versions()],
    }
    return Report(_render("study.html", context), found, summary, paragraph)


def index_page(summaries: Rows) -> str:
    """Returns a page that links to each study's report, given the contents of its summary.json."""
    return _render("index.html", {"title": "forebear results", "studies": summaries})
