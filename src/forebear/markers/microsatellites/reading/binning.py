"""Raw fragment sizes, such as 120.37, turned into alleles.

A capillary measures a repeat of two bases as anything from 1.9 to 2.1, so rounding splits alleles.
Instead the unit, its measured length and the ladder's offset are fitted together by maximum
likelihood, as Idury and Cardon (1997) do by least squares.
"""

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import SHORTEST_FRAGMENT, Source
from forebear.markers.microsatellites.ladder import distinct_alleles

_UNIT_PRIOR: dict[float, float] = {2: 0.55, 3: 0.15, 4: 0.25, 5: 0.03, 6: 0.02}
_STRETCHES = np.linspace(0.94, 1.06, 49)  # a repeat's measured length over its true length
_STRETCH_SD = 0.03
_SIZING_ERROR = 0.22  # a standard deviation, in bases
_STRAY = 0.05  # the share of sizes that lie anywhere, whatever the ladder
_OWN_ALLELE = 0.75  # a size so many bases from its rung is an allele off the ladder
_UNCLEAR = 0.5  # bases from its bin


def looks_unbinned(alleles: Floats) -> bool:
    """True if most of a locus's distinct sizes are fragment lengths with a fraction.

    Microvariants such as 9.3 are counts of repeats, far shorter than any fragment.
    """
    sizes = distinct_alleles(alleles)
    fractional = sizes[(sizes % 1 != 0) & (sizes >= SHORTEST_FRAGMENT)]
    return fractional.size >= 3 and 2 * fractional.size > sizes.size


def _fit(sizes: Floats, units: dict[float, float]) -> tuple[float, float, float]:
    """Returns the likeliest unit, measured distance between rungs, and place of one rung.

    `units` has the prior probability of each unit. All lengths are in bases.
    """
    # Many genes of one allele say no more about the unit than a few do.
    points, counts = np.unique(np.round(sizes * 4) / 4, return_counts=True)
    weights = np.log2(1 + counts) / 2
    centre = np.median(sizes)
    fits = []
    for unit, prior in units.items():
        spacings = unit * _STRETCHES[:, None, None]
        origins = centre + np.arange(-unit / 2, unit / 2, 0.05)[:, None]
        misses = (points - origins + spacings / 2) % spacings - spacings / 2
        near = np.exp(-0.5 * (misses / _SIZING_ERROR) ** 2) / (_SIZING_ERROR * np.sqrt(2 * np.pi))
        scores = np.log((1 - _STRAY) * unit * near + _STRAY) @ weights + np.log(prior)
        scores -= 0.5 * ((_STRETCHES[:, None] - 1) / _STRETCH_SD) ** 2
        stretch, origin = np.unravel_index(scores.argmax(), scores.shape)
        fits.append((scores.max(), unit, spacings[stretch, 0, 0], origins[origin, 0]))
    return max(fits)[1:]


def _binned(alleles: Floats, unit: float | None) -> tuple[Floats, int]:
    """Returns one locus's sizes in bins, and the number of genes that lie between bins."""
    unit, spacing, origin = _fit(alleles[~np.isnan(alleles)], {unit: 1.0} if unit else _UNIT_PRIOR)
    rungs = np.round((alleles - origin) / spacing)
    misses = alleles - origin - rungs * spacing
    shifts = np.where(np.abs(misses) < _OWN_ALLELE, 0, np.round(misses))
    unclear = int(np.count_nonzero(np.abs(misses - shifts) > _UNCLEAR))
    return np.round(origin) + rungs * unit + shifts, unclear


def bin_sizes(source: Source, alleles: Floats, loci: list[str]) -> None:
    """Bins raw sizes in place, if --bin asks for that. `alleles` is (locus, individual, copy).

    Unless the option is set either way, raw sizes are refused: each would count as an allele.
    """
    asked, motif = source.options.bin, source.options.motif
    by_locus = list(zip(loci, alleles, strict=True))
    if asked is None and (raw := [name for name, locus in by_locus if looks_unbinned(locus)]):
        raise source.error(
            None,
            f"sizes look unbinned at {some(raw)}: they are raw fragment lengths, not alleles; "
            f"bin them in your genotyping software or with {option('bin')}",
        )
    if not asked:
        return
    unclear = []
    for name, locus in by_locus:
        if (distinct_alleles(locus) % 1).any():
            unit = motif.get(name) if isinstance(motif, dict) else motif
            locus[...], between = _binned(locus, None if isinstance(unit, str) else unit)
            if between:
                unclear.append(f"{name} ({between})")
    source.notes.append("raw sizes were binned on the ladder that fits each locus best (--bin)")
    if unclear:
        message = f"genes lay over half a base from their bin at {some(unclear)}"
        source.warn(Code.UNCLEAR_BINS, message, "look at their traces")
