"""Put a project's parts together, with its data, and write the study."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from forebear.data.options import ReadOptions, some
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites import defaults as of_microsatellites
from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences import defaults as of_sequences
from forebear.markers.shared.defaults import Settings
from forebear.markers.shared.reading import read_markers
from forebear.priors.checks import constrained_draws
from forebear.priors.settings import Prior
from forebear.settings.expressions import names
from forebear.starting import parts, writing
from forebear.starting.diyabc.header import Header, read_header
from forebear.starting.diyabc.history import History
from forebear.starting.diyabc.loci import MicrosatelliteLoci, one_or_each
from forebear.starting.diyabc.parameters import Parameters, prior_of
from forebear.starting.diyabc.sequences import SequenceLoci
from forebear.starting.yaml_text import Noted, as_yaml, flow

_TRIALS = 200_000  # prior draws, to find the share that meets a scenario's conditions
_PLACEHOLDER = 10  # individuals
_QUANTITIES = ("start_size", "end_time", "start_time", "time", "proportions")


def _data_file(header: Header) -> Path:
    """Finds the data beside the header, in any case of letters, as Windows would."""
    line = header.data_file
    name, folder = re.split(r"[/\\]", line.text)[-1], line.path.parent
    alike = sorted(each for each in folder.iterdir() if each.name.casefold() == name.casefold())
    if not alike:
        raise line.error(f"there is no {name} beside this file; put it there, or give --data FILE")
    return folder / name if folder / name in alike else alike[0]


def _mentioned(settings: Any, key: str = "") -> set[str]:
    """Returns the parameters in the sizes, times and proportions of these settings."""
    if isinstance(settings, dict):
        return {name for own, value in settings.items() for name in _mentioned(value, own)}
    if isinstance(settings, list):
        return {name for value in settings for name in _mentioned(value, key)}
    return set(names(settings)) if key in _QUANTITIES else set()


def _weights(header: Header, histories: list[History], priors: dict[str, Any]) -> dict[str, float]:
    """Returns the scenarios' prior weights, or nothing if they are all equal.

    Without DRAW UNTIL a draw that breaks a condition is lost, so its scenario is rarer.
    """
    laws = {name: TypeAdapter[Any](Prior).validate_python(each) for name, each in priors.items()}
    weights = {}
    for scenario, history in zip(header.scenarios, histories, strict=True):
        conditions = [] if header.draws_until else history.conditions
        kept = constrained_draws(laws, conditions, _TRIALS)[0].mean()
        weights[history.name] = float(f"{scenario.weight * kept:.3g}")
    return weights if len(set(weights.values())) > 1 else {}


def _drop_idle_parameters(histories: list[History], priors: dict[str, Any]) -> list[str]:
    """Takes out the priors and conditions of parameters with no effect. Returns what it did."""
    used, said = set[str](), []
    for history in histories:
        used |= (own := _mentioned([history.demes, history.pulses, history.samples]))
        for condition in [each for each in history.conditions if not set(names(each)) <= own]:
            history.conditions.remove(condition)
            said.append(
                f"In {history.name}, {condition} is left out: one side has no effect there."
            )
    if idle := [name for name in priors if name not in used]:
        said.append(f"With no effect in any scenario, and so left out: {some(idle)}.")
    for name in idle:
        del priors[name]
    return said


def _name_samples(header: Header, histories: list[History], populations: list[str]) -> None:
    """Names each scenario's samples after the data's populations, in order."""
    for scenario, history in zip(header.scenarios, histories, strict=True):
        if len(history.samples) != len(populations):
            raise scenario.line.error(
                f"this scenario has {len(history.samples)} sample(s), but the data have "
                f"{len(populations)}: {some(populations)}; give the project's own file with "
                "--data, or choose with --populations"
            )
        for sample, name in zip(history.samples, populations, strict=True):
            sample |= {"name": name, "individuals": _PLACEHOLDER}


def _thetas(sizes: list[str], priors: dict[str, Any], rate: Any) -> dict[str, str]:
    """Returns the expression of θ for each size that is estimated."""
    found = {f"theta_{size}"[:40]: size for size in sizes if isinstance(priors.get(size), dict)}
    return {name: f"4 * {size} * {rate}" for name, size in found.items() if name not in priors}


def _history(history: History) -> Settings:
    """Returns one scenario's demography and samples."""
    graph = {"demes": Noted(history.demes, "epochs run from the oldest")}
    pulses = {"pulses": history.pulses} if history.pulses else {}
    return {
        "demography": Noted(graph | pulses, above=f"In DIYABC: {'; '.join(history.lines)}"),
        "samples": Noted(history.samples, "real data set the numbers of individuals"),
    }


