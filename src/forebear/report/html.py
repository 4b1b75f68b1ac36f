"""The report of a study, and the index over studies. Each page is one self-contained file."""

import base64
import json
import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2
from PIL import Image

from forebear import __version__
from forebear.files.atomic import write_text
from forebear.files.tsv import read_tsv, text_columns
from forebear.jobs.job import Job
from forebear.methods.shared.planning import Table
from forebear.posterior.sample import R_HAT
from forebear.posterior.warning_cells import join_warnings, split_warnings
from forebear.report.steps import IndexSpec, Picture, ReportSpec
from forebear.report.summary import Summary, SummaryFile
from forebear.report.wording import describe_prior, number

Rows = Sequence[Mapping[str, Any]]
_PACKAGES = ("snakemake", "numpy", "numba", "scipy", "pyarrow", "demes")
_VERDICTS = {
    "converged": "the chains converged",
    "too short": "the chains agree so far, but are too short to be sure",
    "not converged": "the chains have NOT converged, so do not use these estimates",
}
_ANSWER = (
    "analysis",
    "parameter",
    "estimate",
    "lower",
    "upper",
    "median",
    "mc_error",
    "truth",
    "prior_probability",
)
_SHOWN_ELSEWHERE = ("warning", "warnings", "data")


def _is_number(value: Any) -> bool:
    try:
        number(value)
    except ValueError:
        return False
    return True


def _columns(rows: Rows, table: str) -> list[tuple[str, bool]]:
    """Those with anything in them, and whether each holds numbers."""
    text = {*text_columns(table, rows), "prior law"}
    return [
        (name, name not in text and all(_is_number(row[name]) for row in rows))
        for name in rows[0]
        if name not in _SHOWN_ELSEWHERE and any(row[name] != "" for row in rows)
    ]


def _render(page: str, context: Mapping[str, Any]) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("forebear.report", "pages"), autoescape=True
    )
    pages.filters.update(number=number, columns=_columns)
    return pages.get_template(page).render(context)


def _warnings(tables: Mapping[str, Rows], of_the_data: list[str]) -> list[str]:
    """Those of the data are on every row, and are listed once."""
    listed = set(split_warnings(join_warnings(of_the_data)))

    def own(row: Mapping[str, Any]) -> list[str]:
        return [warning for warning in split_warnings(row["warnings"]) if warning not in listed]

    found: dict[tuple[str, str], list[str]] = {}
    estimates = tables.get("estimates", ())
    for row in estimates:
        for warning in own(row):
            found.setdefault((row["analysis"], warning), []).append(row["parameter"])
    lines = []
    for (analysis, warning), parameters in found.items():
        everything = len(parameters) == sum(row["analysis"] == analysis for row in estimates)
        which = "" if everything else f" ({', '.join(parameters)})"
        lines.append(f"{analysis}{which}: {warning}")
    if warned := sum(bool(own(row)) for row in tables.get("sweep", ())):
        lines.append(
            f"sweep: {warned} of {len(tables['sweep'])} estimates carry a warning; see sweep.tsv"
        )
    return lines


def _convergence(tables: Mapping[str, Rows]) -> list[str]:
    verdicts = {row["analysis"]: row.get("verdict") for row in tables.get("estimates", ())}
    lines = []
    for row in tables.get("diagnostics", ()):
        if verdict := verdicts.get(row["analysis"]):
            r_hats = [float(row[key]) for key in row if key.startswith(R_HAT) and row[key]]
            lines.append(
                f"{row['analysis']}: {_VERDICTS[verdict]} (R-hat up to "
                f"{max(r_hats, default=math.inf):.3f}; {int(row['effective_draws']):,} effective "
                "draws or more)."
            )
    return lines


def _finding_warnings(table: Table, rows: Rows) -> Iterator[str]:
    for row in rows:
        part = row.get("population") or row.get("scenario")
        subject = (table.analysis or row["analysis"]) + (f" ({part})" if part else "")
        for warning in split_warnings(row.get("warning") or row.get("warnings") or ""):
            yield f"{subject}: {warning}"


def _figure_warnings(figures: Mapping[str, Picture]) -> Iterator[str]:
    for name, figure in figures.items():
        with Image.open(figure.file.path) as image:
            if warning := image.info.get("Warning"):
                yield f"figure {name}: {warning}"


def write_report(spec: ReportSpec, job: Job) -> None:
    tables = {name: read_tsv(file.path) for name, file in spec.tables.items()}
    findings = [(each, read_tsv(each.file.path)) for each in spec.findings]
    data_checks = {name: read_tsv(file.path) for name, file in spec.data_checks.items()}
    verdicts = [
        row["verdict"] for row in tables.get("comparison", ()) if row["verdict"] != "not judged"
    ]
    summary = Summary(
        spec.name,
        spec.title,
        job.stand_in,
        warnings=[
            *spec.warnings,
            *(
                f"data: {row['advice']}"
                for row in data_checks.get("advice", ())
                if row["needed"] == "yes"
            ),
            *_warnings(tables, spec.warnings),
            *(warning for each in findings for warning in _finding_warnings(*each)),
            *_figure_warnings(spec.figures),
        ],
        convergence=_convergence(tables),
        verdict=f"{verdicts.count('agrees')} of {len(verdicts)} agree" if verdicts else "",
        derived=spec.derived,
    )
    first = next(iter(spec.priors), "")
    context = {
        **vars(spec),
        **vars(summary),
        "tables": tables,
        "findings": findings,
        "data_checks": data_checks,
        "answer": [
            {key: row.get(key, "") for key in _ANSWER} for row in tables.get("estimates", ())
        ],
        "checks": [(check, read_tsv(check.summary.path)) for check in spec.checks],
        "pictures": {
            name: base64.b64encode(figure.file.path.read_bytes()).decode()
            for name, figure in spec.figures.items()
        },
        "priors": [
            {"scenario": scenario, "parameter": name, "prior law": describe_prior(prior)}
            for scenario, priors in spec.priors.items()
            for name, prior in priors.items()
            if scenario == first or prior != spec.priors[first].get(name)
        ],
        "observed": [
            {"statistic": name, "value": value} for name, value in spec.observed.read().items()
        ],
        "versions": [
            f"forebear {__version__}",
            *(f"{name} {metadata.version(name)}" for name in _PACKAGES),
            f"Python {platform.python_version()}",
        ],
    }
    write_text(job.outputs[0], _render("study.html", context))
    SummaryFile(job.outputs[1]).write(summary)


def write_index(spec: IndexSpec, job: Job) -> None:
    """Over every study in the folder, from this run or an earlier one."""
    summaries = sorted(Path().glob("*/summary.json"))
    studies = [
        json.loads(path.read_text(encoding="utf-8")) | {"name": path.parent.name}
        for path in summaries
    ]
    page = _render("index.html", {"title": "forebear results", "studies": studies})
    write_text(job.outputs[0], page)
