"""A Demes graph in which any number may be a parameter or an expression.

`resolved` fills in what the Demes specification leaves implicit, keeping the expressions.
"""

import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from forebear.errors import suggest
from forebear.settings.base import Problem, Section
from forebear.settings.expressions import Quantity

MOST_DEMES = 200

_ENDLESS = (math.inf, "Infinity")

# None stands for "not stated", and for a root's start, which is infinitely long ago.
StartTime = Annotated[
    Quantity | None,
    BeforeValidator(lambda given: None if given in _ENDLESS else given),
]


def _random_mating(given: Any) -> Any:
    if given != 0:
        raise Problem("selfing and cloning are not simulated; remove the rate, or set it to 0")
    return 0


NoRate = Annotated[Literal[0], BeforeValidator(_random_mating)]


class Epoch(Section):
    """A stretch of a deme's history. Times count back from the present."""

    end_time: Quantity | None = None
    """Its more recent end. The last epoch's is 0 unless stated."""
    start_size: Quantity | None = None
    """Individuals at its older end. By default, as the epoch before ended."""
    end_size: Quantity | None = None
    """Individuals at its more recent end. By default, as it started."""
    size_function: Literal["constant", "exponential", "linear"] | None = None
    """How the size changes in between. Exponential unless stated."""
    selfing_rate: NoRate = 0
    """Only 0 is supported."""
    cloning_rate: NoRate = 0
    """Only 0 is supported."""


def _with_defaults(items: Any, defaults: Any) -> Any:
    """Returns a list of mappings with the defaults filled in, and anything else as it is."""
    if not (isinstance(items, list) and isinstance(defaults, dict)):
        return items
    return [defaults | item if isinstance(item, dict) else item for item in items]


def _defaults_of(
    given: dict[str, Any], allowed: dict[str, Iterable[str]], *place: str | int
) -> dict[str, Any]:
    """Returns a block's `defaults`, and refuses unknown keys among them.

    They are checked here so that a fault is shown where it was written, even if nothing uses it.
    """
    defaults, place = given.get("defaults") or {}, (*place, "defaults")
    if not isinstance(defaults, dict) or not all(isinstance(v, dict) for v in defaults.values()):
        raise Problem(f"write a mapping under each of {', '.join(allowed)}", *place)
    for kind, values in defaults.items():
        if kind not in allowed:
            raise Problem(f"unknown key; {suggest(kind, allowed)}", *place, kind)
        for key in values:
            if key not in allowed[kind]:
                raise Problem(f"unknown key; {suggest(key, allowed[kind])}", *place, kind, key)
    return defaults


class Deme(Section):
    """A population."""

    name: str
    """Letters, digits and underscores."""
    description: str | None = None
    """Free text."""
    ancestors: list[str] = []
    """The demes it came from, listed before it."""
    proportions: list[Quantity] | None = None
    """The share that came from each ancestor."""
    start_time: StartTime = None
    """When it began. By default, when its one ancestor ended."""
    epochs: Annotated[list[Epoch], Field(min_length=1, max_length=200)]
    """Oldest first."""
    defaults: dict[str, Any] = {}
    """Under `epoch`, values for keys that its epochs leave out."""

    @model_validator(mode="before")
    @classmethod
    def _starts_in_time(cls, given: Any) -> Any:
        has_ancestors = isinstance(given, dict) and given.get("ancestors")
        if has_ancestors and given.get("start_time") in _ENDLESS:
            raise Problem("a deme with ancestors starts at a finite time; give one", "start_time")
        return given


class Migration(Section):
    """Continuous gene flow."""

    rate: Quantity
    """The share of `dest` that comes from `source` in each generation."""
    source: str | None = None
    """Where migrants are born."""
    dest: str | None = None
    """Where they settle."""
    demes: list[str] | None = None
    """In place of those two: the same rate between every pair, both ways."""
    start_time: StartTime = None
    """By default, as soon as both demes exist."""
    end_time: Quantity | None = None
    """By default, as long as both exist."""

    @model_validator(mode="after")
    def _has_ends(self) -> Self:
        if not (self.demes is None) == (self.source is not None) == (self.dest is not None):
            raise Problem("give either source and dest, or demes")
        return self

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """The (source, dest) of each direction in which it moves genes."""
        if self.source and self.dest:
            return [(self.source, self.dest)]
        return [(a, b) for a in self.demes or () for b in self.demes or () if a != b]


class Pulse(Section):
    """Admixture at one time."""

    sources: Annotated[list[str], Field(min_length=1)]
    """Where migrants come from."""
    dest: str
    """The deme that receives them."""
    time: Quantity
    """When."""
    proportions: list[Quantity]
    """The share of `dest` replaced from each source."""


