"""What is done with alleles that are not a whole number of repeats from the rest."""

from dataclasses import replace

import numpy as np

from forebear.arrays import Flags
from forebear.cautions import Caution, Code
from forebear.data.options import option, some
from forebear.markers.microsatellites import ladder
from forebear.markers.microsatellites.container import Genotypes

TREATMENTS = ("keep", "snap", "missing", "drop")
CODES = (Code.OFF_LADDER, Code.OFF_LADDER_TREATED)  # one of them, if any allele is off
_DONE = {
    "keep": "each is an allele of its own, unrounded at a fraction of a repeat, so M can exceed 1 "
    "(it is held to 1 when compared with a model that has no indels)",
    "snap": "each was moved to the nearest rung",
    "missing": "their genotypes were made untyped",
    "drop": "these loci were left out",
}


def _warning(data: Genotypes, off: Flags, treatment: str) -> Caution:
    strays = [
        f"{name} ({some([f'{size:g}' for size in ladder.distinct_alleles(sizes[own])], 5)})"
        for name, sizes, own in zip(data.loci, data.alleles, off, strict=True)
        if own.any()
    ]
    share = off.sum() / np.count_nonzero(~np.isnan(data.alleles))
    amount = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
    return Caution(
        Code.OFF_LADDER if treatment == "keep" else Code.OFF_LADDER_TREATED,
        f"alleles off the repeat ladder at {some(strays)}, {amount} of genes: {_DONE[treatment]}",
        f"try another {option('off_ladder')} to see whether it matters",
    )


def treat_off_ladder(data: Genotypes, treatment: str) -> Genotypes:
    """Applies one of the `TREATMENTS` to alleles off the ladder, and warns of what was done."""
    if not data.has_sizes:
        return data
    off = np.stack(list(map(ladder.are_off_ladder, data.alleles, data.motifs)))
    if not off.any():
        return data
    data = replace(data, warnings=[*data.warnings, _warning(data, off, treatment)])
    match treatment:
        case "snap":
            snapped = np.stack(list(map(ladder.snapped, data.alleles, data.motifs)))
            return replace(data, alleles=snapped)
        case "missing":  # the whole genotype, or its other allele would count for more than it is
            return replace(data, alleles=np.where(off.any(2, keepdims=True), np.nan, data.alleles))
        case "drop":
            return data.at_loci(np.flatnonzero(~off.any((1, 2))))
    return data
