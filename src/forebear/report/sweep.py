"""The tables of a sweep: a row for each estimate, and their scores over replicates."""

from collections.abc import Container, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
from scipy import stats

from forebear.files.tsv import Row
from forebear.methods.shared.planning import Posterior
from forebear.methods.shared.results import read_result
from forebear.posterior.point_estimates import point_rows
from forebear.posterior.result import Result
from forebear.posterior.tables import estimate_rows
from forebear.report.estimates import choice_rows
from forebear.report.jobs import SweepRun
from forebear.report.records import MSE_OF, grouped

# The columns of estimates.tsv that sweep.tsv has too.
_OF_THE_ESTIMATE = ("analysis", "parameter", "estimate", "lower", "upper", "mc_error")
_OF_THE_SAMPLE = ("effective_draws", "r_hat", "verdict")


def _against_reference(
    reference: Result, means: Mapping[str, float], result: Result, row: Row
) -> Row:
    """Returns how far an estimate is from the reference posterior, whose means are `means`."""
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


def _scored(row: Row, seconds: float | None) -> Row:
    """Returns the columns of an estimate that a sweep keeps, with its error from any true value."""
    scored = {key: row[key] for key in _OF_THE_ESTIMATE + _OF_THE_SAMPLE if key in row}
    if (truth := row.get("truth")) is not None:
        covered = int(row["lower"] <= truth <= row["upper"])
        scored |= {"truth": truth, "error": row["estimate"] - truth, "covered": covered}
    return scored | ({} if seconds is None else {"seconds": seconds})


def sweep_rows(runs: Sequence[SweepRun]) -> Iterator[Row]:
    """Yields the rows of sweep.tsv: every estimate of every replicate at every point."""
    latest: Posterior | None = None  # only one reference is held at a time: samples are large
    for run in runs:
        if run.reference and run.reference != latest:
            latest, reference = run.reference, read_result(run.reference)
            means = {row["parameter"]: row["estimate"] for row in estimate_rows([reference])}
        head: Row = {**run.settings, "replicate": run.replicate}
        for each in run.point_estimates:
            found = each.file.read()
            for row in point_rows(each.name, found, each.truth):
                warnings = row["warnings"] + run.data_warnings
                yield head | _scored(row, found.get("seconds")) | {"warnings": warnings}
        for row in (row for each in run.choices for row in choice_rows(each)):
            warnings = row["warnings"] + run.data_warnings
            yield head | _scored(row, None) | {"warnings": warnings}
        for result in map(read_result, run.posteriors):
            for row in estimate_rows([result]):
                scored = head | _scored(row, result.sample.diagnostics.get("seconds"))
                if acceptance := result.sample.diagnostics.get("acceptance"):
                    scored["acceptance"] = acceptance
                if run.reference:
                    scored |= _against_reference(reference, means, result, row)
                yield scored | {"warnings": row["warnings"] + run.data_warnings}


def score_rows(rows: Sequence[Row], settings: Sequence[str]) -> Iterator[Row]:
    """Yields the rows of sweep-scores.tsv, from those of sweep.tsv and its settings' paths."""
    keys = [*settings, "analysis", "parameter"]
    for labels, group in grouped(rows, itemgetter(*keys)).items():
        scores: Row = dict(zip(keys, labels, strict=True)) | {"replicates": len(group)}
        numeric = [key for key in group[0] if key not in (*keys, "warnings")]
        columns = {key: np.array([row[key] for row in group]) for key in numeric}
        averaged = {
            key: columns.get(key)
            for key in ("estimate", "truth", "reference", "reference_distance", "seconds")
        }
        if "error" in columns:
            errors, truths = columns["error"], columns["truth"]
            averaged["bias"] = errors
            averaged["relative_bias"] = errors / truths if truths.all() else None
            averaged["mse"] = errors**2
            averaged["coverage"] = columns["covered"]
        for key, values in averaged.items():
            if values is not None:
                scores[key] = float(values.mean())
                has_error = values.size > 1 and np.isfinite(values).all()
                if has_error and key not in ("truth", "reference", "seconds"):
                    scores[f"{key}_se"] = float(stats.sem(values))
        scores["warned"] = sum(bool(row["warnings"]) for row in group)
        yield scores | {end: float(columns[end].mean()) for end in ("lower", "upper")}


def mse_by_parameter(
    rows: Sequence[Row], settings: Sequence[str], averaged: Container[str]
) -> Iterator[Row]:
    """Yields the rows of sweep-mse.tsv: each parameter's MSE, by point and analysis.

    `averaged` names the analyses whose parameters are alike enough to have one MSE between them.
    """
    keys = [*settings, "analysis"]
    squared_errors: dict[tuple[Any, ...], dict[str, list[float]]] = {}
    for row in (row for row in rows if "error" in row):
        own = squared_errors.setdefault(tuple(row[key] for key in keys), {})
        own.setdefault(row["parameter"], []).append(row["error"] ** 2)
    for labels, by_parameter in squared_errors.items():
        by_replicate = np.mean(list(by_parameter.values()), axis=0)
        found: Row = dict(zip(keys, labels, strict=True)) | {"replicates": by_replicate.size}
        found |= {MSE_OF + name: float(np.mean(each)) for name, each in by_parameter.items()}
        if found["analysis"] in averaged:
            found["mse"] = float(by_replicate.mean())
            if by_replicate.size > 1 and np.isfinite(by_replicate).all():
                found["mse_se"] = float(stats.sem(by_replicate))
        yield found
