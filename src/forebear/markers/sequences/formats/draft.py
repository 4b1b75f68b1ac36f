"""What every reader of alignments gives back."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from forebear.data.inheritance import Inheritance
from forebear.data.source import ONE_POPULATION, Source

COMMENT_MARKS = ("#", ";")


class Entry(NamedTuple):
    """One sequence as the file gives it, in letters, and how many gene copies it stands for."""

    line: int | None
    name: str
    text: str
    population: str = ONE_POPULATION
    copies: int = 1
    description: str = ""  # what follows its name, in FASTA


@dataclass
class DraftLocus:
    """One locus as the file gives it, before anything is checked or chosen."""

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
class AlignmentDraft:
    """All that a reader found in a file. The steps in `reading/` change it in place."""

    loci: list[DraftLocus]
    names_may_repeat: bool = False
    parts: dict[str, list[int]] = field(default_factory=dict)  # named sites of its one locus
    is_counted: bool = False  # the file has every gene that was sampled, or says how many have each
    carriers: dict[str, list[str]] = field(default_factory=dict)  # the individuals, by haplotype
    sex_ratio: float | None = None  # males per female

    def names(self) -> list[str]:
        """Returns the name of each sequence once, in the order of the file."""
        return list(dict.fromkeys(each.name for locus in self.loci for each in locus.entries))


def uncommented(source: Source) -> list[tuple[int, str]]:
    """Returns the numbered lines that hold anything but a comment."""
    return [(number, line) for number, line in source.lines if not line.startswith(COMMENT_MARKS)]


def distinct(names: list[str], unnamed: str) -> list[str]:
    """Returns the names, with its position added to any that is repeated or empty.

    A name is all that tells two samples or loci apart from here on. `unnamed` replaces an empty
    one.
    """
    counts = Counter(names)
    return [x if x and counts[x] == 1 else f"{x or unnamed}_{n}" for n, x in enumerate(names, 1)]


def first_lines(source: Source) -> dict[str, int]:
    """Returns the first line that each word begins, as Biopython gives no line numbers."""
    words = ((number, re.match(r"""[>\s'"]*([^\s'"]*)""", line)) for number, line in source.lines)
    return {found[1]: number for number, found in reversed(list(words)) if found}


def blanked(found: re.Match[str]) -> str:
    """Returns the blank that replaces a comment, so that later lines keep their numbers."""
    return " " + "\n" * found[0].count("\n")
