"""The analysis as flat tables, one row after another for all populations."""

from collections.abc import Mapping, Sequence
from typing import Any

from forebear.files.tsv import Row
from forebear.methods.bottleneck.multilocus import TESTS
from forebear.methods.bottleneck.result import BottleneckResult, PopulationResult
from forebear.methods.bottleneck.settings import TABLES

_SHAPES = {True: "shifted", False: "L-shaped", None: "too few genes"}


def _rows(population: PopulationResult) -> dict[str, list[Row]]:
    """Returns one population's rows of each table."""
    tests = population["tests"]
    shift, ratio = tests.get("mode_shift"), tests.get("m_ratio")
    by_name: Mapping[str, Any] = tests
    summary: list[Row] = [{"test": name, **by_name[name]} for name in TESTS if name in tests]
    if shift:
        summary.append({"test": "mode_shift", "verdict": _SHAPES[shift["shifted"]]})
    if ratio:
        low = ratio["statistic"] < ratio["critical_value"]
        summary.append({"test": "m_ratio", **ratio, "verdict": "low" if low else "not low"})
    summary = summary or [{"test": "none"}]
    summary[0]["warning"] = population["warnings"]
    left_out: list[Row] = [
        {"name": each["name"], "left_out": each["reason"]} for each in population["left_out"]
    ]
    loci = [
        {"locus": row["name"]} | {k: v for k, v in row.items() if k != "name"}
        for row in (*map(dict, population["loci"]), *left_out)
    ]
    shares = shift["classes"] if shift else []
    classes = [{"up_to": rank / 10, "share": share} for rank, share in enumerate(shares, 1)]
    parts: tuple[Sequence[Mapping[str, object]], ...] = (
        summary,
        loci,
        population["mutation_models"],
        population["power"],
        classes,
    )
    return {name: [dict(row) for row in rows] for name, rows in zip(TABLES, parts, strict=True)}


def tables(result: BottleneckResult) -> dict[str, list[Row]]:
    """Returns the rows of each of the TABLES, by its name."""
    each = [(population["name"], _rows(population)) for population in result["populations"]]
    return {
        table: [{"population": name, **row} for name, rows in each for row in rows[table]]
        for table in TABLES
    }