class Graph(Section):
    """A demography in the Demes vocabulary. Any number may be a parameter or an expression."""

    time_units: str = "generations"
    """`generations`, or any other unit together with `generation_time`."""
    generation_time: Quantity | None = None
    """The length of a generation in those units."""
    demes: Annotated[list[Deme], Field(min_length=1, max_length=MOST_DEMES)]
    """Ancestors first."""
    migrations: list[Migration] = []
    """Continuous gene flow."""
    pulses: list[Pulse] = []
    """Admixture."""
    defaults: dict[str, Any] = {}
    """Under `epoch`, `deme`, `migration` or `pulse`, values for keys that are left out."""
    description: str | None = None
    """Free text."""
    doi: list[str] = []
    """Sources."""
    metadata: dict[str, Any] = {}
    """Ignored."""

    @model_validator(mode="before")
    @classmethod
    def _apply_defaults(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        kinds = (Epoch, Deme, Migration, Pulse)
        defaults = _defaults_of(given, {kind.__name__.lower(): kind.model_fields for kind in kinds})
        filled: dict[str, Any] = given | {"defaults": {}}
        for kind in ("deme", "migration", "pulse"):
            if f"{kind}s" in given:
                filled[f"{kind}s"] = _with_defaults(given[f"{kind}s"], defaults.get(kind, {}))
        listed = filled["demes"] if isinstance(filled.get("demes"), list) else ()
        for position, deme in enumerate(listed):
            if isinstance(deme, dict):
                own = _defaults_of(deme, {"epoch": Epoch.model_fields}, "demes", position)
                shared = defaults.get("epoch", {}) | own.get("epoch", {})
                deme.update(epochs=_with_defaults(deme.get("epochs", [{}]), shared), defaults={})
        return filled

    @model_validator(mode="after")
    def _resolves(self) -> Self:
        if self.time_units != "generations" and self.generation_time is None:
            raise Problem(f"add generation_time: the {self.time_units} in a generation")
        if self.time_units == "generations" and self.generation_time not in (None, 1):
            message = "it must be 1 when time_units is generations; remove it, or set time_units"
            raise Problem(message, "generation_time")
        known = [deme.name for deme in self.resolved()]
        for position, migration in enumerate(self.migrations):
            ends = migration.demes or [name for pair in migration.pairs for name in pair]
            _check_demes(ends, known, "migrations", position)
        for position, pulse in enumerate(self.pulses):
            _check_demes([pulse.dest, *pulse.sources], known, "pulses", position)
            if len(pulse.proportions) != len(pulse.sources):
                raise Problem("give one proportion for each source", "pulses", position)
        return self

    def graph(self) -> "Graph":
        """Returns itself, as a preset returns the graph that it stands for."""
        return self

    def resolved(self) -> list[Deme]:
        """Returns the demes with every start time, proportion, size and end time filled in."""
        done: dict[str, Deme] = {}
        for position, deme in enumerate(self.demes):
            place = ("demes", position)
            if deme.name in done or not deme.name.isidentifier():
                raise Problem("give it a name of its own, in letters, digits and _", *place, "name")
            _check_demes(deme.ancestors, list(done), *place, "ancestors")
            start, shares = deme.start_time, deme.proportions or []
            if len(deme.ancestors) == 1:
                shares = shares or [1.0]
                start = done[deme.ancestors[0]].epochs[-1].end_time if start is None else start
            if (start is None) == bool(deme.ancestors) or start == 0:
                raise Problem("a deme has ancestors and a start_time above 0, or neither", *place)
            if len(shares) != len(deme.ancestors):
                raise Problem("give one proportion for each ancestor", *place)
            epochs = _epochs(deme, position)
            changes = {"start_time": start, "proportions": shares, "epochs": epochs}
            done[deme.name] = deme.model_copy(update=changes)
        return list(done.values())


def _check_demes(mentioned: list[str], known: list[str], *place: str | int) -> None:
    """Refuses a name that is not a known deme's, or is mentioned twice."""
    for name in mentioned:
        if name not in known:
            raise Problem(f"no deme {name} is listed before this; {suggest(name, known)}", *place)
    if len(set(mentioned)) < len(mentioned):
        raise Problem("a deme is named twice; name each once", *place)


def _epochs(deme: Deme, position: int) -> list[Epoch]:
    """Returns a deme's epochs with both sizes and the end time filled in."""
    epochs: list[Epoch] = []
    for index, epoch in enumerate(deme.epochs):
        place = ("demes", position, "epochs", index)
        first = epoch.start_size
        if first is None:
            first = epochs[-1].end_size if epochs else epoch.end_size
        if first is None:
            raise Problem("give the first epoch a start_size", *place)
        last = first if epoch.end_size is None else epoch.end_size
        if epoch.end_time is None and index < len(deme.epochs) - 1:
            raise Problem("every epoch but the last needs an end_time", *place)
        if first != last and (epoch.size_function == "constant" or not (index or deme.ancestors)):
            raise Problem("a constant or endless epoch has one size; remove end_size", *place)
        changes = {"start_size": first, "end_size": last, "end_time": epoch.end_time or 0.0}
        epochs.append(epoch.model_copy(update=changes))
    return epochs
