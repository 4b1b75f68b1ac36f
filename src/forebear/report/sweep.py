"""The tables of a sweep: a row for each estimate, and their scores over replicates."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

from forebear.files.tsv import Row
from forebear.jobs.job import Job
from forebear.methods.shared.planning import Posterior
from forebear.methods.shared.results import read_result
from forebear.posterior.point_estimates import point_rows
from forebear.posterior.result import Result
from forebear.posterior.tables import estimate_rows
from forebear.posterior.warning_cells import with_warnings
from forebear.report.steps import SweepRun, SweepSpec

_KEPT = (
    "analysis",
    "parameter",
    "estimate",
    "lower",
    "upper",
    "mc_error",
    "effective_draws",
    "r_hat",
    "verdict",
)


def _against(reference: Result, means: Mapping[str, float], result: Result, row: Row) -> Row:
    name = row["parameter"]
    if name not in means:
        return {}
    scores = {"reference": means[name], "reference_error": row["estimate"] - means[name]}
    if name not in result.quantities:  # a probability: the distance is the difference
        return scores | {"reference_distance": abs(scores["reference_error"])}
    ours, our_weights = result.draws(name)
    theirs, their_weights = reference.draws(name)
    distance = stats.wasserstein_distance(ours, theirs, our_weights, their_weights)
    return scores | {"reference_distance": distance}


def _tidy(row: Row, seconds: float | None) -> Row:
    tidy = {key: row[key] for key in _KEPT if key in row}
    if (truth := row["truth"]) is not None:
        covered = int(row["lower"] <= truth <= row["upper"])
        tidy |= {"truth": truth, "error": row["estimate"] - truth, "covered": covered}
    return tidy | ({} if seconds is None else {"seconds": seconds})


def sweep_rows(runs: Sequence[SweepRun]) -> Iterator[Row]:
    latest: Posterior | None = None  # only one reference is held at a time: samples are large
    for run in runs:
        if run.reference and run.reference != latest:
            latest, reference = run.reference, read_result(run.reference)
            means = {row["parameter"]: row["estimate"] for row in estimate_rows([reference])}
        head: Row = {**run.settings, "replicate": run.replicate}
        for each in run.point_estimates:
            found = each.file.read()
            for row in point_rows(each.name, found, each.truth):
                warnings = with_warnings(row["warnings"], run.data_warnings)
                yield head | _tidy(row, found.get("seconds")) | {"warnings": warnings}
        for result in map(read_result, run.posteriors):
            for row in estimate_rows([result]):
                tidy = head | _tidy(row, result.sample.diagnostics.get("seconds"))
                tidy |= _against(reference, means, result, row) if run.reference else {}
                yield tidy | {"warnings": with_warnings(row["warnings"], run.data_warnings)}


def score_rows(rows: Sequence[Row], settings: Sequence[str]) -> Iterator[Row]:
    keys = [*settings, "analysis", "parameter"]
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[key] for key in keys), []).append(row)
    for labels, group in groups.items():
        scores: Row = dict(zip(keys, labels, strict=True)) | {"replicates": len(group)}
        columns = {
            key: np.array([row[key] for row in group]) for key in group[0] if key not in keys
        }
        averaged = {
            key: columns.get(key)
            for key in ("estimate", "truth", "reference", "reference_distance", "seconds")
        }
        if "error" in columns:
            averaged |= {
                "bias": columns["error"],
                "relative_bias": (
                    columns["error"] / columns["truth"] if columns["truth"].all() else None
                ),
                "mse": columns["error"] ** 2,
                "coverage": columns["covered"],
            }
        for key, values in averaged.items():
            if values is not None:
                scores[key] = float(values.mean())
                has_error = values.size > 1 and np.isfinite(values).all()
                if has_error and key not in ("truth", "reference", "seconds"):
                    scores[f"{key}_se"] = float(stats.sem(values))
        yield scores | {"warned": int(np.count_nonzero(columns["warnings"]))}


def write_sweep(spec: SweepSpec, job: Job) -> None:
    rows = list(sweep_rows(spec.runs))
    job.write_table(0, rows)
    job.write_table(1, score_rows(rows, list(spec.runs[0].settings)))
