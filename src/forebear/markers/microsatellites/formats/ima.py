"""IMa: the populations and their tree, then each locus with a line for each sampled gene.

Stepwise loci are read here. Genes are not paired into individuals, and their sizes are in repeats.
"""

import math
import re
from itertools import zip_longest
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.inheritance import Inheritance
from forebear.data.options import some
from forebear.data.source import Genotype, Source, is_whole
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

# A name, a sample size for each population, a length, the mutation model, the inheritance scalar.
# IMa goes by the model's first letter, in either case, so HKY is H and IS is I.
_LOCUS = re.compile(
    r"(\S+)((?:\s+[0-9]+){2,})\s+([IHSJ])[A-Z]{0,3}([0-9]?)(?:\s+([0-9.,]+))?(\s.*)?",
    re.IGNORECASE,
)
_NAME_WIDTH = 10
_SCALARS: dict[float, Inheritance] = {0.75: "x", 0.25: "y"}


class Block(NamedTuple):
    """One locus of an IMa file: what its heading says, and its numbered lines of genes."""

    name: str
    sizes: list[int]  # by population
    length: int
    model: str  # the first letter of its mutation model
    linked: int  # how many microsatellites it holds
    scalar: float  # of inheritance: its gene copies, relative to an autosomal locus's
    lines: list[tuple[int, str]]


def _lines(source: Source) -> list[tuple[int, str]]:
    return [(number, line) for number, line in source.lines if not line.startswith("#")]


def _first_locus(lines: list[tuple[int, str]]) -> int | None:
    """Returns the position of the first locus's heading, which follows the number of loci."""
    found = (n for n in range(2, min(len(lines), 7)) if _LOCUS.fullmatch(lines[n][1]))
    return next((n for n in found if is_whole(lines[n - 1][1].split()[0])), None)


def recognises(source: Source) -> bool:
    return _first_locus(_lines(source)) is not None


def kinds(source: Source) -> set[str]:
    """Returns the letters of the mutation models of the file's loci."""
    return {head[3].upper() for _, line in _lines(source)[2:] if (head := _LOCUS.fullmatch(line))}


def _repeats(source: Source, number: int, line: str, count: int, locus: str) -> list[Genotype]:
    """Parses one gene's line into its sizes at `count` linked microsatellites.

    A name has ten columns, and may touch the first number.
    """
    words = line.split()
    cells = words[1:] if len(words[0]) <= _NAME_WIDTH else line[_NAME_WIDTH:].split()
    if len(cells) > count and len(line[_NAME_WIDTH:].split()) == count:
        cells = line[_NAME_WIDTH:].split()
    source.check_width(number, len(cells), count, "numbers of repeats")
    return [source.genotype([cell], number, locus) for cell in cells]


def blocks(source: Source) -> tuple[list[Block], list[str]]:
    """Returns the announced loci, of every kind, and the names of the populations."""
    lines = _lines(source)
    if not (at := _first_locus(lines)):
        raise source.error(
            None,
            "no locus follows the number of loci; begin each locus with a line such as "
            "`name 20 20 1 S 1`",
        )
    announced = source.count(lines[at - 1][1].split()[0], lines[at - 1][0], "the number of loci")
    above = [line.split() for _, line in lines[: at - 1] if not line.startswith("(")]
    found = []
    for _ in range(announced):
        if at >= len(lines) or not (head := _LOCUS.fullmatch(lines[at][1])):
            raise source.error(
                lines[min(at, len(lines) - 1)][0],
                "a locus should begin here; check the number of loci, and the sample sizes above",
            )
        number, name = lines[at][0], head[1]
        *sizes, length = (source.count(cell, number, "a sample size") for cell in head[2].split())
        own = lines[at + 1 : at + 1 + sum(sizes)]
        at += 1 + sum(sizes)
        source.check_announced(number, sum(sizes), len(own), "genes")
        written = (head[5] or "").replace(",", ".")
        scalar = float(written) if written.count(".") < 2 and written.strip(".") else 1.0
        linked = int(head[4] or 1) or 1
        found.append(Block(name, sizes, length, head[3].upper(), linked, scalar, own))
    if len(counts := {len(each.sizes) for each in found}) > 1:
        raise source.error(None, "give every locus a sample size for each population")
    count = max(counts, default=0)
    return found, next((words for words in above[::-1] if len(words) == count), [""] * count)


def report_unread(source: Source, found: list[Block]) -> None:
    """Tells the user of comments, the ends of headings, and lines after the announced loci.

    IMa stops at the announced numbers too, and some files count on that.
    """
    source.report_comments("#")
    heads = filter(None, (_LOCUS.fullmatch(line) for _, line in _lines(source)))
    if rated := [head[1] for head in heads if head[6]]:
        source.notes.append(
            f"what ends the headings of {some(rated)}, such as a mutation rate, was not used"
        )
    last = max((number for block in found for number, _ in block.lines), default=0)
    if unread := [number for number, line in source.lines if number > last and line[0] != "#"]:
        source.warn(
            Code.LEFT_OUT,
            f"nothing was read from line {unread[0]} on, as the announced loci end above it",
            "check the number of loci, and the last one's sample sizes",
        )


def read(source: Source) -> GenotypeDraft:
    found, populations = blocks(source)
    report_unread(source, found)
    stepwise = [each for each in found if each.model == "S"]
    genes: list[tuple[str, list[list[Genotype]]]] = []  # by locus, then population
    for name, sizes, _, _, linked, _, own in stepwise:
        rows = iter([_repeats(source, *each, linked, name) for each in own])
        by_population = [[next(rows) for _ in range(size)] for size in sizes]
        for k in range(linked):
            label = f"{name}_{k + 1}" if linked > 1 else name
            genes.append((label, [[row[k] for row in each] for each in by_population]))
        if linked > 1:
            source.warn(
                Code.LINKAGE, f"the {linked} linked microsatellites of {name} are read as loci"
            )
    if not genes:
        raise source.error(None, "it announces no locus; correct the number of loci")
    if sequences := [each.name for each in found if each.model != "S"]:
        source.warn(Code.SEQUENCES_LEFT_OUT, f"sequence loci were left out: {some(sequences)}")
    scalars = {each.scalar for each in stepwise}
    if len(scalars) > 1:
        source.warn(
            Code.NOT_AUTOSOMAL, "loci differ in their inheritance scalars, which are not used"
        )
    individuals = []
    for population in range(len(populations)):
        by_locus = (each[population] for _, each in genes)
        for genotypes in zip_longest(*by_locus, fillvalue=(math.nan,)):
            individuals.append(DraftIndividual(1, "", population, list(genotypes)))
    source.notes.append("the file lists genes, so each is a haploid individual")
    loci = [name for name, _ in genes]
    kind = _SCALARS.get(stepwise[0].scalar) if len(scalars) == 1 else None
    inheritance = dict.fromkeys(range(len(loci)), kind) if kind else {}
    motifs = [1.0] * len(loci)
    return GenotypeDraft(
        loci, populations, individuals, motifs, has_individuals=False, inheritance=inheritance
    )
