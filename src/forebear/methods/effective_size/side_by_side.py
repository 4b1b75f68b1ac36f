"""A study's estimates of effective size in one table, each with the generations it refers to."""

from collections.abc import Iterator

from forebear.files.tsv import Row
from forebear.methods.effective_size.jobs import SideBySideSpec
from forebear.posterior.records import Estimate


def size_rows(spec: SideBySideSpec) -> Iterator[Row]:
    """Yields the rows of effective-sizes.tsv: each row of estimates.tsv that is a size."""
    meanings = spec.coalescent | {
        name: {each.name: each.refers_to for each in file.read().estimates}
        for name, file in spec.recent.items()
    }
    rows = Estimate.read(spec.estimates.path)
    unsettled = {row.analysis for row in rows if row.is_unreliable}
    for row in rows:
        if meaning := meanings.get(row.analysis, {}).get(row.parameter):
            yield {
                "analysis": row.analysis,
                "parameter": row.parameter,
                "estimate": row.centre,
                "lower": row.lower,
                "upper": row.upper,
                "refers_to": meaning,
                "note": "needs a longer run" if row.analysis in unsettled else "",
            }
