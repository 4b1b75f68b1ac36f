"""Migration from Fst and Rst, as a yardstick for the likelihood.

On d equal islands with rare mutation, F / (1 − F) = (d − 1) / (d γ). Intervals come from
resampling loci. Genes are taken as independent, as in the likelihood.

That is Wright's (1931) island model, corrected for the number of islands. F is Fst, from the
identity of alleles, or Rst, from their sizes. Shapes: variance components are (2, locus).
"""

import numpy as np

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.data.frequencies import Frequencies
from forebear.errors import ForebearError
from forebear.markers.microsatellites.statistics.formulas import variance_components
from forebear.markers.microsatellites.statistics.tally import tally
from forebear.posterior.point_estimates import Interval, PointEstimates
from forebear.random.streams import numpy_generator

_RESAMPLES = 5000
_LARGEST = 1e4  # stands for no differentiation at all
_FEW_LOCI = 10
_UNDIFFERENTIATED = Caution(
    Code.UNBOUNDED, "there is no sign of differentiation, so γ has no upper limit"
)
_TOO_NARROW = Caution(
    Code.SMALL_SAMPLE, f"with under {_FEW_LOCI} loci, resampling them gives too narrow an interval"
)


def _components(data: Frequencies, by_size: bool) -> Floats:
    """Returns two rows by locus: the variance among populations, and the total variance."""
    parts = []
    for locus in data.counts:
        genes = [[size for size, count in counts for _ in range(count)] for counts in locus]
        alleles = np.array([size for each in genes for size in each], dtype=np.float64)
        sums = tally(alleles.reshape(1, -1, 1), np.cumsum([0, *map(len, genes)]))
        with np.errstate(divide="ignore", invalid="ignore"):
            found = variance_components(sums, 1, np.arange(len(locus))[None], by_size)
        parts.append([each.item() for each in found])
    return np.array(parts).T


def migration_from_moments(data: Frequencies, seed: int) -> PointEstimates:
    """Estimates the scaled migration rate γ from Fst, and from Rst if alleles have sizes."""
    demes = len(data.populations)
    rng = numpy_generator(seed, "moments")
    parameters: dict[str, Interval] = {}
    statistics = ("fst", "rst") if data.has_sizes else ("fst",)
    for name in statistics:
        among, total = _components(data, name == "rst")
        among, total = among[total > 0], total[total > 0]
        if not total.size:
            raise ForebearError("this needs a polymorphic locus typed in two populations or more")
        resampled = rng.multinomial(total.size, [1 / total.size] * total.size, _RESAMPLES)
        counts = np.vstack([np.ones(total.size), resampled])
        ratios = (counts @ among / (counts @ total)).clip(1 / _LARGEST, 1)
        gammas = (demes - 1) / demes * (1 / ratios - 1)
        lower, upper = np.quantile(gammas[1:], [0.025, 0.975]).tolist()
        is_unbounded = np.quantile(ratios, 0.025) <= 1 / _LARGEST
        parameters[f"gamma_{name}"] = {
            "estimate": float(gammas[0]),
            "lower": lower,
            "upper": upper,
            "warnings": [_UNDIFFERENTIATED] if is_unbounded else [],
        }
    warnings = [_TOO_NARROW] if len(data.loci) < _FEW_LOCI else []
    return {"parameters": parameters, "warnings": warnings}
