"""The report of a study, and the index over studies. Each page is one self-contained file."""

import base64
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from forebear import __version__
from forebear.files.atomic import write_text
from forebear.files.tsv import read_tsv, text_columns
from forebear.jobs.job import Job
from forebear.report.answer.whole import answer
from forebear.report.paragraph import methods_paragraph, versions
from forebear.report.readable import probability_rows, quantity_rows
from forebear.report.steps import IndexSpec, Picture, ReportSpec
from forebear.report.summary import Summary, SummaryFile
from forebear.report.warnings import convergence, every_warning
from forebear.report.wording import describe_prior, number

Rows = Sequence[Mapping[str, Any]]
_LARGEST_DRAWING = 2_000_000  # bytes of SVG; a larger one is slow to show
_SHOWN_ELSEWHERE = ("warning", "warnings", "data")


def _is_number(value: Any) -> bool:
    try:
        number(value)
    except ValueError:
        return False
    return True


def _columns(rows: Rows, table: str) -> list[tuple[str, bool]]:
    """Those with anything in them, and whether each holds numbers."""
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
        loader=jinja2.PackageLoader("forebear.report", "pages"), autoescape=True
    )
    pages.filters.update(number=number, columns=_columns, heading=_heading)
    return pages.get_template(page).render(context)


def _embedded(picture: Picture) -> str:
    png, svg = picture.file.path, picture.drawing.path
    kind, path = ("svg+xml", svg) if svg.stat().st_size <= _LARGEST_DRAWING else ("png", png)
    return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _prior_rows(spec: ReportSpec) -> Rows:
    first = next(iter(spec.setups.values()), None)
    return [
        {"scenario": scenario, "parameter": name, "label": spec.meanings[scenario][name].label}
        | {"prior law": describe_prior(prior), "unit": spec.meanings[scenario][name].unit}
        for scenario, setup in spec.setups.items()
        for name, prior in setup.priors.items()
        if first and (setup is first or prior != first.priors.get(name))
    ]


def write_report(spec: ReportSpec, job: Job) -> None:
    tables = {name: read_tsv(file.path) for name, file in spec.tables.items()}
    findings = [(each, read_tsv(each.file.path)) for each in spec.findings]
    data_checks = {name: read_tsv(file.path) for name, file in spec.data_checks.items()}
    verdicts = [
        row["verdict"] for row in tables.get("comparison", ()) if row["verdict"] != "not judged"
    ]
    estimates = tables.get("estimates", [])
    warnings = every_warning(spec, tables, findings, data_checks.get("advice", []))
    found = answer(spec, estimates, findings, warnings)
    paragraph = methods_paragraph(spec, tables)
    summary = Summary(
        spec.name,
        spec.title,
        job.stand_in,
        warnings=warnings,
        convergence=convergence(tables),
        verdict=f"{verdicts.count('agrees')} of {len(verdicts)} agree" if verdicts else "",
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
        "checks": [(check, read_tsv(check.summary.path)) for check in spec.checks],
        "pictures": {name: _embedded(each) for name, each in spec.figures.items()},
        "priors": _prior_rows(spec),
        "observed": [
            {"statistic": name, "value": value} for name, value in spec.observed.read().items()
        ],
        "paragraph": paragraph,
        "versions": [f"forebear {__version__}", *versions()],
    }
    write_text(job.outputs[0], _render("study.html", context))
    SummaryFile(job.outputs[1]).write(summary)
    repeat = f"To repeat this run, in the study file's folder: {spec.command}"
    parts = (paragraph.text, "\n".join(paragraph.references), repeat)
    write_text(job.outputs[2], "\n\n".join(parts) + "\n")
    write_text(job.outputs[3], paragraph.bibtex)


def write_index(spec: IndexSpec, job: Job) -> None:
    """Over every study in the folder, from this run or an earlier one."""
    summaries = sorted(Path().glob("*/summary.json"))
    studies = [
        json.loads(path.read_text(encoding="utf-8")) | {"name": path.parent.name}
        for path in summaries
    ]
    page = _render("index.html", {"title": "forebear results", "studies": studies})
    write_text(job.outputs[0], page)
