"""Whether a coalescent model makes sense at the parameter values that were drawn."""

import warnings
from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.models.ancestry.demography.graph import Deme, Graph, Migration
from forebear.models.ancestry.demography.presets import Lattice
from forebear.models.ancestry.settings import Ancestry
from forebear.settings.expressions import Quantity, evaluate, names

# What must hold, the quantities that it depends on, and what to say if it does not.
_Rule = tuple[Any, list[Any], str]


class DemographyCheck:
    """Evaluates a model's quantities at many draws, and refuses values that make no sense."""

    def __init__(self, model: Ancestry) -> None:
        self._model = model
        self._quantities = list(model.quantities())
        self._demes = {deme.name: deme for deme in model.graph.resolved()} if model.graph else {}
        self._meeting: dict[bytes, bool] = {}  # `_can_meet`, by which rates are above 0
        # A preset may list a pair twice on purpose, as in a ring of two.
        self._competing_migrations = []
        if isinstance(model.demography, Graph):
            self._competing_migrations = list(_competing_migrations(model.demography, self._demes))

    def __call__(self, values: Mapping[str, Floats], size: int) -> dict[Quantity, Floats]:
        """Returns each quantity's value in each of `size` draws, or raises ForebearError."""
        numbers = {
            quantity: np.broadcast_to(evaluate(quantity, values), size)
            for quantity, _ in self._quantities
        }
        for holds, quantities, message in self._rules(numbers):
            if not np.all(holds):
                draw = int(np.argmin(holds))
                used = dict.fromkeys(name for each in quantities for name in names(each))
                drawn = ", ".join(f"{name} = {values[name][draw]:g}" for name in used)
                if used:
                    message += f" (at {drawn}; choose other values, or keep the priors from them)"
                raise ForebearError(message)
        return numbers

    def _rules(self, numbers: dict[Quantity, Floats]) -> Iterator[_Rule]:
        for quantity, role in self._quantities:
            message = f"{quantity} is {role.meaning}, so {role.cure}"
            yield role.allows(numbers[quantity]), [quantity], message
        if isinstance(lattice := self._model.demography, Lattice):
            rate = numbers[lattice.migration]
            never = "lineages may never meet unless migration is above 0 and below 1"
            yield (rate > 0) & (rate < 1), [lattice.migration], never
        if graph := self._model.graph:
            yield from self._order_rules(graph, {**numbers, None: np.inf})
            yield self._meeting_rule(graph, numbers)

    def _order_rules(self, graph: Graph, at: Mapping[Any, Any]) -> Iterator[_Rule]:
        """Yields the rules on times and proportions. `at` gives a quantity's values."""

        def alive(name: str, time: Any, event: str, just_after: bool = False) -> _Rule:
            start, end = self._demes[name].start_time, self._demes[name].epochs[-1].end_time
            begun = at[time] < at[start] if just_after else at[time] <= at[start]
            message = f"{name} does not exist {event}"
            return begun & (at[time] >= at[end]), [time, start, end], message

        for name, deme in self._demes.items():
            times = [deme.start_time, *(epoch.end_time for epoch in deme.epochs)]
            for older, newer in pairwise(times):
                message = f"the epochs of {name} are out of order"
                yield at[older] >= at[newer], [older, newer], message
            for ancestor in deme.ancestors:
                yield alive(ancestor, deme.start_time, f"when {name} starts")
            if shares := deme.proportions:
                total = sum(at[share] for share in shares)
                yield abs(total - 1) < 1e-6, shares, f"the proportions of {name} must sum to 1"
        for pulse in graph.pulses:
            for name in (pulse.dest, *pulse.sources):
                yield alive(name, pulse.time, "at the time of a pulse", name != pulse.dest)
            total = sum(at[share] for share in pulse.proportions)
            yield total <= 1 + 1e-9, pulse.proportions, "a pulse's proportions must not pass 1"
        for flow in graph.migrations:
            if flow.end_time is not None:
                ends = [flow.start_time, flow.end_time]
                yield at[ends[0]] >= at[ends[1]], ends, "a migration ends before it starts"
        for source, dest, starts, stops in self._competing_migrations:
            begun = reduce(np.minimum, [at[time] for time in starts])
            ended = reduce(np.maximum, [at[time] for time in stops])
            message = f"two migrations from {source} to {dest} overlap in time"
            yield begun <= ended, [*starts, *stops], message
        for population in self._model.populations:
            yield alive(population.deme, population.time, "when it is sampled", just_after=True)

    def _meeting_rule(self, graph: Graph, numbers: dict[Quantity, Floats]) -> _Rule:
        """Returns the rule that all sampled lineages can find a common ancestor."""
        message = "lineages can never meet: give the demes a common ancestor, or lasting migration"
        if sum(not deme.ancestors for deme in self._demes.values()) == 1:
            return True, [], message
        rates = list(dict.fromkeys(flow.rate for flow in graph.migrations))
        flowing = np.array([numbers[rate] > 0 for rate in rates] or [np.zeros(1, np.bool_)]).T
        patterns, which = np.unique(flowing, axis=0, return_inverse=True)
        for pattern in patterns:
            if pattern.tobytes() not in self._meeting:
                active = {rate for rate, flows in zip(rates, pattern, strict=False) if flows}
                self._meeting[pattern.tobytes()] = self._can_meet(graph, active)
        verdicts = np.array([self._meeting[pattern.tobytes()] for pattern in patterns])
        return verdicts[which.ravel()], rates, message

    def _can_meet(self, graph: Graph, active: set[Quantity]) -> bool:
        """True if all lineages can meet, when only the `active` rates of migration are above 0.

        Every root that a lineage can reach must lead, for ever, to one and the same deme.
        """
        ever = {name: set(deme.ancestors) for name, deme in self._demes.items()}
        lasting: dict[str, set[str]] = {name: set() for name in ever if not ever[name]}
        for pulse in graph.pulses:
            ever[pulse.dest].update(pulse.sources)
        for flow in graph.migrations:
            if flow.rate not in active:
                continue
            for source, dest in flow.pairs:
                ever[dest].add(source)
                if flow.start_time is None and {source, dest} <= lasting.keys():
                    lasting[dest].add(source)
        sampled = {population.deme for population in self._model.populations}
        roots = _reachable(sampled, ever) & lasting.keys()
        return bool(set.intersection(*(_reachable({root}, lasting) for root in roots)))


