"""A DIYABC scenario as a Demes graph.

DIYABC lists events that move lineages back in time, and sorts them anew at each draw. Here each
population is a deme, which starts where its lineages leave it by `merge` or `split`. Where they
leave and others come to it later, it lives on, and their leaving is a pulse. A graph needs some
events in a fixed order. Where the priors do not ensure one, a constraint is added, and named.
"""

from functools import cmp_to_key
from graphlib import CycleError, TopologicalSorter
from typing import Any

from forebear.starting.diyabc.header import DeclaredScenario, Event, Header
from forebear.starting.diyabc.parameters import CONSTANT, Parameters, Sum

Share = str | float  # of a population's lineages, as an expression or a number


def _deme(population: int) -> str:
    return f"pop{population}"


def _product(first: Share, second: Share) -> Share:
    return second if first == 1 else first if second == 1 else f"({first}) * ({second})"


def _left_by(event: Event) -> int:
    """Returns the population whose lineages a merge or a split moves."""
    return event.populations[1] if event.kind == "merge" else event.populations[0]


def _entered_by(event: Event) -> list[int]:
    """Returns the populations into which an event puts lineages."""
    if event.kind == "split":
        return event.populations[1:]
    return event.populations[:1] if event.kind in ("sample", "merge") else []


class History:
    """One scenario's demes, pulses, samples and constraints, as a study states them.

    `differences` has a sentence for each constraint that had to be added.
    """

    def __init__(
        self, number: int, scenario: DeclaredScenario, header: Header, parameters: Parameters
    ) -> None:
        self.name = f"scenario_{number}"
        self._parameters = parameters
        self._events = scenario.events
        written = [scenario.sizes, *(event.line for event in scenario.events)]
        self.lines = [" ".join(line.text.split()) for line in written]
        self.differences: list[str] = []
        self._sizes = [parameters.parse(scenario.sizes, n) for n in scenario.sizes.text.split()]
        self._orders: list[tuple[Sum, Sum]] = []  # the lesser and greater side of each constraint
        self.conditions = self._conditions(header)
        self._added: list[str] = []
        pulses = [each for each in self._events if self._is_pulse(each)]
        self._leaving = self._departures(pulses)
        self.samples = [self._sample(each) for each in self._events if each.kind == "sample"]
        self.demes = [self._history_of(population) for population in self._ancestors_first()]
        self.pulses = [self._pulse(each) for each in reversed(pulses)]

    @property
    def constraints(self) -> list[str]:
        return self.conditions + self._added

    def _time(self, event: Event) -> Sum:
        return self._parameters.parse(event.line, event.time)

    def _value(self, event: Event) -> Sum:
        return self._parameters.parse(event.line, event.value)

    def _conditions(self, header: Header) -> list[str]:
        """Returns the header's conditions whose two parameters are both in this scenario."""
        sums = [*self._sizes, *map(self._time, self._events), *map(self._value, self._events)]
        used = {name for terms in sums for name in terms}
        found = []
        for line, left, order, right in header.conditions:
            sides = [self._parameters.parse(line, each) for each in (left, right)]
            if {left, right} <= used:
                self._orders.append((sides[0], sides[1]) if "<" in order else (sides[1], sides[0]))
                found.append(f" {order} ".join(self._parameters.names[n] for n in (left, right)))
                if self._parameters.least_gap({}, {}, self._orders) is None:
                    raise line.error("the priors never meet this condition; change it, or them")
        return found

    def _always(self, earlier: Sum, later: Sum) -> bool:
        """True if the priors and constraints so far never let `earlier` exceed `later`."""
        return (self._parameters.least_gap(earlier, later, self._orders) or 0) >= 0

    def _require(self, event: Event, earlier: Sum, later: Sum, why: str) -> None:
        """Adds the constraint earlier < later if it may fail, and refuses it if it must."""
        if self._always(earlier, later):
            return
        sides = map(self._parameters.quantity, (earlier, later))
        order = " < ".join(each if isinstance(each, str) else f"{each:.12g}" for each in sides)
        if self._always(later, earlier):
            raise event.line.error(f"this needs {order}, {why}; change the event, or the priors")
        self._orders.append((earlier, later))
        self._added.append(order)
        self.differences.append(f"In {self.name}, the constraint {order} was added, {why}.")

    def _is_later(self, event: Event, other: Event) -> bool:
        """True if the other event is always the older of the two."""
        first, second = self._time(event), self._time(other)
        return first != second and self._always(first, second)

    def _is_pulse(self, event: Event) -> bool:
        """True if lineages move, and their population lives on: some stay, or others come later."""
        if event.kind not in ("merge", "split"):
            return False
        left = _left_by(event)
        later = [other for other in self._events if self._is_later(event, other)]
        moves = [other for other in later if other.kind in ("merge", "split")]
        # A later sample revives a population only if its lineages have a way out again.
        entering = later if left in map(_left_by, moves) else moves
        return any(left in _entered_by(each) for each in (event, *entering))

    def _departures(self, pulses: list[Event]) -> dict[int, Event]:
        """Checks the events, and returns the merge or split that ends each population."""
        found: dict[int, Event] = {}
        for event in self._events:
            named = set(event.populations)
            if not named <= set(range(1, len(self._sizes) + 1)):
                raise event.line.error(
                    f"the scenario has sizes for {len(self._sizes)} populations; use one of "
                    "those, or add a size to its first line"
                )
            if event.kind in ("merge", "split") and len(named) < 2:
                raise event.line.error("lineages must move to another population; name one")
            self._require(event, {}, self._time(event), "so that no event is in the future")
            if event.kind in ("merge", "split") and event not in pulses:
                population = _left_by(event)
                if found.setdefault(population, event) is not event:
                    raise event.line.error(f"population {population} has ended before; remove this")
        return found

    def _while_it_exists(self, event: Event, population: int) -> None:
        """Requires that an event be more recent than the one that ends the population."""
        if leaving := self._leaving.get(population):
            why = f"so that population {population} exists at `{' '.join(event.line.text.split())}`"
            self._require(event, self._time(event), self._time(leaving), why)

    def _sample(self, event: Event) -> dict[str, Any]:
        self._while_it_exists(event, population := event.populations[0])
        time = self._parameters.quantity(self._time(event))
        return {"deme": _deme(population)} | ({"time": time} if time else {})

    def _sources(self, event: Event) -> list[tuple[int, Share]]:
        """Returns the populations to which an event moves lineages, and the share of each.

        `merge a b` moves b's lineages to a. `split a b c r` moves a share r of a's to b, and the
        rest to c.
        """
        if event.kind == "merge":
            return [(event.populations[0], 1)]
        share = self._value(event)
        rest = {key: -times for key, times in share.items()} | {
            CONSTANT: 1 - share.get(CONSTANT, 0)
        }
        shares = map(self._parameters.quantity, (share, rest))
        return list(zip(event.populations[1:], shares, strict=True))

    def _ancestors(self, event: Event) -> dict[int, Share]:
        """Returns the share of each ancestor of the deme that an event ends.

        A source that ends at that very time, which Demes does not allow, gives way to its own.
        """
        found: dict[int, Share] = {}
        for source, share in self._sources(event):
            leaving = self._leaving.get(source)
            if leaving and self._time(leaving) == self._time(event):
                onward = self._ancestors(leaving)
            else:
                self._while_it_exists(event, source)
                onward = {source: 1}
            for ancestor, part in onward.items():
                own = _product(share, part)
                found[ancestor] = f"{found[ancestor]} + {own}" if ancestor in found else own
        return found

    def _ancestors_first(self) -> list[int]:
        sources = {population: list[int]() for population in range(1, len(self._sizes) + 1)}
        sources |= {k: [n for n, _ in self._sources(event)] for k, event in self._leaving.items()}
        try:
            return list(TopologicalSorter(sources).static_order())
        except CycleError as circle:
            raise self._leaving[circle.args[1][0]].line.error(
                "populations descend from each other in a circle; give the older one a new number"
            ) from None

    def _size_changes(self, population: int) -> list[Event]:
        """Returns the population's changes of size that can have an effect, the latest first."""

        def compared(first: Event, second: Event) -> int:
            one, other = self._time(first), self._time(second)
            return self._always(other, one) - self._always(one, other)

        leaving = self._leaving.get(population)
        changes = [
            event
            for event in self._events
            if (event.kind, event.populations[0]) == ("varne", population)
            and not (leaving and self._always(self._time(leaving), self._time(event)))
        ]
        return sorted(changes, key=cmp_to_key(compared))

    def _history_of(self, population: int) -> dict[str, Any]:
        """Returns a population as a deme, with its ancestors and epochs."""
        quantity, leaving = self._parameters.quantity, self._leaving.get(population)
        epochs = [{"start_size": quantity(self._sizes[population - 1])}]
        last = Sum()  # the time of the change before, which is at first the present
        for event in self._size_changes(population):
            time, size = self._time(event), quantity(self._value(event))
            self._require(event, last, time, f"to fix the order of population {population}'s sizes")
            if time == last:
                epochs[0]["start_size"] = size
                continue
            end = quantity(last := time)
            if leaving and not self._always(time, self._time(leaving)):
                end = f"min({end}, {quantity(self._time(leaving))})"
            epochs.insert(0, {"start_size": size, "end_time": end})
        deme: dict[str, Any] = {"name": _deme(population)}
        if leaving:
            ancestors = self._ancestors(leaving)
            deme["ancestors"] = list(map(_deme, ancestors))
            if len(ancestors) > 1:
                deme["proportions"] = list(ancestors.values())
            deme["start_time"] = quantity(self._time(leaving))
        return deme | {"epochs": epochs}

    def _pulse(self, event: Event) -> dict[str, Any]:
        dest = _left_by(event)
        shares = {source: share for source, share in self._sources(event) if source != dest}
        for population in (dest, *shares):
            self._while_it_exists(event, population)
        return {
            "sources": list(map(_deme, shares)),
            "dest": _deme(dest),
            "time": self._parameters.quantity(self._time(event)),
            "proportions": list(shares.values()),
        }
