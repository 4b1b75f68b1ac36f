"""Counts of alleles and of haplotypes: all that the likelihoods use of the data.

They are plain lists, so that they pass to a job as JSON.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

Counts = list[tuple[float, int]]  # (size in repeats, genes), by rising size


@dataclass(frozen=True)
class Haplotypes:
    """One sequence locus: its distinct sequences, and their copies in each population."""

    name: str
    group: str  # of the model's loci; empty for its own
    sequences: list[str]
    copies: list[list[int]]  # by sequence, then population
    ancestral: str | None = None
    positions: list[float] | None = None
    span: float | None = None
    has_every_site: bool = True


@dataclass(frozen=True)
class Frequencies:
    """The allele counts of every microsatellite, and the haplotypes of every sequence locus."""

    loci: list[str]
    populations: list[str]
    counts: list[list[Counts]]  # by locus, then population
    has_sizes: bool
    # For linked loci only: by population, then chromosome, its size at each locus, or None.
    haplotypes: list[list[list[float | None]]] = field(default_factory=list)
    alignments: list[Haplotypes] = field(default_factory=list)  # of the sequence loci


NO_LOCI = Frequencies([], [], [], has_sizes=False)  # for data that are not genotypes


def combined(parts: Iterable[Frequencies]) -> Frequencies:
    """Joins what each kind of marker gives. Only one kind may have allele counts."""
    parts = list(parts)
    counted = next((each for each in parts if each.loci), NO_LOCI)
    return replace(counted, alignments=[locus for each in parts for locus in each.alignments])
