"""Every warning of a study, each once, and the verdict on its chains."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from PIL import Image

from forebear.cautions import Caution, Code, Severity, without_codes
from forebear.cautions.stored import in_cells, warnings_of
from forebear.data.options import some
from forebear.methods.shared.planning import Table
from forebear.methods.shared.statements import Rows
from forebear.posterior.sample import R_HAT
from forebear.report.jobs import Picture, ReportSpec

_PERCENTAGE = re.compile(r"(?<![\d.])(\d+)(?= ?%)")
_VERDICTS = {
    "converged": "the chains converged",
    "too short": "the chains agree so far, but are too short to be sure",
    "not converged": "the chains have NOT converged, so do not use these estimates",
}


def _of_estimates(tables: Mapping[str, Rows], of_the_data: list[Caution]) -> list[Caution]:
    """Those of the analyses. Those of the data are on every row too, and are listed apart."""
    listed = set(warnings_of(in_cells({"warnings": of_the_data})))

    def own(row: Mapping[str, str]) -> list[Caution]:
        return [warning for warning in warnings_of(row) if warning not in listed]

    found: dict[tuple[str, Caution], list[str]] = {}
    estimates = tables.get("estimates", ())
    for row in estimates:
        for warning in own(row):
            found.setdefault((row["analysis"], warning), []).append(row["parameter"])
    warnings = []
    for (analysis, warning), parameters in found.items():
        everything = len(set(parameters)) == sum(row["analysis"] == analysis for row in estimates)
        warnings.append(
            warning.about(analysis if everything else f"{analysis} ({some(parameters)})")
        )
    if warned := sum(bool(own(row)) for row in tables.get("sweep", ())):
        message = f"{warned} of {len(tables['sweep'])} estimates carry a warning"
        warnings.append(Caution(Code.INHERITED, message, "see sweep.tsv", "sweep"))
    return warnings


def convergence(tables: Mapping[str, Rows]) -> list[str]:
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


def _with_ranges(messages: Sequence[str]) -> str:
    """One warning for several that differ only in their percentages."""
    pieces = []
    for alike in zip(*map(_PERCENTAGE.split, messages), strict=True):
        differ = len(set(alike)) > 1
        pieces.append(f"{min(alike, key=int)} to {max(alike, key=int)}" if differ else alike[0])
    return "".join(pieces)


def _finding_warnings(table: Table, rows: Rows) -> Iterator[Caution]:
    found: dict[tuple[str, ...], tuple[list[str], list[Caution]]] = {}
    for row in rows:
        part = row.get("population") or row.get("scenario")
        for warning in warnings_of(row):
            kind = (table.analysis or row["analysis"], *_PERCENTAGE.split(warning.message)[::2])
            parts, warnings = found.setdefault(kind, ([], []))
            warnings.append(warning)
            parts += [part] if part and part not in parts else []
    for (analysis, *_), (parts, warnings) in found.items():
        merged = replace(warnings[0], message=_with_ranges([each.message for each in warnings]))
        yield merged.about(analysis + f" ({some(parts)})" * bool(parts))


def _figure_warnings(figures: Mapping[str, Picture]) -> Iterator[Caution]:
    for name, figure in figures.items():
        with Image.open(figure.file.path) as image:
            if message := image.info.get("Warning"):
                yield Caution(Code.MISSING_FONT, message, concerns=f"figure {name}")


def every_warning(
    spec: ReportSpec,
    tables: Mapping[str, Rows],
    findings: Sequence[tuple[Table, Rows]],
    advice: Rows,
) -> list[Caution]:
    """The warnings of the data, the analyses and the figures, with any blocking ones first."""
    checked = [Caution(Code(x["code"]), x["advice"], concerns="data") for x in advice if x["code"]]
    every = [
        *spec.warnings,
        *without_codes(checked, *(each.code for each in spec.warnings)),
        *_of_estimates(tables, spec.warnings),
        *(warning for each in findings for warning in _finding_warnings(*each)),
        *_figure_warnings(spec.figures),
    ]
    return sorted(every, key=lambda each: each.severity is not Severity.BLOCKING)
