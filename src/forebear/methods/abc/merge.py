"""Shards joined into one reference table, which is complete within their least radius."""

from collections.abc import Sequence
from pathlib import Path

from forebear.files import parquet


def merge_shards(shards: Sequence[Path], path: Path) -> None:
    """Writes the shards, which must come in draw order, as one reference table at `path`."""
    simulations = 0
    kept: dict[str, parquet.Kept] = {}
    for shard in map(parquet.read_about, shards):
        simulations += shard["simulations"]
        for key, part in (shard["kept"] or {}).items():
            whole = kept.setdefault(key, {"eligible": 0, "stopped": 0, "radius": part["radius"]})
            whole["eligible"] += part["eligible"]
            whole["stopped"] += part["stopped"]
            whole["radius"] = min(whole["radius"], part["radius"])
    batches = (batch for shard in shards for batch in parquet.read_batches(shard))
    totals: parquet.About = {
        "kind": "reference table",
        "simulations": simulations,
        "kept": kept or None,
    }
    parquet.write_batches(path, batches, parquet.read_about(shards[0]) | totals)
