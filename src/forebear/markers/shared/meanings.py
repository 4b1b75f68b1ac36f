"""Plain labels for a coalescent model's parameters, from the place that each has in the model."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.mutation import RATE_PER_LOCUS
from forebear.models.ancestry.demography.graph import Deme, Graph
from forebear.models.ancestry.demography.presets import Lattice
from forebear.posterior.meaning import Meaning
from forebear.settings.expressions import names

# For those that appear only inside expressions, by how their names begin.
_BY_CONVENTION = {
    "theta": "scaled size θ",
    "gamma": "scaled migration rate γ",
    "rho": "scaled recombination rate ρ",
    "tau": "scaled time τ",
}
_LOG_RATIO = re.compile(r"log10\((\w+) / (\w+)\)")
Placed = Iterator[tuple[Any, Meaning]]  # quantities, each with what its place makes it mean


def _of_mutation(model: Coalescent) -> Placed:
    for group, loci in model.locus_sets.items():
        of_group = f" of {group.replace('_', ' ')}" if group else ""
        for quantity, role, label in loci.mutation.quantities():
            unit = role.unit if role.meaning == RATE_PER_LOCUS.meaning else None
            yield quantity, Meaning(label + of_group, unit or "", is_of_mutation=True)
    yield model.recombination_rate, Meaning("recombination rate", "per generation")
    for name, spread in model.between_loci.items():
        yield spread, Meaning(f"spread of log10 {name} between loci", is_of_mutation=True)


def _of_deme(deme: Deme, of: str, size: str, time: str) -> Placed:
    """Yields the meanings in one deme. `of` names it in a label; `size` and `time` are units."""
    last, parents = deme.epochs[-1], " and ".join(deme.ancestors)
    when = "present " if last.end_time == 0 and (deme.epochs[1:] or deme.ancestors) else ""
    yield last.end_size, Meaning(f"{when}effective size{of}", size)
    if deme.ancestors:
        yield deme.start_time, Meaning(f"time since {deme.name} arose from {parents}", time)
    for share, parent in zip(deme.proportions or (), deme.ancestors, strict=False):
        yield share, Meaning(f"share of {deme.name} that came from {parent}")
    for number, epoch in enumerate(deme.epochs, 1):
        first = "founding" if deme.ancestors else "ancestral"
        label = f"{first} effective size{of}" if number == 1 else f"intermediate effective size{of}"
        yield from ((each, Meaning(label, size)) for each in (epoch.start_size, epoch.end_size))
        which = "the change" if len(deme.epochs) == 2 else f"change {number}"
        yield epoch.end_time, Meaning(f"time since {which} of size{of} began", time)


def _of_graph(graph: Graph, size: str) -> Placed:
    demes, time = graph.resolved(), graph.time_units
    for deme in demes:
        if sum(each.start_time == deme.start_time for each in demes if each.ancestors) > 1:
            yield deme.start_time, Meaning("time since the split", time)
    for deme in reversed(demes):  # descendants first, since their start is an ancestor's end
        shared = sum(each.epochs == deme.epochs for each in demes) > 1
        whose = "each population" if shared else deme.name
        yield from _of_deme(deme, f" of {whose}" if len(demes) > 1 else "", size, time)
    for flow in graph.migrations:
        shared = bool(flow.demes) or sum(each.rate == flow.rate for each in graph.migrations) > 1
        route = "" if shared else f" from {flow.source} into {flow.dest}"
        yield flow.rate, Meaning(f"migration rate{route}", "share a generation")
        yield flow.start_time, Meaning(f"time since migration{route} began", time)
        yield flow.end_time, Meaning(f"time since migration{route} ended", time)
    for pulse in graph.pulses:
        yield pulse.time, Meaning(f"time since admixture into {pulse.dest}", time)
        for share, source in zip(pulse.proportions, pulse.sources, strict=True):
            yield share, Meaning(f"share of {pulse.dest} that came from {source}")


def _placed(model: Coalescent) -> Placed:
    """Yields every quantity with its meaning. Of several for one quantity, the first is best."""
    size = model.size_unit
    yield from _of_mutation(model)
    if isinstance(lattice := model.demography, Lattice):
        yield lattice.size, Meaning("size of each deme", size)
        yield lattice.migration, Meaning("migration rate", "share a generation")
    if model.graph:
        yield from _of_graph(model.graph, size)
        for sample in model.populations:
            yield sample.time, Meaning(f"age of sample {sample.name}", model.graph.time_units)


def _is_change_of_size(model: Coalescent, later: str, earlier: str) -> bool:
    """True if the two parameters are the last and the first size of one deme."""
    return any(
        deme.epochs[-1].end_size == later and deme.epochs[0].start_size == earlier
        for deme in (model.graph.resolved() if model.graph else ())
    )


def _by_convention(name: str) -> str | None:
    """Returns the label that a name such as theta_north has in the field, if it has one."""
    start, _, rest = name.partition("_")
    label = _BY_CONVENTION.get(start)
    return f"{label}, {rest}" if label and rest else label


def _derived(model: Coalescent, name: str, text: str, known: Mapping[str, Meaning]) -> Meaning:
    """Returns the meaning of a derived quantity, whose expression is `text`."""
    if (ratio := _LOG_RATIO.fullmatch(text)) and _is_change_of_size(model, *ratio.groups()):
        return Meaning("log10 of present over ancestral size", is_change_of_size=True)
    terms = [known[each] for each in names(text) if not known[each].is_of_mutation]
    if name.startswith("theta") and len(terms) == 1 and "effective size" in terms[0].label:
        return Meaning(terms[0].label.replace("effective size", "scaled size θ"))
    return Meaning(_by_convention(name) or text)


def meanings_of(model: Coalescent, derived: Mapping[str, str]) -> dict[str, Meaning]:
    """Returns the meaning of each parameter, and of each expression in `derived`, by name."""
    placed: dict[str, Meaning] = {}
    for quantity, meaning in _placed(model):
        if isinstance(quantity, str):
            placed.setdefault(quantity, meaning)
    known = {x: placed.get(x) or Meaning(_by_convention(x) or x) for x in model.parameters()}
    return known | {name: _derived(model, name, text, known) for name, text in derived.items()}
