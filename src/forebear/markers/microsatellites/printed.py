"""The statistics of genotypes, as `forebear stats` prints them."""

from typing import Any

from forebear.markers.shared.protocol import Printed

_LEGEND = (
    "unit: of repeat. sure: its probability. diversity: unbiased gene diversity.",
    "variance: of size, in repeats. M: Garza-Williamson.",
)


def printed(report: dict[str, Any]) -> Printed:
    """Lays out what `describe` returns as a headline, tables and a legend."""
    loci, populations = report["loci"], report["populations"]
    ploidy = " and ".join(sorted({("haploid", "diploid")[locus["ploidy"] - 1] for locus in loci}))
    headline = (
        f"{report['format']}: {report['individuals']} individuals, {len(populations)} "
        f"population(s), {len(loci)} {ploidy} loci, {report['missing']:.1%} of genes untyped"
    )
    tables = {"Loci, with populations pooled": loci, "Populations, over loci": populations}
    if not report["pairs"]:
        return Printed(headline, tables, legend=_LEGEND)
    fst, rho_st = ("-" if report[x] is None else f"{report[x]:z.4f}" for x in ("fst", "rho_st"))
    tables["Pairs of populations"] = report["pairs"]
    return Printed(headline, tables, ["", f"Overall: Fst {fst}, rho_st {rho_st}"], _LEGEND)
