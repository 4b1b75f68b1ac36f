"""MSVAR: the number of loci, then for each its number of alleles, their counts and their sizes."""

import math
from itertools import pairwise

import numpy as np

from forebear.genotypes.container import numbered_loci
from forebear.genotypes.options import some
from forebear.genotypes.readers.source import (
    ONE_POPULATION,
    Draft,
    Individual,
    Source,
    is_whole,
)

_MOST_RUNS = 10**7


def recognises(source: Source) -> bool:
    rows = source.words
    return (
        len(rows) > 3
        and len(rows[0].cells) == len(rows[1].cells) == 1
        and all(is_whole(cell) for row in rows[:4] for cell in row.cells)
    )


def read(source: Source) -> Draft:
    numbers = [(row.line, cell) for row in source.words for cell in row.cells][::-1]

    def take(count: int, what: str) -> list[int]:
        if count > len(numbers):
            raise source.error(source.words[-1].line, f"{what} is lacking; check the counts above")
        taken = (numbers.pop() for _ in range(count))
        return [source.count(cell, line, what) for line, cell in taken]

    spectra = []
    for _ in range(take(1, "the number of loci")[0]):
        alleles = take(1, "a number of alleles")[0]
        spectra.append((np.cumsum(take(alleles, "an allele's count")), take(alleles, "a size")))
    if numbers:
        raise source.error(numbers[-1][0], "numbers after the last locus; check the counts above")
    loci = numbered_loci(len(spectra))
    if twice := [
        n for n, (_, sizes) in zip(loci, spectra, strict=True) if len(set(sizes)) < len(sizes)
    ]:
        source.warnings.append(f"a size listed twice counts as one allele at {some(twice)}")
    source.notes.append("the file holds allele counts, so each gene is a haploid individual")
    bounds = sorted({0, *(int(end) for ends, _ in spectra for end in ends)})
    if len(bounds) * len(loci) > _MOST_RUNS:
        raise source.error(None, "too many loci and alleles to hold; split the file")
    individuals = []
    for first, end in pairwise(bounds):
        # Sizes are relative here, so 0 is a size like any other.
        genes = [[*sizes, math.nan][np.searchsorted(ends, end)] for ends, sizes in spectra]
        individuals.append(Individual(1, "", 0, [(gene,) for gene in genes], end - first))
    return Draft(loci, [ONE_POPULATION], individuals, [1.0] * len(loci), has_individuals=False)
