"""Rejection ABC (Tavaré and others 1997; Pritchard and others 1999).

Parameters are drawn from the prior, and data are simulated from each draw. The draws whose
statistics fall within a tolerance of the observed ones are accepted, and they are the posterior
sample: nothing is adjusted by regression. At tolerance 0 that is the exact posterior given the
statistics; a wider one accepts more, and leans towards the prior. The reference table is streamed
twice, once to count and once to collect, so memory holds only the accepted rows.

Shapes: a batch's statistics are (draw, statistic), and its distances (draw,).
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from forebear.arrays import Columns, Floats
from forebear.cautions import Caution, Code
from forebear.errors import ForebearError
from forebear.files import parquet
from forebear.methods.abc.cloud import NEIGHBOURS, cloud_warnings
from forebear.methods.abc.distance_settings import GENERAL_DISTANCES
from forebear.methods.abc.distances import measure, scales_of
from forebear.methods.abc.jobs import RejectSpec
from forebear.methods.abc.nearest import Nearest
from forebear.methods.abc.rounds import forecast
from forebear.methods.abc.rows import DRAW, as_columns, as_matrix
from forebear.methods.abc.settings import Abc
from forebear.methods.abc.shards import count_eligible
from forebear.models.simulator import simulator
from forebear.posterior.sample import Diagnostics, Sample

NOTHING_TO_COMPARE = (
    "no simulation could be compared with the data: all died out, had undefined statistics "
    "or were stopped; check the priors, or run more simulations"
)


def rejected_warning(stopped: int, simulations: int, limit: str) -> Caution:
    """Returns the warning that some simulations hit a limit, which `limit` puts in words."""
    message = f"{stopped:,} of {simulations:,} simulations {limit}; they were stopped and rejected"
    return Caution(Code.SIMULATIONS_REJECTED, message)


def _beyond_what_was_kept(wanted: str, radius: float) -> ForebearError:
    return ForebearError(
        f"{wanted} reaches past the stored simulations, which are complete only below distance "
        f"{radius:.4g}; tighten it, or raise simulations.keep (that simulates again)"
    )


def _number_to_accept(analysis: Abc, counts: Counter[str], nearest: float, radius: float) -> int:
    """Returns how many draws to accept, and refuses a rule that accepts none.

    Args:
        counts: The simulations that were `eligible`, `stopped`, and `within` the tolerance.
        nearest: The least distance of any simulation.
        radius: The distance below which the table holds every simulation.
    """
    if counts["eligible"] == counts["stopped"]:
        raise ForebearError(NOTHING_TO_COMPARE)
    if analysis.quantile is not None:
        size = round(analysis.quantile * counts["eligible"])
        if size == 0:
            raise ForebearError(
                f"quantile {analysis.quantile:g} of {counts['eligible']:,} eligible simulations "
                "accepts nothing; raise it, or run more simulations"
            )
        return min(size, counts["eligible"] - counts["stopped"])
    if (analysis.tolerance or 0) >= radius:
        raise _beyond_what_was_kept(f"tolerance {analysis.tolerance:g}", radius)
    if counts["within"] == 0:
        raise ForebearError(
            f"tolerance {analysis.tolerance:g} accepts nothing: the nearest simulation is at "
            f"distance {nearest:.4g}; raise it, run more simulations, or give a quantile instead"
        )
    return min(counts["within"], analysis.accept or counts["within"])


def reject(spec: RejectSpec) -> Sample:
    """Returns the accepted draws as a posterior sample, with diagnostics and warnings."""
    setup, analysis, table = spec.setup, spec.analysis, spec.table.file.path
    model = simulator(setup.model)
    observed = spec.observed.read()
    distances_of = measure(model, analysis.metric, observed, scales_of(spec.table))
    about = parquet.read_about(table)

    def measured() -> Iterator[tuple[Columns, Floats, Floats]]:
        for batch in parquet.read_batches(table, at_least=20_000):
            if spec.table.training:
                batch = {k: v[batch[DRAW] >= spec.table.training] for k, v in batch.items()}
            statistics = as_matrix(batch, model.statistics)
            yield batch, statistics, distances_of(statistics)

    counts: Counter[str] = Counter()
    least = radius = math.inf
    for _, _, distances in measured():
        compared, stopped = count_eligible(distances)
        counts.update(eligible=compared, stopped=stopped)
        counts["within"] += int(np.count_nonzero(distances <= (analysis.tolerance or 0)))
        least = np.fmin.reduce(distances, initial=least)
    if about["kept"]:
        kept = about["kept"][spec.table.target]
        counts["eligible"], counts["stopped"] = kept["eligible"], kept["stopped"]
        radius = kept["radius"]

    size = _number_to_accept(analysis, counts, least, radius)
    names = [*setup.priors, *model.statistics]
    nearest = Nearest(size, len(names))
    for batch, statistics, distances in measured():
        if analysis.accept:  # the first to be accepted, however far the last round overshot
            distances = np.where(distances <= (analysis.tolerance or 0), 0, np.nan)
        nearest.offer(batch[DRAW], distances, as_matrix(batch, list(setup.priors)), statistics)
    draws, _, rows = nearest.take()
    distances = distances_of(np.ascontiguousarray(rows[:, len(setup.priors) :]))
    if draws.size < size or distances.max() > radius:  # those kept at the radius are a fair draw
        raise _beyond_what_was_kept(f"quantile {analysis.quantile:g}", radius)

    warnings = []
    if counts["stopped"]:
        warnings.append(rejected_warning(counts["stopped"], about["simulations"], model.limit))
    eligible_share = counts["eligible"] / (about["simulations"] - spec.table.training)
    if analysis.distance in GENERAL_DISTANCES and eligible_share < 0.5:
        message = (
            f"{1 - eligible_share:.0%} of simulations had an undefined statistic and were "
            "rejected; the priors may favour populations with no variation"
        )
        warnings.append(Caution(Code.SIMULATIONS_REJECTED, message))
    simulations = int(draws[-1]) + 1 if size == analysis.accept else about["simulations"]
    if analysis.accept and size < analysis.accept:
        seconds_each = spec.table.pilot.read().seconds_per_simulation
        outlook = forecast(size, analysis.accept, simulations, seconds_each)
        warnings.append(
            Caution(
                Code.STOPPED_SHORT,
                f"stopped at the cap of {simulations:,} simulations with {size:,} accepted; "
                f"{outlook}",
                "raise simulations to go on from here, or loosen the tolerance",
            )
        )
    compared_on = analysis.statistics or [name for name in model.statistics if name in observed]
    closest = rows[np.argsort(distances, kind="stable")[:NEIGHBOURS]]
    columns = [names.index(name) for name in compared_on]
    warnings += cloud_warnings(closest[:, columns], compared_on, observed)
    diagnostics: Diagnostics = {
        "simulations": simulations,
        "eligible": None if analysis.accept else counts["eligible"],
        "eligible_share": eligible_share,
        "accepted": size,
        "acceptance": size / simulations,
        "acceptance_mc_error": math.sqrt(size * (1 - size / simulations)) / simulations,
        "tolerance": float(distances.max()) if analysis.tolerance is None else analysis.tolerance,
    }
    if spec.table.training:
        diagnostics["training"] = spec.table.training
    return Sample({**as_columns(draws, rows, names), "distance": distances}, diagnostics, warnings)