def _competing_migrations(
    graph: Graph, demes: Mapping[str, Deme]
) -> Iterator[tuple[str, str, list[Any], list[Any]]]:
    """Yields the source, dest, starts and ends of two migrations that might overlap in time."""
    flows: dict[tuple[str, str], list[Migration]] = {}
    for flow in graph.migrations:
        for pair in flow.pairs:
            flows.setdefault(pair, []).append(flow)
    for (source, dest), same in flows.items():
        ends = demes[source], demes[dest]
        for two in combinations(same, 2):
            starts = [flow.start_time for flow in two] + [deme.start_time for deme in ends]
            stops = [flow.end_time for flow in two if flow.end_time is not None]
            last = [deme.epochs[-1].end_time for deme in ends]
            # The demes library checks fixed times, once.
            if any(isinstance(time, str) for time in (*starts, *stops, *last)):
                yield source, dest, starts, [*stops, *last]


def _reachable(start: set[str], edges: Mapping[str, set[str]]) -> set[str]:
    reached, frontier = set(start), start
    while frontier:
        frontier = set().union(*(edges[name] for name in frontier)) - reached
        reached |= frontier
    return reached


def _drop_empty_shares(mixtures: list[dict[str, Any]], key: str) -> None:
    """Leaves out the ancestors or sources that give nothing, which the demes library refuses."""
    for mixture in mixtures:
        shares = mixture.get("proportions", [])
        if 0 in shares and len(shares) == len(mixture[key]):
            mixture[key] = [name for name, share in zip(mixture[key], shares, strict=True) if share]
            mixture["proportions"] = [share for share in shares if share]


def demes_graph(graph: Graph, values: Mapping[str, float]) -> Any:
    """Returns the graph at these parameter values, as the demes library resolves and checks it."""
    import demes

    def filled(item: Any, key: str = "") -> Any:
        if isinstance(item, dict):
            return {name: filled(value, name) for name, value in item.items()}
        if isinstance(item, list):
            return [filled(value, key) for value in item]
        is_number = key.endswith(("time", "size", "rate", "proportions"))
        return float(evaluate(item, values)) if is_number else item

    settings = filled(graph.model_dump(exclude_defaults=True, exclude={"metadata"}))
    _drop_empty_shares(settings["demes"], "ancestors")
    _drop_empty_shares(pulses := settings.get("pulses", []), "sources")
    settings["pulses"] = [pulse for pulse in pulses if pulse["sources"]]
    with warnings.catch_warnings():
        # Pulses at one time act in the order listed, as docs/coalescent.md says.
        warnings.filterwarnings("ignore", "Multiple pulses")
        return demes.Graph.fromdict(settings | {"time_units": graph.time_units})
