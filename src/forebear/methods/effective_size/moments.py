"""Effective size from the change of allele frequencies between two samples, by moments.

In t generations the standardized variance F grows by about t / (2 Ne), and sampling adds
1 / (2 S) for each sample. Under plan I the samples come from N adults, the breeders among them,
which takes 1 / N away (Waples 1989). With frequencies x and y, their mean z, and K alleles:

    nei-tajima   Fc = Σ (x − y)² / (z − x y) / K          Nei and Tajima 1981
    pollak       Fk = Σ (x − y)² / z / (K − 1)            Pollak 1983
    jorde-ryman  Fs = Σ (x − y)² / Σ z (1 − z)            Jorde and Ryman 2007
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.methods.effective_size.findings import SizeEstimate
from forebear.methods.effective_size.jackknife import jackknife_variance, limits
from forebear.methods.effective_size.settings import EffectiveSize

METHODS = ("nei-tajima", "pollak", "jorde-ryman")
_MUCH_DRIFT = 0.1
_TIE = 1e-9
_SATURATED = Caution(
    Code.MODEL_MATTERS, "F levels off after so much drift, so this is biased", "use the likelihood"
)


def _pooled(counts: Floats, min_frequency: float) -> Floats:
    """Returns a locus's frequencies, (sample, allele), with the rare alleles pooled as one."""
    frequencies = counts / counts.sum(1, keepdims=True)
    rare = frequencies.mean(0) < min_frequency - _TIE
    pooled = np.column_stack([frequencies[:, ~rare], frequencies[:, rare].sum(1)])
    return pooled[:, pooled.any(0)]


def _terms(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """Returns a locus's share in the numerator and the denominator of each method's F."""
    squares, mean = (x - y) ** 2, (x + y) / 2
    return [
        ((squares / (mean - x * y)).sum(), x.size),
        ((squares / mean).sum(), x.size - 1),
        (squares.sum(), (mean * (1 - mean)).sum()),
    ]


def _by_drift(method: str, f: float, sampling: Floats, census: float) -> float:
    """Returns the part of F that is from drift. `sampling` holds each sample's mean 1 / (2 S).

    With e = 1 / (2 S_x) + 1 / (2 S_y) − 1 / N, that is F − e. For Jorde and Ryman's it is (F (1 − e
    / 4) − e) / ((1 + F / 4) (1 − 1 / (2 S_y))).
    """
    noise = float(sampling.sum() - 1 / census)
    if method != "jorde-ryman":
        return f - noise
    return (f * (1 - noise / 4) - noise) / ((1 + f / 4) * (1 - float(sampling[1])))


def from_moments(
    counts: Sequence[Floats], gap: float, population: str, settings: EffectiveSize
) -> Iterator[SizeEstimate]:
    """Yields each method's estimate, or nothing if under two loci vary.

    Args:
        counts: For each locus, gene copies by (2 samples, allele).
        gap: The generations between the samples.
    """
    typed = [each for each in counts if each.any(1).all()]
    pooled = [(_pooled(each, settings.min_frequency), each.sum(1)) for each in typed]
    varying = [(frequencies, genes) for frequencies, genes in pooled if frequencies.shape[1] > 1]
    if len(varying) < 2:
        return
    terms = np.array([_terms(*frequencies) for frequencies, _ in varying])
    independent = sum(frequencies.shape[1] - 1 for frequencies, _ in varying)
    inverse_genes = 1 / np.array([genes for _, genes in varying])
    for method, (above, below) in zip(METHODS, terms.transpose(1, 2, 0), strict=True):
        f = float(above.sum() / below.sum())
        sampling = below @ inverse_genes / below.sum()
        variance = jackknife_variance((above.sum() - above) / (below.sum() - below))
        drifts = [
            _by_drift(method, each, sampling, settings.census or math.inf)
            for each in (f, *limits(f, variance, independent))
        ]
        estimate, lower, upper = (gap / (2 * each) if each > 0 else math.inf for each in drifts)
        yield SizeEstimate(
            population=population,
            method=method,
            estimate=estimate,
            lower=lower,
            upper=upper,
            individuals=float(1 / sampling.sum()),
            comparisons=independent,
            f=f,
            f_drift=drifts[0],
            warnings=[_SATURATED] if drifts[0] > _MUCH_DRIFT else [],
        )
