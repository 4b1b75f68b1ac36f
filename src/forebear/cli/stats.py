"""`forebear stats`: what a genotype file was understood to hold, and its statistics."""

import json
from typing import Any

from forebear.cli.reading import GenotypeFile, JsonFlag, with_reading_options
from forebear.cli.text import show
from forebear.genotypes.options import ReadOptions

_HEADINGS = {
    "motif": "unit",
    "gene_diversity": "diversity",
    "size_variance": "variance",
    "m_ratio": "M",
    "m_ratio_of_sums": "M of sums",
    "fst": "Fst",
    "delta_mu_squared": "delta mu^2",
}
_LEGEND = "diversity: unbiased gene diversity. variance: of size, in repeats. M: Garza-Williamson."


def _cell(key: str, value: Any) -> str:
    if value is None:
        return "-"
    if isinstance(value, list):
        return " / ".join(value)
    if isinstance(value, float):
        return format(value, {"motif": "g", "missing": ".1%"}.get(key, "z.4f"))
    return str(value)


def _show_table(title: str, entries: list[dict[str, Any]]) -> None:
    """Never wrapped or cut to fit a terminal: the numbers get copied."""
    keys = [key for key in entries[0] if key != "loci" and any(e[key] is not None for e in entries)]
    rows = [[_HEADINGS.get(key, key) for key in keys]]
    rows += [[_cell(key, entry[key]) for key in keys] for entry in entries]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    show()
    show(title)
    for name, *cells in rows:
        show("  ".join([name.ljust(first), *map(str.rjust, cells, widths)]))


def _show_report(report: dict[str, Any]) -> None:
    loci, populations = report["loci"], report["populations"]
    ploidy = " and ".join(sorted({("haploid", "diploid")[locus["ploidy"] - 1] for locus in loci}))
    show(
        f"{report['format']}: {report['individuals']} individuals, {len(populations)} "
        f"population(s), {len(loci)} {ploidy} loci, {report['missing']:.1%} of genes untyped"
    )
    for note in report["notes"]:
        show(f"note: {note}")
    _show_table("Loci, with populations pooled", loci)
    _show_table("Populations, over loci", populations)
    if report["pairs"]:
        _show_table("Pairs of populations", report["pairs"])
        show()
        show(f"Overall: Fst {_cell('', report['fst'])}, rho_st {_cell('', report['rho_st'])}")
    show()
    show(_LEGEND)
    for warning in report["warnings"]:
        show(f"warning: {warning}")


@with_reading_options
def stats(file: GenotypeFile, reading: ReadOptions, as_json: JsonFlag = False) -> None:
    """Say what a genotype file holds, and print its statistics."""
    from forebear.genotypes.describe import describe
    from forebear.genotypes.read import read_genotypes

    report = describe(read_genotypes(file, reading))
    if as_json:
        print(json.dumps(report, indent=1, allow_nan=False))
    else:
        _show_report(report)