def _analyses(
    histories: list[History], simulations: int, weights: dict[str, float], statistics: list[str]
) -> Settings:
    """Returns a choice among the scenarios, and each one's estimates. No `statistics` means all."""
    scenarios = [each.name for each in histories]
    only = {"statistics": statistics} if statistics else {}
    choice = parts.classifier(*scenarios, **({"weights": weights} if weights else {}), **only)
    estimates = {name: parts.rejection(simulations, scenario=name, **only) for name in scenarios}
    return ({"choice": choice} if scenarios[1:] else {}) | estimates


def write_from_header(
    path: Path, target: Path | None, file: Path | None, options: ReadOptions
) -> tuple[Path, list[str]]:
    """Writes the DIYABC project whose header is at `path` as a study, at `target`.

    Returns the new file, and what was understood or could not be carried over. `file` replaces the
    data file that the header names.
    """
    header = read_header(path)
    target = target or Path("diyabc.yaml")
    parameters = Parameters(header)
    histories = [History(n, each, header, parameters) for n, each in enumerate(header.scenarios, 1)]
    file = file or _data_file(header)
    markers = read_markers(file, options)
    data, aligned = markers.get(MICROSATELLITES), markers.get(SEQUENCES)
    populations = data.populations if data else aligned.populations if aligned else []
    _name_samples(header, histories, populations)
    loci = MicrosatelliteLoci(header, data) if data else None
    sequences = SequenceLoci(header, aligned)
    by_kind = [each.settings(populations) for each in (loci, sequences) if each]
    by_group = {name: group for each in by_kind for name, group in each.settings.items()}
    chosen = [name for each in by_kind for name in each.compared]
    if not by_group:
        raise header.data_file.error(
            "no locus is in a group with statistics; choose some in DIYABC"
        )
    priors = {own: prior_of(header.priors[name]) for name, own in parameters.names.items()}
    weights = _weights(header, histories, priors)
    differences = [
        *(f"{old} is called {new} here." for old, new in parameters.names.items() if old != new),
        *(each for history in histories for each in history.differences),
        *_drop_idle_parameters(histories, priors),
        *(loci.differences if loci else ()),
        *sequences.differences,
    ]
    if loci and data:
        motifs: Any = one_or_each({name: locus.motif for name, locus in loci.used.items()})
        options = replace(options, motif=options.motif or motifs)
        if unused := [name for name in data.loci if name not in loci.used]:
            options = replace(options, exclude_loci=[*(options.exclude_loci or ()), *unused])
    own = by_group.pop("", None)
    sizes = [parameters.names[name] for name in header.sizes]
    simulations = min(
        of_microsatellites.simulations_for(data, len(histories), len(chosen)) if data else math.inf,
        of_sequences.simulations_for(aligned.loci, len(histories)) if aligned else math.inf,
    )
    first, *rivals = histories
    model = own or {"mutation": next(iter(by_group.values()))["mutation"]}
    varying = "Each locus draws its own rates from a gamma law around the mean, within bounds."
    if by_group:
        model["groups"] = by_group
    model = {"kind": "coalescent"} | _history(first) | model
    model["mutation"] = Noted(model["mutation"], above=varying)
    are_all_chosen = len(chosen) >= sum(each.computed for each in by_kind)
    study = {
        "format": 1,
        "title": f"DIYABC project on {file.name}",
        "seed": 1,
        "data": writing.data_settings(file, target, options),
        "scenario": first.name,
        "model": model,
        "priors": Noted(
            priors | (loci.priors if loci else {}) | sequences.priors,
            "a mean and an sd are those before the law is cut at low and high",
        ),
        "constraints": first.constraints,
        "derived": parts.derived(_thetas(sizes, priors, own["mutation"]["rate"]) if own else {}),
        "scenarios": {x.name: {"model": _history(x), "constraints": x.constraints} for x in rivals},
        "simulations": Noted(simulations, "for each scenario"),
        "analyses": _analyses(
            histories, int(simulations), weights, [] if are_all_chosen else chosen
        ),
        "assumptions": Noted(differences, "where this study differs from the project"),
        "quick": parts.quick_abc(each.name for each in histories),
    }
    heading = (
        f"From the DIYABC project in {flow(path.name)}, under its own names.\nAs there, sizes "
        "count individuals of both sexes, and times are generations before the present."
    )
    text = as_yaml(heading, study)
    return target, writing.save(target, text) + [f"warning: {each}" for each in differences]
