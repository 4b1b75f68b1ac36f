"""The statistics of sequences, as `forebear stats` prints them."""

from collections.abc import Iterator
from typing import Any

from forebear.markers.shared.protocol import Printed

Description = dict[str, Any]
_COLUMNS = {
    "sequences": "n",
    "sites": "sites",
    "segregating_sites": "S",
    "haplotypes": "haplotypes",
    "haplotype_diversity": "diversity",
    "pairwise_differences": "k",
    "nucleotide_diversity": "pi",
    "watterson_theta": "theta W",
    "tajima_d": "Tajima D",
    "fu_fs": "Fu Fs",
    "four_gamete_pairs": "4 gametes",
    "minimum_recombinations": "Rm",
    "recombination_p": "recombination_p",
    "fst": "fst",
}
_LEGEND = (
    "sites: with a definite base in every sequence. S: those that vary. diversity: of haplotypes.",
    "k: mean differences between two sequences. pi: the same per site. theta W: Watterson's, for",
    "the locus. 4 gametes: pairs of sites that show all four. Rm: the fewest recombinations that",
    "would explain them. recombination p: small if those pairs are far apart. Fst: Hudson's.",
)


def _row(head: Description, entry: Description) -> Description:
    return head | {title: entry.get(key) for key, title in _COLUMNS.items()}


def _shapes(locus: Description) -> Iterator[str]:
    """Yields the lines that show one locus's frequency spectrum and mismatch distribution."""
    base = "rarer" if locus["spectrum_is_folded"] else "derived"
    for title, key, first in (
        (f"Sites by copies of the {base} base", "frequency_spectrum", 1),
        ("Pairs of sequences by their differences", "mismatch_distribution", 0),
    ):
        counts = [f"{n}: {count}" for n, count in enumerate(locus[key], first) if count]
        yield from ("", title)
        yield from ("  ".join(counts[start : start + 10]) for start in range(0, len(counts), 10))


def printed(report: Description) -> Printed:
    """Lays out the object of `describe` as the terminal shows it."""
    loci, populations = report["loci"], report["populations"]
    headline = (
        f"{report['format']}: {report['sequences']} sequences, {len(populations)} population(s), "
        f"{len(loci)} {'loci' if loci[1:] else 'locus'}, "
        f"{sum(each['aligned_sites'] for each in loci):,} sites"
    )
    tables = {"Loci, with populations pooled": [_row({"locus": x["name"]}, x) for x in loci]}
    if len(populations) > 1:
        tables["Populations"] = [
            _row({"population": own["name"], "locus": x["name"] if loci[1:] else None}, own)
            for x in loci
            for own in x["populations"]
        ]
    if len(loci) > 1:
        return Printed(headline, tables, legend=_LEGEND)
    if len(report["pairs"]) > 1:
        tables["Pairs of populations"] = report["pairs"]
    return Printed(headline, tables, list(_shapes(loci[0])), _LEGEND)
