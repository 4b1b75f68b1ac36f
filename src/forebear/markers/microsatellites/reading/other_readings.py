"""Other ways to read one file, wherever a guess about it could change an answer."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Flags, Floats
from forebear.data.options import ReadOptions, some
from forebear.errors import ForebearError
from forebear.markers.microsatellites import ladder
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.repeat_units import judge_units
from forebear.markers.microsatellites.reading.sizes import SURE

UNITS, STRAYS = "other repeat units", "other treatments of stray alleles"
_LONGEST_UNIT = 6
_RARE, _FAR = 0.01, 3  # a stray has at most this frequency, and so many repeats to any other allele
_OFF_LADDER = {
    "keep": "alleles off the ladder kept apart",
    "snap": "alleles off the ladder moved to the nearest rung",
    "missing": "alleles off the ladder left out",
}


class Reading(NamedTuple):
    """The genotypes as read another way, with what was varied and how, in words."""

    varied: str
    variation: str
    data: Genotypes


def _far_and_rare(alleles: Floats, motif: float) -> Flags:
    """Flags the genes of one locus whose allele is rare, and far from every common one."""
    sizes, counts = np.unique(alleles[~np.isnan(alleles)], return_counts=True)
    is_rare = counts <= max(_RARE * counts.sum(), 1)
    if is_rare.all():
        return np.zeros(alleles.shape, dtype=bool)
    gaps = np.abs(sizes[:, None] - sizes[~is_rare]).min(1)
    return np.isin(alleles, sizes[gaps >= _FAR * motif])


def _changes(kept: Genotypes) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Yields what is varied, how, and the options that do it, for each doubt about the file.

    `kept` has its alleles as they were written.
    """
    units = dict(zip(kept.loci, kept.motifs.tolist(), strict=True))
    rivals = zip(kept.loci, judge_units(kept.alleles).rivals, strict=True)
    if doubtful := {k: v for k, v in rivals if kept.unit_sureness.get(k, 1) < SURE}:
        listed = some([f"{unit} at {locus}" for locus, unit in doubtful.items()], 3)
        yield UNITS, f"the next likeliest repeat unit ({listed})", {"motif": units | doubtful}
    divisors = dict(zip(kept.loci, map(ladder.common_divisor, kept.alleles), strict=True))
    # A unit of one base would count every stray as a rung, which no laboratory would accept.
    longer = {name: unit for name, unit in divisors.items() if units[name] < unit <= _LONGEST_UNIT}
    if longer:
        listed = some([f"{unit} at {locus}" for locus, unit in longer.items()], 3)
        yield UNITS, f"the longest repeat unit that fits ({listed})", {"motif": units | longer}
    yield UNITS, "DYS389I taken from DYS389II", {"subtract_dys389": True}
    for treatment, words in _OFF_LADDER.items():
        yield STRAYS, words, {"off_ladder": treatment}


def _is_same(one: Genotypes, other: Genotypes) -> bool:
    return np.array_equal(one.repeats(), other.repeats(), equal_nan=True)


def other_readings(path: Path, options: ReadOptions, usual: Genotypes) -> list[Reading]:
    """Reads the file in other ways, and returns those unlike the `usual` one and each other."""
    if not usual.has_sizes:
        return []
    found = []
    as_written = read_genotypes(path, replace(options, off_ladder="keep"))
    for varied, variation, changes in _changes(as_written):
        try:
            data = read_genotypes(path, replace(options, **changes))
        except ForebearError:  # the change does not apply to this file
            continue
        found.append(Reading(varied, variation, data))
    strays = np.stack(list(map(_far_and_rare, usual.alleles, usual.motifs)))
    without = replace(usual, alleles=np.where(strays.any(2, keepdims=True), np.nan, usual.alleles))
    found.append(Reading(STRAYS, "rare alleles far from all others left out", without))
    return [
        each
        for at, each in enumerate(found)
        if not any(_is_same(each.data, other) for other in (usual, *(x.data for x in found[:at])))
    ]
