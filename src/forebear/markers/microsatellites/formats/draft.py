"""What the reader of any format of genotypes gives back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from forebear.data.inheritance import Inheritance
from forebear.data.source import Genotype


class Individual(NamedTuple):
    line: int
    name: str
    population: int
    genotypes: list[Genotype]  # per locus, an entry for each copy
    copies: int = 1  # how many individuals the record stands for


@dataclass
class Draft:
    loci: list[str]
    populations: list[str]
    individuals: list[Individual]
    motifs: list[float] | None = None  # where the file states them
    has_individuals: bool = True
    # Other names by which options and studies may choose a population, by its position.
    aliases: list[str] | None = None
    merge_populations: bool = False  # whether a repeated name usually means one population
    inheritance: dict[int, Inheritance] = field(default_factory=dict)  # by a locus's position
    sex_ratio: float | None = None
    has_labels: bool = False  # each row names its population, so NA there means unknown
