"""`forebear stats`: what a data file was understood to hold, and its statistics."""

from pathlib import Path
from typing import Annotated, Any

import typer

from forebear.cli.reading import DataFile, JsonFlag, items, with_options_for_any_markers
from forebear.cli.text import show, show_each, show_json, show_table
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers import marker_kind
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.shared.protocol import Printed

_Write = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save what was understood: CSV if .csv, or else Genepop."),
]


_Summaries = Annotated[
    str | None,
    typer.Option(metavar="all|diyabc|A,B", help="Also print these statistics, as ABC names them."),
]


def _show(printed: Printed, description: dict[str, Any]) -> None:
    show(printed.headline)
    show_each("note", description["notes"])
    for title, rows in printed.tables.items():
        show_table(title, rows)
    for line in printed.remarks:
        show(line)
    if named := description.get("statistics"):
        show_table("Statistics", [{"statistic": k, "value": v} for k, v in named.items()])
    for line in ("", *printed.legend):
        show(line)
    show_each("warning", description["warnings"])


@with_options_for_any_markers
def stats(
    file: DataFile,
    reading: ReadOptions,
    as_json: JsonFlag = False,
    write: _Write = None,
    summaries: _Summaries = None,
) -> None:
    """Say what a file of genotypes or sequences holds, and print its statistics."""
    from forebear.markers.microsatellites.write import write_as_understood
    from forebear.markers.shared.describe import describe
    from forebear.markers.shared.reading import read_markers

    markers = read_markers(file, reading)
    report = describe(markers, items(summaries) if summaries else ())
    if write:
        if MICROSATELLITES not in markers:
            raise ForebearError(f"{file}: --write is for genotypes; leave it out")
        write_as_understood(markers[MICROSATELLITES], write, file)
        report["notes"].append(f"the genotypes were written to {write}")
    if as_json:
        show_json(report)
        return
    first, *others = (marker_kind(name).files for name in markers)
    _show(first.printed(report), report)
    for files in others:
        show()
        _show(files.printed(report[files.key_beside_others]), report[files.key_beside_others])
