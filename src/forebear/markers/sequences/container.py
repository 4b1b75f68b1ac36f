"""Aligned sequences, whichever file or simulation they came from.

A base is a set of the four, as bits: A is 1, C is 2, G is 4 and T is 8. So R is 5, an unknown base
is 15, and a gap is 0.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from forebear.arrays import Bases, Flags, Floats, Ints
from forebear.cautions import Caution
from forebear.data.inheritance import Inheritance

LETTERS = "-ACMGRSVTWYHKDBN"  # by their bits
GAP, UNKNOWN = 0, 15
SINGLE = np.array([1, 2, 4, 8], dtype=np.uint8)


def is_typed(bases: Bases) -> Flags:
    """True where a base is one of A, C, G and T, and not a gap or an ambiguity code."""
    return np.bitwise_count(bases) == 1


def as_text(bases: Bases) -> str:
    """Returns one sequence in IUPAC letters, with - for a gap."""
    return bases.tobytes().translate(LETTERS.encode().ljust(256)).decode()


def from_text(text: str) -> Bases:
    """Returns the bases of a text that `as_text` wrote."""
    table = bytes.maketrans(LETTERS.encode(), bytes(range(len(LETTERS))))
    return np.frombuffer(text.encode().translate(table), dtype=np.uint8)


@dataclass(frozen=True)
class Alignment:
    """The aligned sequences of one locus, with a row for each sampled gene copy."""

    name: str
    labels: list[str]
    edges: Ints
    """Sequences are grouped by population, between these bounds. A group may be empty."""
    bases: Bases
    """The bases, as (sequence, site)."""
    ancestral: Bases | None = None
    """The sequence at the root, if it is known. It is no part of the sample."""
    positions: Floats | None = None
    """Where the sites lie, in the file's own units, if it states them."""
    span: float | None = None
    """The length of the region, in those units."""
    has_every_site: bool = True
    """False if the file lists only sites that vary, so that nothing per site can be known."""
    inheritance: Inheritance | None = None

    def samples(self) -> list[Bases]:
        """Returns each population's bases, as (sequence, site)."""
        return [self.bases[first:end] for first, end in pairwise(self.edges)]

    def complete_sites(self) -> Ints:
        """Returns the indices of the sites that have one definite base in every sequence."""
        return np.flatnonzero(is_typed(self.bases).all(0))

    def variable_sites(self) -> Ints:
        """Returns the indices of the complete sites that differ between sequences."""
        complete = self.complete_sites()
        return complete[(self.bases[:, complete] != self.bases[:1, complete]).any(0)]

    def regrouped(self, members: list[Ints]) -> "Alignment":
        """Returns the locus with new populations, given the rows that make up each."""
        order = np.concatenate(members)
        return replace(
            self,
            labels=[self.labels[n] for n in order],
            edges=np.cumsum([0, *map(len, members)]),
            bases=self.bases[order],
        )

    def members(self) -> list[Ints]:
        """Returns the rows of each population."""
        return [np.arange(first, end) for first, end in pairwise(self.edges)]


@dataclass(frozen=True)
class Sequences:
    """The loci of a data set, which share their populations, and what reading them found."""

    loci: list[Alignment]
    populations: list[str]
    format: str
    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    sex_ratio: float | None = None
    """Males per female, if the file states it."""

    def labels(self) -> dict[str, list[str]]:
        """Returns the names of each population's sequences at the first locus."""
        first = self.loci[0]
        rows = zip(self.populations, first.members(), strict=True)
        return {name: [first.labels[n] for n in members] for name, members in rows}

    def in_order(self, populations: list[str]) -> "Sequences":
        """Returns the data with only these populations, in this order."""
        return self.pooled({name: [self.populations.index(name)] for name in populations})

    def pooled(self, pools: Mapping[str, list[int]]) -> "Sequences":
        """Returns the data with new populations, each made of the old ones at the given indices."""
        loci = []
        for locus in self.loci:
            members = locus.members()
            pooled = [np.concatenate([members[n] for n in pool]) for pool in pools.values()]
            loci.append(locus.regrouped(pooled))
        return replace(self, loci=loci, populations=list(pools))


def end_to_end(loci: Sequence[Alignment]) -> Alignment:
    """Joins linked loci into one, matching their sequences by population and name.

    A sequence that a locus lacks is unknown at that locus's sites.
    """
    rows: list[list[tuple[int, str, int]]] = []  # population, name, and which of that name
    for locus in loci:
        seen = Counter[tuple[int, str]]()
        populations = np.repeat(range(locus.edges.size - 1), np.diff(locus.edges))
        rows.append([])
        for key in zip(populations.tolist(), locus.labels, strict=True):
            seen[key] += 1
            rows[-1].append((*key, seen[key]))
    places = {key: n for n, key in enumerate(sorted({key for keys in rows for key in keys}))}
    parts = [np.full((len(places), x.bases.shape[1]), UNKNOWN, dtype=np.uint8) for x in loci]
    for part, keys, locus in zip(parts, rows, loci, strict=True):
        part[[places[key] for key in keys]] = locus.bases
    roots = [each.ancestral for each in loci if each.ancestral is not None]
    return Alignment(
        "+".join(each.name for each in loci),
        [name for _, name, _ in places],
        np.searchsorted([population for population, _, _ in places], range(loci[0].edges.size)),
        np.hstack(parts),
        np.concatenate(roots) if len(roots) == len(loci) else None,
    )
