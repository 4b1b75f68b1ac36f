"""Common demographies in a few keys. All but the lattice expand to a Demes graph."""

import itertools
import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from forebear.models.ancestry.demography.graph import MOST_DEMES, Graph
from forebear.settings.base import Count, Problem, Section, Share
from forebear.settings.expressions import Quantity

Shape = Annotated[list[Annotated[Count, Field(ge=2, le=10_000)]], Field(min_length=1, max_length=2)]
Rates = dict[str, dict[str, Quantity]]


def _constant(name: str, size: Quantity, **more: Any) -> dict[str, Any]:
    """Returns the settings of a deme of constant size."""
    return {"name": name, "epochs": [{"start_size": size}], **more}


def _share(total: Quantity, parts: float) -> Quantity:
    """Returns a number or an expression, divided into so many parts."""
    return f"({total}) / {parts}" if isinstance(total, str) else total / parts


def _flows(rates: Rates) -> list[dict[str, Any]]:
    return [
        {"dest": dest, "source": source, "rate": rate}
        for dest, row in rates.items()
        for source, rate in row.items()
    ]


def nodes(shape: list[int]) -> Iterator[tuple[int, ...]]:
    """Returns the places on a line or a grid, counted from 1."""
    return itertools.product(*(range(1, length + 1) for length in shape))


def node_name(node: tuple[int, ...]) -> str:
    """Returns the name of the deme at a place, such as d3 or d1_2."""
    return "d" + "_".join(map(str, node))


class Constant(Section):
    """One population of constant size."""

    preset: Literal["constant"]
    size: Quantity
    """Individuals."""

    def graph(self) -> Graph:
        return Graph(demes=[_constant("population", self.size)])


class Island(Section):
    """Wright's islands, named d1, d2, ..."""

    preset: Literal["island"]
    demes: Annotated[Count, Field(ge=2, le=MOST_DEMES)]
    """How many."""
    size: Quantity
    """Individuals in each."""
    migration: Quantity
    """The share of a deme that comes from all the others together in each generation."""

    def graph(self) -> Graph:
        names = [node_name(node) for node in nodes([self.demes])]
        flow = {"demes": names, "rate": _share(self.migration, self.demes - 1)}
        return Graph(demes=[_constant(name, self.size) for name in names], migrations=[flow])


class SteppingStone(Section):
    """Demes that exchange migrants with their neighbours: d1, d2, ... or d1_1, d1_2, ..."""

    preset: Literal["stepping-stone"]
    shape: Shape
    """Demes along each of one or two axes."""
    size: Quantity
    """Individuals in each."""
    migration: Quantity
    """The share of a deme that comes from its two or four neighbours together."""
    wrap: bool = True
    """Join the ends into a ring or a torus. Otherwise demes at an edge get fewer migrants."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if math.prod(self.shape) > MOST_DEMES:
            raise Problem(f"that is over {MOST_DEMES} demes; use preset: lattice", "shape")
        if self.wrap and min(self.shape) < 3:
            raise Problem("a ring needs 3 demes or more; add some, or set wrap: false", "shape")
        return self

    def graph(self) -> Graph:
        rate, flows = _share(self.migration, 2 * len(self.shape)), []
        for node in nodes(self.shape):
            for axis, length in enumerate(self.shape):
                if self.wrap or node[axis] < length:
                    beside = (*node[:axis], node[axis] % length + 1, *node[axis + 1 :])
                    flows.append({"demes": [node_name(node), node_name(beside)], "rate": rate})
        demes = [_constant(node_name(node), self.size) for node in nodes(self.shape)]
        return Graph(demes=demes, migrations=flows)


class Matrix(Section):
    """Demes of any sizes, with any migration rates."""

    preset: Literal["matrix"]
    sizes: Annotated[dict[str, Quantity], Field(min_length=1, max_length=MOST_DEMES)]
    """Individuals in each deme, by name."""
    migration: Rates = {}
    """`a: {b: m}` says that a share m of deme a comes from deme b in each generation."""

    def graph(self) -> Graph:
        demes = list(itertools.starmap(_constant, self.sizes.items()))
        return Graph(demes=demes, migrations=_flows(self.migration))


class IsolationWithMigration(Section):
    """Demes that split from one ancestor, named `ancestral`, and go on exchanging migrants."""

    preset: Literal["isolation-with-migration"]
    sizes: Annotated[dict[str, Quantity], Field(min_length=2, max_length=MOST_DEMES - 1)]
    """Individuals in each deme since the split, by name."""
    ancestral_size: Quantity
    """Individuals before the split."""
    split_time: Quantity
    """Generations since the split."""
    migration: Rates = {}
    """As for `matrix`."""

    def graph(self) -> Graph:
        epoch = {"start_size": self.ancestral_size, "end_time": self.split_time}
        demes = [_constant(*each, ancestors=["ancestral"]) for each in self.sizes.items()]
        root = {"name": "ancestral", "epochs": [epoch]}
        return Graph(demes=[root, *demes], migrations=_flows(self.migration))


class Lattice(Section):
    """Isolation by distance. Nodes are named as for `stepping-stone`."""

    preset: Literal["lattice"]
    shape: Shape
    """Nodes along each of one or two axes."""
    size: Quantity = 1.0
    """Individuals at each node. 1 stands for a continuous population."""
    migration: Quantity
    """The probability that a gene moves along an axis in one generation, for each axis alike."""
    distances: Annotated[list[Share], Field(min_length=1, max_length=1000)] = [1.0]
    """Given a move, the relative chance of 1, 2, 3, ... steps."""
    decay: Quantity = 1.0
    """Multiplies the chance of d steps by decay to the power d, for a geometric tail."""
    reach: Annotated[Count, Field(le=1000)] | None = None
    """In place of `distances`: moves of 1 to this many steps, weighted by `decay` alone."""
    wrap: bool = True
    """Join the ends into a ring or a torus. Otherwise edges reflect."""

    @model_validator(mode="after")
    def _can_mix(self) -> Self:
        if self.reach and self.distances != [1.0]:
            raise Problem("give distances or reach, not both", "reach")
        steps = [step for step, weight in enumerate(self.weights, 1) if weight]
        periods = [length if self.wrap else 2 * length for length in self.shape]
        stride = max(math.gcd(period, *steps) for period in periods)
        if stride > (1 if self.wrap else 2):
            raise Problem("some nodes can never reach each other; allow single steps", "distances")
        return self

    @property
    def weights(self) -> list[float]:
        """The relative chances of moving 1, 2, 3, ... steps, before `decay`."""
        return [1.0] * self.reach if self.reach else self.distances

    def node(self, name: str) -> tuple[int, ...] | None:
        """Returns the place that a name such as d1_2 stands for, or None if there is none."""
        parts = name.removeprefix("d").split("_")
        if not name.startswith("d") or len(parts) != len(self.shape):
            return None
        node = tuple(int(part) if part.isdecimal() else 0 for part in parts)
        return node if all(1 <= x <= top for x, top in zip(node, self.shape, strict=True)) else None
