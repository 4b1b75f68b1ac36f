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
from forebear.markers.microsatellites.ladder import kinds

_PRIOR = {2: 0.55, 3: 0.15, 4: 0.25, 5: 0.03, 6: 0.02}
_STRETCHES = np.linspace(0.94, 1.06, 49)
_USUAL_STRETCH = 0.03
_SIZING_ERROR = 0.22  # bases
_STRAY = 0.05
_OWN_ALLELE = 0.75  # bases from the rung
_UNCLEAR = 0.5


def looks_unbinned(alleles: Floats) -> bool:
    """Microvariants such as 9.3 are counts of repeats, far shorter than any fragment."""
    sizes = kinds(alleles)
    broken = sizes[(sizes % 1 != 0) & (sizes >= SHORTEST_FRAGMENT)]
    return broken.size >= 3 and 2 * broken.size > sizes.size


def _fit(sizes: Floats, units: dict[float, float]) -> tuple[float, float, float]:
    """The unit, the measured distance between rungs, and the place of one rung."""
    # Many genes of one allele say no more about the unit than a few do.
    points, counts = np.unique(np.round(sizes * 4) / 4, return_counts=True)
    weights, centre = np.log2(1 + counts) / 2, np.median(sizes)
    fits = []
    for unit, prior in units.items():
        spacings = unit * _STRETCHES[:, None, None]
        origins = centre + np.arange(-unit / 2, unit / 2, 0.05)[:, None]
        misses = (points - origins + spacings / 2) % spacings - spacings / 2
        near = np.exp(-0.5 * (misses / _SIZING_ERROR) ** 2) / (_SIZING_ERROR * np.sqrt(2 * np.pi))
        scores = np.log((1 - _STRAY) * unit * near + _STRAY) @ weights + np.log(prior)
        scores -= 0.5 * ((_STRETCHES[:, None] - 1) / _USUAL_STRETCH) ** 2
        stretch, origin = np.unravel_index(scores.argmax(), scores.shape)
        fits.append((scores.max(), unit, spacings[stretch, 0, 0], origins[origin, 0]))
    return max(fits)[1:]


def _binned(alleles: Floats, unit: float | None) -> tuple[Floats, int]:
    """Also how many genes lie between bins."""
    units: dict[float, float] = {unit: 1.0} if unit else dict(_PRIOR.items())
    unit, spacing, origin = _fit(alleles[~np.isnan(alleles)], units)
    rungs = np.round((alleles - origin) / spacing)
    misses = alleles - origin - rungs * spacing
    shifts = np.where(np.abs(misses) < _OWN_ALLELE, 0, np.round(misses))
    unclear = int(np.count_nonzero(np.abs(misses - shifts) > _UNCLEAR))
    return np.round(origin) + rungs * unit + shifts, unclear


def bin_sizes(source: Source, alleles: Floats, loci: list[str]) -> None:
    """In place, if asked to. Raw sizes are refused otherwise: each would count as an allele."""
    asked, motif = source.options.bin, source.options.motif
    if asked is None and (
        raw := [n for n, a in zip(loci, alleles, strict=True) if looks_unbinned(a)]
    ):
        raise source.error(
            None,
            f"sizes look unbinned at {some(raw)}: they are raw fragment lengths, not alleles; "
            f"bin them in your genotyping software or with {option('bin')}",
        )
    if not asked:
        return
    unclear = []
    for name, locus in zip(loci, alleles, strict=True):
        if (kinds(locus) % 1).any():
            unit = motif.get(name) if isinstance(motif, dict) else motif
            locus[...], between = _binned(locus, None if isinstance(unit, str) else unit)
            unclear += [f"{name} ({between})"] * bool(between)
    source.notes.append("raw sizes were binned on the ladder that fits each locus best (--bin)")
    if unclear:
        source.warn(
            Code.UNCLEAR_BINS,
            f"genes lay over half a base from their bin at {some(unclear)}",
            "look at their traces",
        )
