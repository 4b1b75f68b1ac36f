"""A study's estimates of effective size in one table, each with the generations it refers to."""

from collections.abc import Iterator

from forebear.cautions.stored import is_unreliable
from forebear.files.tsv import Row, read_tsv
from forebear.methods.effective_size.jobs import SideBySideSpec


def size_rows(spec: SideBySideSpec) -> Iterator[Row]:
    meanings = spec.coalescent | {
        name: {each.name: each.refers_to for each in file.read().estimates}
        for name, file in spec.recent.items()
    }
    rows = read_tsv(spec.estimates.path)
    unsettled = {row["analysis"] for row in rows if is_unreliable(row)}
    for row in rows:
        if meaning := meanings.get(row["analysis"], {}).get(row["parameter"]):
            yield {
                "analysis": row["analysis"],
                "parameter": row["parameter"],
                # The mean of a size's posterior is mostly its upper tail.
                "estimate": float(row.get("median") or row["estimate"]),
                "lower": float(row["lower"]),
                "upper": float(row["upper"]),
                "refers_to": meaning,
                "note": "needs a longer run" * (row["analysis"] in unsettled),
            }
