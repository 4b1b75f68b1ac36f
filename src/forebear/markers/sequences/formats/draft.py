"""What every reader of alignments gives back."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from forebear.data.inheritance import Inheritance
from forebear.data.source import ONE_POPULATION, Source

COMMENT_MARKS = ("#", ";")


class Entry(NamedTuple):
    line: int | None
    name: str
    text: str
    population: str = ONE_POPULATION
    copies: int = 1
    description: str = ""  # what follows its name, in FASTA


@dataclass
class DraftLocus:
    name: str
    entries: list[Entry]
    length: int | None = None  # if the file announces it
    has_every_site: bool = True
    whole_length: int | None = None  # of the sequences, if the file states it and has fewer sites
    is_binary: bool = False  # 0 and 1 in place of bases
    is_rooted: bool = False  # and 0 is ancestral
    positions: list[float] | None = None
    span: float | None = None
    inheritance: Inheritance | None = None


@dataclass
class Draft:
    loci: list[DraftLocus]
    names_may_repeat: bool = False
    parts: dict[str, list[int]] = field(default_factory=dict)  # named sites of its one locus
    is_counted: bool = False  # the file has every gene that was sampled, or says how many have each
    carriers: dict[str, list[str]] = field(default_factory=dict)  # the individuals, by haplotype
    sex_ratio: float | None = None


def uncommented(source: Source) -> list[tuple[int, str]]:
    return [(number, line) for number, line in source.lines if not line.startswith(COMMENT_MARKS)]


def distinct(names: list[str], unnamed: str) -> list[str]:
    """A name is all that tells two samples or loci apart from here on."""
    counts = Counter(names)
    return [x if x and counts[x] == 1 else f"{x or unnamed}_{n}" for n, x in enumerate(names, 1)]


def first_lines(source: Source) -> dict[str, int]:
    """By first word, since the libraries do not say where a sequence was."""
    words = ((number, re.match(r"""[>\s'"]*([^\s'"]*)""", line)) for number, line in source.lines)
    return {found[1]: number for number, found in reversed(list(words)) if found}


def blanked(found: re.Match[str]) -> str:
    """What stands in for a comment, so that later lines keep their numbers."""
    return " " + "\n" * found[0].count("\n")
