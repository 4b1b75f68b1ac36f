"""estimates.tsv, diagnostics.tsv and mse.tsv: every analysis, with what its checks found."""

from collections.abc import Iterable, Iterator, Sequence

from forebear.files.tsv import Row
from forebear.methods.shared.planning import Check
from forebear.methods.shared.statements import scenario_title
from forebear.posterior.meaning import GENERATIONS, PROBABILITY, Meaning
from forebear.posterior.point_estimates import point_diagnostics, point_rows
from forebear.posterior.result import Result
from forebear.posterior.tables import diagnostic_rows, estimate_rows
from forebear.report.jobs import Choice, EstimatesSpec
from forebear.report.records import ScenarioProbability, WarnedRow


def _with_check_warnings(estimates: Iterable[Row], checks: Sequence[Check]) -> Iterator[Row]:
    """Adds the checks' warnings to the rows. One that names no parameter is for all of them."""
    checked = [(each.analysis, row) for each in checks for row in WarnedRow.read(each.summary.path)]
    for row in estimates:
        found = [
            warning
            for analysis, check in checked
            if analysis == row["analysis"] and check.parameter in ("", row["parameter"])
            for warning in check.warnings
        ]
        yield row | {"warnings": row["warnings"] + list(dict.fromkeys(found))}


def choice_rows(choice: Choice) -> list[Row]:
    """Returns a choice's rows of estimates.tsv: the probability of each scenario."""
    rows = ScenarioProbability.read(choice.table.path)
    return [
        {
            "analysis": choice.name,
            "parameter": f"p_{row.scenario}",
            "estimate": row.probability,
            **row.model_dump(include={"lower", "upper", "mc_error"}),
            "effective_draws": sum(each.accepted for each in rows),
            "prior_probability": row.prior,
            "warnings": row.warnings,
        }
        for row in rows
    ]


def _label_columns(row: Row, spec: EstimatesSpec) -> Row:
    """Returns a row's label and unit, and for a time its value and interval in years."""
    name = row["parameter"]
    own = Meaning(row.get("label") or name, row.get("unit", ""))
    meaning = spec.meanings[row["analysis"]].get(name, own)
    if any(each.name == row["analysis"] for each in spec.choices):
        title = scenario_title(name.removeprefix("p_"), spec.titles)
        meaning = Meaning(f"probability of {title}", PROBABILITY)
    found: Row = {"label": meaning.label, "unit": meaning.unit}
    if (years := spec.generation_time) and meaning.unit == GENERATIONS:
        found["years"] = years * row["median" if "median" in row else "estimate"]
        found |= {f"years_{end}": years * row[end] for end in ("lower", "upper")}
    return found


def estimate_tables(spec: EstimatesSpec, results: Sequence[Result]) -> tuple[list[Row], list[Row]]:
    """Returns the rows of estimates.tsv and diagnostics.tsv, given the spec's posteriors."""
    estimates, diagnostics = list(estimate_rows(results)), list(diagnostic_rows(results))
    for each in spec.point_estimates:
        found = each.file.read()
        estimates += point_rows(each.name, found, each.truth)
        head = {"analysis": each.name, "method": each.method}
        diagnostics.append(head | point_diagnostics(found))
    for choice in spec.choices:
        estimates += choice_rows(choice)
        head = {"analysis": choice.name, "method": choice.method}
        diagnostics.append(head | {"effective_draws": estimates[-1]["effective_draws"]})
    rows = list(_with_check_warnings(estimates, spec.checks))
    for row in rows:
        row["warnings"] = row["warnings"] + spec.data_warnings
        row |= _label_columns(row, spec)
    return rows, diagnostics
