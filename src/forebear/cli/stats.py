"""`forebear stats`: what a genotype file was understood to hold, and its statistics."""

from pathlib import Path
from typing import Annotated, Any

import typer

from forebear.cli.reading import GenotypeFile, JsonFlag, with_reading_options
from forebear.cli.text import cell, show, show_each, show_json, show_table
from forebear.data.genotypes.options import ReadOptions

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


@with_reading_options
def stats(
    file: GenotypeFile,
    reading: ReadOptions,
    as_json: JsonFlag = False,
    write: _Write = None,
    summaries: _Summaries = None,
) -> None:
    """Say what a genotype file holds, and print its statistics."""
    from forebear.data.genotypes.describe import describe
    from forebear.data.genotypes.read import read_genotypes
    from forebear.data.genotypes.write import write_as_understood

    genotypes = read_genotypes(file, reading)
    report = describe(
        genotypes, [name.strip() for name in summaries.split(",")] if summaries else ()
    )
    if write:
        write_as_understood(genotypes, write, file)
        report["notes"].append(f"the genotypes were written to {write}")
    if as_json:
        show_json(report)
    else:
        _show_report(report)
