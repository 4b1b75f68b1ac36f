"""Put a project's parts together, with its data, and write the study."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from forebear.data.genotypes.options import ReadOptions, some
from forebear.data.sequences.read import read_markers
from forebear.priors.checks import constrained_draws
from forebear.priors.settings import Prior
from forebear.settings.expressions import names
from forebear.workflow.starting import writing
from forebear.workflow.starting.diyabc.header import Header, read_header
from forebear.workflow.starting.diyabc.history import History
from forebear.workflow.starting.diyabc.loci import Loci, one_or_each
from forebear.workflow.starting.diyabc.parameters import Parameters, prior_of
from forebear.workflow.starting.diyabc.sequences import SequenceLoci
from forebear.workflow.starting.sequences import simulations_for

_TRIALS = 200_000
_PLACEHOLDER = 10  # individuals
_QUANTITIES = ("start_size", "end_time", "start_time", "time", "proportions")


def _data_file(header: Header) -> Path:
    """Beside the header, in any case of letters, as on the Windows where it may have been made."""
    line = header.data_file
    name, folder = re.split(r"[/\\]", line.text)[-1], line.path.parent
    alike = sorted(each for each in folder.iterdir() if each.name.casefold() == name.casefold())
    if not alike:
        raise line.error(f"there is no {name} beside this file; put it there, or give --data FILE")
    return folder / name if folder / name in alike else alike[0]


def _mentioned(settings: Any, key: str = "") -> set[str]:
    if isinstance(settings, dict):
        return {name for own, value in settings.items() for name in _mentioned(value, own)}
    if isinstance(settings, list):
        return {name for value in settings for name in _mentioned(value, key)}
    return set(names(settings)) if key in _QUANTITIES else set()


def _weights(header: Header, histories: list[History], priors: dict[str, Any]) -> dict[str, float]:
    """Without DRAW UNTIL a draw that breaks a condition is lost, and its scenario is rarer."""
    laws = {name: TypeAdapter[Any](Prior).validate_python(each) for name, each in priors.items()}
    weights = {}
    for scenario, history in zip(header.scenarios, histories, strict=True):
        conditions = [] if header.draws_until else history.conditions
        kept = constrained_draws(laws, conditions, _TRIALS)[0].mean()
        weights[history.name] = float(f"{scenario.weight * kept:.3g}")
    return weights if len(set(weights.values())) > 1 else {}


def _without_idle_parameters(histories: list[History], priors: dict[str, Any]) -> list[str]:
    """Takes out the priors and conditions of parameters with no effect, and says so."""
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
    """A scenario's samples are the data's populations, in order."""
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
    found = {f"theta_{size}"[:40]: size for size in sizes if isinstance(priors.get(size), dict)}
    return {name: f"4 * {size} * {rate}" for name, size in found.items() if name not in priors}


def write_from_header(
    path: Path, target: Path | None, file: Path | None, options: ReadOptions
) -> tuple[Path, list[str]]:
    """Returns the new file, and what was understood or could not be carried over."""
    header, target = read_header(path), target or Path("diyabc.yaml")
    parameters = Parameters(header)
    histories = [History(n, each, header, parameters) for n, each in enumerate(header.scenarios, 1)]
    file = file or _data_file(header)
    data, aligned = read_markers(file, options)
    populations = data.populations if data else aligned.populations if aligned else []
    _name_samples(header, histories, populations)
    loci, sequences = Loci(header, data) if data else None, SequenceLoci(header, aligned)
    parts, chosen, computed = dict[str, dict[str, Any]](), list[str](), 0
    kinds: list[Loci | SequenceLoci] = [loci, sequences] if loci else [sequences]
    for kind in kinds:
        own_parts, own_chosen, count = kind.settings(populations)
        parts, chosen, computed = parts | own_parts, chosen + own_chosen, computed + count
    if not parts:
        raise header.data_file.error(
            "no locus is in a group with statistics; choose some in DIYABC"
        )
    priors = {own: prior_of(header.priors[name]) for name, own in parameters.names.items()}
    weights = _weights(header, histories, priors)
    differences = [
        *(f"{old} is called {new} here." for old, new in parameters.names.items() if old != new),
        *(each for history in histories for each in history.differences),
        *_without_idle_parameters(histories, priors),
        *(loci.differences if loci else ()),
        *sequences.differences,
    ]
    if loci and data:
        motifs: Any = one_or_each({name: locus.motif for name, locus in loci.used.items()})
        options = replace(options, motif=options.motif or motifs)
        if unused := [name for name in data.loci if name not in loci.used]:
            options = replace(options, exclude_loci=[*(options.exclude_loci or ()), *unused])
    own = parts.pop("", None)
    sizes = [parameters.names[name] for name in header.sizes]
    text = writing.render(
        "diyabc",
        header=path.name,
        title=f"DIYABC project on {file.name}",
        data=writing.data_settings(file, target, options),
        populations=populations,
        scale=None if data else sequences,
        scenarios=histories,
        own=own or {"mutation": next(iter(parts.values()))["mutation"]},
        groups=parts,
        priors=priors | (loci.priors if loci else {}) | sequences.priors,
        derived=_thetas(sizes, priors, own["mutation"]["rate"]) if own else {},
        simulations=min(
            writing.simulations_for(data, len(histories), len(chosen)) if data else math.inf,
            simulations_for(aligned.loci, len(histories)) if aligned else math.inf,
        ),
        weights=weights,
        statistics=chosen if len(chosen) < computed else None,
        differences=differences,
    )
    return target, writing.save(target, text) + [f"warning: {each}" for each in differences]
