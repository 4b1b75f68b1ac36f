"""The report of a study, and the index over studies. Each page is one self-contained file."""

import base64
import json
import math
import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2

from forebear.files.tsv import read_tsv
from forebear.posterior.sample import R_HAT
from forebear.posterior.warning_cells import split_warnings
from forebear.report.wording import describe_method, describe_prior, number

Rows = Sequence[Mapping[str, Any]]
_PACKAGES = ("forebear", "snakemake", "numpy", "numba", "scipy", "pyarrow", "demes")
_TEXT_COLUMNS = (
    "analysis",
    "parameter",
    "scenario",
    "statistic",
    "prior law",
    "population",
    "against",
    "locus",
)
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


def _columns(rows: Rows) -> list[tuple[str, bool]]:
    """Those with anything in them, and whether each holds numbers."""
    return [
        (name, name not in _TEXT_COLUMNS and all(_is_number(row[name]) for row in rows))
        for name in rows[0]
        if name not in _SHOWN_ELSEWHERE and any(row[name] != "" for row in rows)
    ]


def _render(page: str, context: Mapping[str, Any]) -> str:
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("forebear.report", "pages"), autoescape=True
    )
    pages.filters.update(number=number, columns=_columns)
    return pages.get_template(page).render(context)


def _warnings(tables: Mapping[str, Rows]) -> list[str]:
    found: dict[tuple[str, str], list[str]] = {}
    estimates = tables.get("estimates", ())
    for row in estimates:
        for warning in split_warnings(row["warnings"]):
            found.setdefault((row["analysis"], warning), []).append(row["parameter"])
    lines = []
    for (analysis, warning), parameters in found.items():
        everything = len(parameters) == sum(row["analysis"] == analysis for row in estimates)
        which = "" if everything else f" ({', '.join(parameters)})"
        lines.append(f"{analysis}{which}: {warning}")
    for row in tables.get("likelihood-ratios", ()):
        lines += [f"{row['analysis']}: {each}" for each in split_warnings(row["warnings"])]
    if warned := sum(bool(row["warnings"]) for row in tables.get("sweep", ())):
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


def study_page(spec: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """The page, and the few facts that the index and the terminal show."""
    tables = {name: read_tsv(Path(path)) for name, path in spec["tables"].items()}
    verdicts = [
        row["verdict"] for row in tables.get("comparison", ()) if row["verdict"] != "not judged"
    ]
    findings = [each | {"rows": read_tsv(Path(each["table"]))} for each in spec["findings"]]
    found = [
        f"{each['analysis']} ({row['population']}): {warning}"
        for each in findings
        for row in each["rows"]
        for warning in split_warnings(row.get("warning", ""))
    ]
    summary = {key: spec[key] for key in ("name", "title", "stand_in")} | {
        "warnings": spec["warnings"] + _warnings(tables) + found,
        "convergence": _convergence(tables),
        "verdict": f"{verdicts.count('agrees')} of {len(verdicts)} agree" if verdicts else "",
    }
    main = spec["setups"].get("main", {}).get("priors", {})
    context = {
        **spec,
        **summary,
        "tables": tables,
        "findings": findings,
        "answer": [
            {key: row.get(key, "") for key in _ANSWER} for row in tables.get("estimates", ())
        ],
        "checks": [check | {"rows": read_tsv(Path(check["summary"]))} for check in spec["checks"]],
        "figures": {
            name: figure | {"picture": base64.b64encode(Path(figure["file"]).read_bytes()).decode()}
            for name, figure in spec["figures"].items()
        },
        "methods": {name: describe_method(each) for name, each in spec["analyses"].items()},
        "priors": [
            {"scenario": scenario, "parameter": name, "prior law": describe_prior(prior)}
            for scenario, setup in spec["setups"].items()
            for name, prior in setup["priors"].items()
            if scenario == "main" or prior != main.get(name)
        ],
        "observed": [
            {"statistic": name, "value": value} for name, value in spec["observed"].items()
        ],
        "versions": [f"{name} {metadata.version(name)}" for name in _PACKAGES]
        + [f"Python {platform.python_version()}"],
    }
    return _render("study.html", context), summary


def index_page(folder: Path) -> str:
    """Over every study in the folder, from this run or an earlier one."""
    summaries = sorted(folder.glob("*/summary.json"))
    studies = [
        json.loads(path.read_text(encoding="utf-8")) | {"name": path.parent.name}
        for path in summaries
    ]
    return _render("index.html", {"title": "forebear results", "studies": studies})
