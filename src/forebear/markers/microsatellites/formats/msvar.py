"""MSVAR: the number of loci, then for each its number of alleles, their counts and their sizes."""

import math
import re
from itertools import pairwise, takewhile

import numpy as np

from forebear.cautions import Code
from forebear.data.naming import numbered_loci
from forebear.data.options import some
from forebear.data.source import ONE_POPULATION, Source, is_whole
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_INTEGER = re.compile(r"-?[0-9]{1,7}")


def recognises(source: Source) -> bool:
    head = [row.cells for row in source.first_words[:4]]
    if len(head) < 2 or len(head[0]) > 1 or not is_whole(head[0][0] + head[1][0]):
        return False
    if len(head[1]) > 1:  # a locus on one line
        return all(map(_INTEGER.fullmatch, head[1])) and head[1][0] == f"{(len(head[1]) - 1) / 2:g}"
    if len(head) < 4 or not all(is_whole(cell.removeprefix("-")) for cell in head[2] + head[3]):
        return False
    # GENETIX, when its first locus has a number for a name.
    return not (len(head[2]) == 1 < len(head[3]) and head[3][0] == str(len(head[3]) - 1))


def _report_rest(source: Source, rest: list[tuple[int, str]]) -> None:
    """Checks the words after the last locus, which may be notes or whole unused loci.

    Any other numbers mean that a count above is wrong.
    """
    numbers = [cell for _, cell in takewhile(lambda each: _INTEGER.fullmatch(each[1]), rest)]
    position = 0
    while position < len(numbers) and int(numbers[position]) > 0:
        position += 1 + 2 * int(numbers[position])
    if position != len(numbers):
        raise source.error(
            rest[0][0], "numbers after the last locus; check the counts above, or remove them"
        )
    if numbers:
        source.warn(
            Code.LEFT_OUT,
            f"loci from line {rest[0][0]} on were left out, as in MSVAR",
            "to use them, raise the number of loci at the top",
        )


def read(source: Source) -> GenotypeDraft:
    numbers = [(row.line, cell) for row in source.words for cell in row.cells][::-1]

    def take(count: int, what: str, signed: bool = False) -> list[int]:
        if count > len(numbers):
            raise source.error(source.words[-1].line, f"{what} is lacking; check the counts above")
        taken = (numbers.pop() for _ in range(count))
        return [
            -source.count(cell[1:], line, what)
            if signed and cell.startswith("-")
            else source.count(cell, line, what)
            for line, cell in taken
        ]

    spectra = []
    for _ in range(take(1, "the number of loci")[0]):
        alleles = take(1, "a number of alleles")[0]
        ends = np.cumsum(take(alleles, "an allele's count"))
        sizes = take(alleles, "a size", signed=True)
        lowest = min([0, *sizes])
        spectra.append((ends, [size - lowest for size in sizes]))
    _report_rest(source, numbers[::-1])
    loci = numbered_loci(len(spectra))
    if twice := [loci[n] for n, (_, sizes) in enumerate(spectra) if len(set(sizes)) < len(sizes)]:
        source.warn(
            Code.LAYOUT_GUESSED, f"a size listed twice counts as one allele at {some(twice)}"
        )
    source.notes.append("the file holds allele counts, so each gene is a haploid individual")
    # Each run of genes over which no locus changes its allele becomes one record.
    bounds = sorted({0, *(int(end) for ends, _ in spectra for end in ends)})
    source.check_size(None, bounds[-1], len(loci))
    # Sizes are relative here, so 0 is a size like any other.
    columns = [
        np.array([*sizes, math.nan])[np.searchsorted(ends, bounds[1:])].tolist()
        for ends, sizes in spectra
    ]
    individuals = [
        DraftIndividual(1, "", 0, [(gene,) for gene in genes], end - first)
        for (first, end), *genes in zip(pairwise(bounds), *columns, strict=True)
    ]
    return GenotypeDraft(
        loci, [ONE_POPULATION], individuals, [1.0] * len(loci), has_individuals=False
    )
