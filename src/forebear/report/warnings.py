"""Every warning of a study, each once, and the verdict on its chains."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from PIL import Image

from forebear.cautions import Caution, Code, Severity, without_codes
from forebear.cautions.stored import in_cells, warnings_of
from forebear.data.options import some
from forebear.methods.shared.planning import Table
from forebear.methods.shared.statements import Rows
from forebear.posterior.records import Estimate, Record
from forebear.report.jobs import Picture, ReportSpec
from forebear.report.records import RunDiagnostics, WarnedRow

_PERCENTAGE = re.compile(r"(?<![\d.])(\d+)(?= ?%)")
_VERDICTS = {
    "converged": "the chains converged",
    "too short": "the chains agree so far, but are too short to be sure",
    "not converged": "the chains have NOT converged, so do not use these estimates",
}


def _of_estimates(
    estimates: Sequence[Estimate], sweep: Sequence[Record], of_the_data: list[Caution]
) -> Iterator[Caution]:
    """Yields the analyses' own warnings, leaving out those of the data, which are on every row."""
    listed = set(warnings_of(in_cells({"warnings": of_the_data})))  # as a table gives them back
    found: dict[tuple[str, Caution], list[str]] = {}
    for row in estimates:
        for warning in (each for each in row.warnings if each not in listed):
            found.setdefault((row.analysis, warning), []).append(row.parameter)
    for (analysis, warning), parameters in found.items():
        is_of_all = len(set(parameters)) == sum(row.analysis == analysis for row in estimates)
        yield warning.about(analysis if is_of_all else f"{analysis} ({some(parameters)})")
    if warned := [row for row in sweep if set(row.warnings) - listed]:
        message = f"{len(warned)} of {len(sweep)} estimates carry a warning"
        yield Caution(Code.INHERITED, message, "see sweep.tsv", "sweep")


def convergence(estimates: Sequence[Estimate], diagnostics: Sequence[RunDiagnostics]) -> list[str]:
    """Returns a sentence for each analysis by chains, on whether they converged."""
    verdicts = {row.analysis: row.verdict for row in estimates}
    return [
        f"{row.analysis}: {_VERDICTS[verdict]} (R-hat up to {row.highest_r_hat:.3f}; "
        f"{row.effective_draws:,.0f} effective draws or more)."
        for row in diagnostics
        if (verdict := verdicts.get(row.analysis))
    ]


def _with_ranges(messages: Sequence[str]) -> str:
    """Returns one message, with ranges, for several that differ only in their percentages."""
    pieces = []
    for alike in zip(*map(_PERCENTAGE.split, messages), strict=True):
        differ = len(set(alike)) > 1
        pieces.append(f"{min(alike, key=int)} to {max(alike, key=int)}" if differ else alike[0])
    return "".join(pieces)


def _finding_warnings(table: Table, rows: Rows) -> Iterator[Caution]:
    """Yields each warning of a method's table once, naming its populations or scenarios."""
    found: dict[tuple[str, ...], tuple[list[str], list[Caution]]] = {}
    for row in WarnedRow.from_rows(rows):
        part = row.population or row.scenario
        for warning in row.warnings:
            kind = (table.analysis or row.analysis, *_PERCENTAGE.split(warning.message)[::2])
            parts, warnings = found.setdefault(kind, ([], []))
            warnings.append(warning)
            if part and part not in parts:
                parts.append(part)
    for (analysis, *_), (parts, warnings) in found.items():
        merged = replace(warnings[0], message=_with_ranges([each.message for each in warnings]))
        yield merged.about(f"{analysis} ({some(parts)})" if parts else analysis)


def _figure_warnings(figures: Mapping[str, Picture]) -> Iterator[Caution]:
    """Yields the warnings of missing fonts, which each figure's PNG file carries."""
    for name, figure in figures.items():
        with Image.open(figure.file.path) as image:
            if message := image.info.get("Warning"):
                yield Caution(Code.MISSING_FONT, message, concerns=f"figure {name}")


def every_warning(
    spec: ReportSpec,
    estimates: Sequence[Estimate],
    sweep: Sequence[Record],
    findings: Sequence[tuple[Table, Rows]],
    advice: Rows,
) -> list[Caution]:
    """Returns the warnings of the data, the analyses and the figures, any blocking ones first.

    Args:
        spec: What the report is told of the study.
        estimates: The rows of estimates.tsv.
        sweep: The rows of sweep.tsv.
        findings: The methods' own tables, each with its rows.
        advice: The rows of the data check's advice.tsv.
    """
    checked = [Caution(Code(x["code"]), x["advice"], concerns="data") for x in advice if x["code"]]
    every = [
        *spec.warnings,
        *without_codes(checked, *(each.code for each in spec.warnings)),
        *_of_estimates(estimates, sweep, spec.warnings),
        *(warning for each in findings for warning in _finding_warnings(*each)),
        *_figure_warnings(spec.figures),
    ]
    return sorted(every, key=lambda each: each.severity is not Severity.BLOCKING)
