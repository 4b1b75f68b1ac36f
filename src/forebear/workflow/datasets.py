"""Data sets simulated from a study's model, as files that forebear and other programs read."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.errors import ForebearError, suggest
from forebear.files.tsv import write_tsv
from forebear.markers import marker_kind
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.simulator import CoalescentSimulator, DataSet
from forebear.models.simulator import simulator
from forebear.priors.checks import rare_constraints
from forebear.priors.draws import draw_prior
from forebear.priors.settings import Fixed
from forebear.scenarios.setup import Setup
from forebear.settings.base import MAIN, Problem
from forebear.study.study import Study

MOST_DATA_SETS = 100_000
_FIRST_DRAW = -(5 << 40)  # negative, and so in no reference table


def _values(setup: Setup, chosen: Mapping[str, float], seed: int, draws: Ints) -> dict[str, Floats]:
    """Draws each parameter from its prior, apart from the `chosen` ones, which are fixed."""
    parameters = setup.model.parameters()
    for name, value in chosen.items():
        if name not in parameters:
            raise ForebearError(
                f"option --set: {name} is no parameter; {suggest(name, parameters)}"
            )
        low, high = parameters[name].low, parameters[name].high
        if not (low <= value <= high and np.isfinite(value)):
            raise ForebearError(f"option --set: give {name} a value between {low:g} and {high:g}")
    priors = setup.priors | {k: Fixed(distribution="fixed", value=v) for k, v in chosen.items()}
    if fault := rare_constraints(priors, setup.constraints):
        raise ForebearError(f"option --set: {fault}, or set other values")
    return draw_prior(priors, setup.constraints, seed, draws)


def _write_markers(data: DataSet, path: Path, form: str, truth: Mapping[str, float]) -> None:
    """The first kind of marker goes to `path` in that form, and any other beside it in its own."""
    title = " ".join(["Simulated by forebear:", *(f"{k}={v:.6g}" for k, v in truth.items())])
    for position, (kind, by_set) in enumerate(data.items()):
        files = marker_kind(kind).files
        own = next(iter(files.formats_written)) if position else form
        files.write(by_set, path.with_suffix(files.formats_written[own]), own, title)


def write_datasets(
    study: Study,
    scenario: str,
    chosen: Mapping[str, float],
    from_prior: bool,
    count: int,
    form: str | None,
    folder: Path,
) -> list[Path]:
    """Simulates data sets, writes them with a table of their parameters, and returns their paths.

    Args:
        study: Gives the model, the priors and the seed.
        scenario: The one to simulate.
        chosen: Fixed values of parameters. The others come from the study's truth, or the prior.
        from_prior: Draws from the prior even where the study has a truth.
        count: The number of data sets.
        form: The files' format; by default the first that the kind of marker can be written in.
        folder: Where to write them. It may hold no earlier data sets.
    """
    if not study.setups:
        raise ForebearError(f"{study.path}: nothing to simulate; add model: and priors:")
    if scenario == MAIN and scenario not in study.setups:
        scenario = study.file.scenario
    if scenario not in study.setups:
        raise ForebearError(
            f"{study.path}: no scenario {scenario}; {suggest(scenario, study.setups)}"
        )
    setup, seed = study.setups[scenario], study.file.seed
    model = setup.model
    kinds = [marker_kind(kind).files for kind in model.marker_kinds]
    suffixes = kinds[0].formats_written if kinds else {"csv": ".csv"}
    if (form := form or next(iter(suffixes))) not in suffixes:
        raise ForebearError(f"option --format: give {' or '.join(suffixes)} for this model")
    if not 1 <= count <= MOST_DATA_SETS:
        raise ForebearError(f"option --replicates: give a number from 1 to {MOST_DATA_SETS:,}")
    try:
        model.check_simulates_alone()
    except Problem as problem:
        raise ForebearError(f"{study.path}, model: {problem}, or give data") from None
    suffix = suffixes[form]
    paths = [
        folder / f"simulated-{number:0{len(str(count))}}{suffix}" for number in range(1, count + 1)
    ]
    if any(path.exists() for path in (folder / "parameters.tsv", *paths)):
        raise ForebearError(f"{folder}: already holds data sets; name another folder with --out")
    if not from_prior:
        chosen = {k: v for k, v in study.file.truth.items() if k in setup.priors} | dict(chosen)
    draws = _FIRST_DRAW + np.arange(count)
    values = _values(setup, chosen, seed, draws)
    truths = [{name: float(column[i]) for name, column in values.items()} for i in range(count)]
    engine = CoalescentSimulator(model) if isinstance(model, Coalescent) else simulator(model)
    for i, path in enumerate(paths):
        own = {name: column[i : i + 1] for name, column in values.items()}
        draw = draws[i : i + 1]
        if isinstance(engine, CoalescentSimulator):
            _write_markers(next(engine.data_sets(own, seed, draw)), path, form, truths[i])
            continue
        found = dict(
            zip(engine.statistics, engine.simulate(own, seed, draw)[0].tolist(), strict=True)
        )
        if np.inf in found.values():
            raise ForebearError(f"a simulation {engine.limit}; choose smaller values with --set")
        write_tsv(path, model.data_rows(found), delimiter=",")
    write_tsv(
        folder / "parameters.tsv",
        ({"file": path.name, **truth} for path, truth in zip(paths, truths, strict=True)),
    )
    return paths
