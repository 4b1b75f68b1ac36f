"""Ages as a table."""

from collections.abc import Iterator, Sequence

from forebear.files.tsv import Row
from forebear.methods.likelihood.result import DatedTree


def age_rows(trees: Sequence[DatedTree], unit: float = 1) -> Iterator[Row]:
    """Yields a row for the root and each site of every tree, in units of `unit` generations."""
    for tree in trees:
        branches = zip(tree["sites"], tree["branches"], strict=True)
        by_site = sorted((site, age) for sites, age in branches if age for site in sites)
        for name, age in [("root", tree["root"]), *((f"site {k}", age) for k, age in by_site)]:
            own = {"age": age["mean"], "sd": age["sd"], "mc_error": age["mc_error"]}
            yield {"locus": tree["locus"], "of": name} | {k: v / unit for k, v in own.items()}
