"""estimates.tsv, diagnostics.tsv and mse.tsv: every analysis, with what its checks found."""

from collections.abc import Iterable, Iterator, Sequence

from forebear.cautions.stored import warnings_of
from forebear.files.tsv import Row, read_tsv
from forebear.methods.shared.planning import Check
from forebear.methods.shared.statements import scenario_title
from forebear.posterior.meaning import GENERATIONS, PROBABILITY, Meaning
from forebear.posterior.point_estimates import point_diagnostics, point_rows
from forebear.posterior.result import Result
from forebear.posterior.tables import diagnostic_rows, estimate_rows
from forebear.report.jobs import Choice, EstimatesSpec


def _with_findings(estimates: Iterable[Row], checks: Sequence[Check]) -> Iterator[Row]:
    """A finding that names no parameter applies to all of its analysis."""
    findings = [(each.analysis, row) for each in checks for row in read_tsv(each.summary.path)]
    for row in estimates:
        found = [
            warning
            for analysis, finding in findings
            if analysis == row["analysis"] and finding.get("parameter") in (None, row["parameter"])
            for warning in warnings_of(finding)
        ]
        yield row | {"warnings": row["warnings"] + list(dict.fromkeys(found))}


def choice_rows(choice: Choice) -> tuple[list[Row], Row]:
    """A choice's rows of estimates.tsv, and its row of diagnostics.tsv."""
    rows = read_tsv(choice.table.path)
    accepted = sum(int(row["accepted"]) for row in rows)
    estimates = [
        {
            "analysis": choice.name,
            "parameter": f"p_{row['scenario']}",
            "estimate": float(row["probability"]),
            **{key: float(row[key]) for key in ("lower", "upper", "mc_error")},
            "effective_draws": accepted,
            "prior_probability": float(row["prior"]),
            "warnings": warnings_of(row),
        }
        for row in rows
    ]
    head = {"analysis": choice.name, "method": choice.method}
    return estimates, {**head, "effective_draws": accepted}


def _in_words(row: Row, spec: EstimatesSpec) -> Row:
    name, years = row["parameter"], spec.generation_time
    own = Meaning(row.get("label") or name, row.get("unit", ""))
    meaning = spec.meanings[row["analysis"]].get(name, own)
    if any(each.name == row["analysis"] for each in spec.choices):
        title = scenario_title(name.removeprefix("p_"), spec.titles)
        meaning = Meaning(f"probability of {title}", PROBABILITY)
    found: Row = {"label": meaning.label, "unit": meaning.unit}
    if years and meaning.unit == GENERATIONS:
        found["years"] = years * row["median" if "median" in row else "estimate"]
        found |= {f"years_{end}": years * row[end] for end in ("lower", "upper")}
    return found


def estimate_tables(spec: EstimatesSpec, results: Sequence[Result]) -> tuple[list[Row], list[Row]]:
    """The rows of estimates.tsv and of diagnostics.tsv. `results` are the spec's posteriors."""
    estimates, diagnostics = list(estimate_rows(results)), list(diagnostic_rows(results))
    for each in spec.point_estimates:
        found = each.file.read()
        estimates += point_rows(each.name, found, each.truth)
        diagnostics.append(
            {"analysis": each.name, "method": each.method} | point_diagnostics(found)
        )
    for rows, diagnostic in map(choice_rows, spec.choices):
        estimates += rows
        diagnostics.append(diagnostic)
    rows = list(_with_findings(estimates, spec.checks))
    for row in rows:
        row["warnings"] = row["warnings"] + spec.data_warnings
        row |= _in_words(row, spec)
    return rows, diagnostics
