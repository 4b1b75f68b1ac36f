"""`forebear stats`: what a data file was understood to hold, and its statistics."""

from pathlib import Path
from typing import Annotated, Any

import typer

from forebear.cli.reading import DataFile, JsonFlag, items, with_options_for_any_markers
from forebear.cli.sequences import show_sequences
from forebear.cli.text import cell, show, show_each, show_json, show_table
from forebear.data.genotypes.options import ReadOptions
from forebear.errors import ForebearError

_LEGEND = (
    "unit: of repeat. sure: its probability. diversity: unbiased gene diversity.\n"
    "variance: of size, in repeats. M: Garza-Williamson."
)
_Write = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save what was understood: CSV if .csv, or else Genepop."),
]


_Summaries = Annotated[
    str | None,
    typer.Option(metavar="all|diyabc|A,B", help="Also print these statistics, as ABC names them."),
]


def _show_report(report: dict[str, Any]) -> None:
    loci, populations = report["loci"], report["populations"]
    ploidy = " and ".join(sorted({("haploid", "diploid")[locus["ploidy"] - 1] for locus in loci}))
    show(
        f"{report['format']}: {report['individuals']} individuals, {len(populations)} "
        f"population(s), {len(loci)} {ploidy} loci, {report['missing']:.1%} of genes untyped"
    )
    show_each("note", report["notes"])
    show_table("Loci, with populations pooled", loci)
    show_table("Populations, over loci", populations)
    if report["pairs"]:
        show_table("Pairs of populations", report["pairs"])
        show()
        show(f"Overall: Fst {cell('', report['fst'])}, rho_st {cell('', report['rho_st'])}")
    if named := report.get("statistics"):
        show_table("Statistics", [{"statistic": k, "value": v} for k, v in named.items()])
    show()
    for line in _LEGEND.splitlines():
        show(line)
    show_each("warning", report["warnings"])


@with_options_for_any_markers
def stats(
    file: DataFile,
    reading: ReadOptions,
    as_json: JsonFlag = False,
    write: _Write = None,
    summaries: _Summaries = None,
) -> None:
    """Say what a file of genotypes or sequences holds, and print its statistics."""
    from forebear.data.describe import describe
    from forebear.data.genotypes.write import write_as_understood
    from forebear.data.sequences.read import read_markers

    markers = read_markers(file, reading)
    report = describe(markers, items(summaries) if summaries else ())
    if write:
        if not markers.genotypes:
            raise ForebearError(f"{file}: --write is for genotypes; leave it out")
        write_as_understood(markers.genotypes, write, file)
        report["notes"].append(f"the genotypes were written to {write}")
    if as_json:
        show_json(report)
    elif not markers.genotypes:
        show_sequences(report)
    else:
        _show_report(report)
        if markers.sequences:
            show()
            show_sequences(report["alignments"])
