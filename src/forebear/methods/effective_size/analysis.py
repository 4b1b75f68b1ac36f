"""Every estimate that a data set allows, and what to beware of in each."""

import math
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.data.options import ReadOptions, some
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes, allele_codes
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.sizes import apart_from_sizes
from forebear.meter import METER
from forebear.methods.effective_size.findings import NeFindings, SizeEstimate
from forebear.methods.effective_size.settings import FEWEST_INDIVIDUALS, EffectiveSize, autosomal
from forebear.methods.shared.genotypes import Unfit, refusing
from forebear.settings.base import flag_or_key
from forebear.settings.faults import from_options

_SMALL_SAMPLE = 20
_NOTABLE_FIS, _NOTABLE_Z = 0.05, 3
_FEW_GENERATIONS = 5
_FEW_INDIVIDUALS = Caution(
    Code.SMALL_SAMPLE,
    f"with under {_SMALL_SAMPLE} individuals, a small error in the correction for sampling moves "
    "the estimate far",
)
_BRIEF_SPAN = Caution(
    Code.MODEL_MATTERS,
    f"the samples span under {_FEW_GENERATIONS} generations; if generations overlap, "
    "differences between age classes then bias these estimates",
)
_NO_LOWER_LIMIT = Caution(
    Code.UNBOUNDED,
    "the data vary less than sampling alone would make them, so even the lower limit is infinite",
    "look for individuals that are in the data twice",
)


def _counts(genes: Ints, alleles: int) -> Floats:
    return np.bincount(genes[genes >= 0], minlength=alleles).astype(float)


def _mixture_warning(genotypes: Ints) -> list[Caution]:
    """Warns if a sample lacks heterozygotes, as a mixture of populations does.

    A mixture has disequilibrium that is not from drift. The standard error of Fis is taken as
    1 / √(Σ individuals × (effective alleles − 1)), summed over loci.
    """
    observed = expected = information = 0.0
    for locus in genotypes:
        counts = _counts(locus, 1)
        typed = locus[locus[:, 0] >= 0]
        if np.count_nonzero(counts) > 1:
            genes = counts.sum()
            observed += np.count_nonzero(typed[:, 0] != typed[:, 1])
            expected += len(typed) * (1 - counts @ (counts - 1) / (genes * (genes - 1)))
            information += len(typed) * (genes**2 / (counts @ counts) - 1)
    fis = 1 - observed / expected
    if fis < max(_NOTABLE_FIS, _NOTABLE_Z / math.sqrt(information)):
        return []
    cure = "if the sample mixes populations, this is too small, so see forebear check"
    return [Caution(Code.HETEROZYGOTE_DEFICIT, f"heterozygotes are lacking (Fis {fis:.2f})", cure)]


def _by_disequilibrium(data: Genotypes, codes: Ints, settings: EffectiveSize) -> NeFindings:
    """Estimates each population's size alone. `codes` is (locus, individual, 2), of alleles."""
    from forebear.methods.effective_size.disequilibrium import from_disequilibrium  # loads numba

    METER.expect(codes.shape[1] * math.comb(len(codes), 2))
    estimates, left_out = [], []
    for name, members in data.members().items():
        genotypes = np.ascontiguousarray(codes[:, members])
        if found := from_disequilibrium(genotypes, name, settings):
            found.warnings += _mixture_warning(genotypes)
            if found.individuals < _SMALL_SAMPLE:
                found.warnings.append(_FEW_INDIVIDUALS)
            estimates.append(found)
        else:
            left_out.append(name)
    lack = f"no two loci vary among {FEWEST_INDIVIDUALS} individuals typed at both"
    if not estimates:
        raise Unfit(f"{lack}; type more loci, or lower {flag_or_key('min_frequency')}")
    warning = Caution(Code.NOT_ESTIMATED, f"{some(left_out)}: no estimate, as {lack}")
    return NeFindings(estimates, profile=[], warnings=[warning] if left_out else [])


def _by_drift(data: Genotypes, codes: Ints, settings: EffectiveSize) -> NeFindings:
    """Estimates the size of one population that was sampled at several times.

    The likelihood takes all the samples. The moments take the first with the last, and each with
    the next.
    """
    from forebear.methods.effective_size.likelihood import from_likelihood
    from forebear.methods.effective_size.moments import from_moments

    times, names = settings.generations or [], data.populations
    by_locus = (
        np.stack([_counts(locus[a:b], locus.max() + 1) for a, b in pairwise(data.edges)])
        for locus in codes
    )
    counts = [each for each in by_locus if each.shape[1] > 1 and each.any(1).sum() > 1]
    if len(counts) < 2:
        raise Unfit("under two loci vary and are typed in two samples; give data with more")

    def label(first: int, last: int) -> str:
        return f"{names[first]} to {names[last]}"

    def dated(estimate: SizeEstimate, first: int, last: int) -> SizeEstimate:
        span = f"{times[first]:g} to {times[last]:g}"
        estimate.refers_to = f"the harmonic mean over generations {span}"
        return estimate

    whole, profile = from_likelihood(counts, times, label(0, -1), settings.census)
    estimates = [dated(whole, 0, -1)]
    for first, last in dict.fromkeys([(0, len(times) - 1), *pairwise(range(len(times)))]):
        pair = [each[[first, last]] for each in counts]
        found = from_moments(pair, times[last] - times[first], label(first, last), settings)
        estimates += [dated(each, first, last) for each in found]
    is_brief = times[-1] - times[0] < _FEW_GENERATIONS
    return NeFindings(estimates, profile, [_BRIEF_SPAN] if is_brief else [])


def estimate_sizes(data: Genotypes, settings: EffectiveSize) -> NeFindings:
    """Estimates recent effective size from the autosomal loci, by the settings' estimator."""
    settings.check_data(data)
    used = autosomal(data)
    codes = np.stack(list(map(allele_codes, data.whole_genotypes()[used])))
    result = (_by_drift if settings.is_temporal else _by_disequilibrium)(data, codes, settings)
    if unused := [name for n, name in enumerate(data.loci) if n not in used]:
        message = f"not used, as they are not diploid and autosomal: {some(unused)}"
        result.warnings.append(Caution(Code.NOT_AUTOSOMAL, message))
    for each in result.estimates:
        if each.lower == math.inf:
            each.warnings.append(_NO_LOWER_LIMIT)
        elif each.estimate == math.inf:
            message = "sampling alone explains the data, so the estimate is infinite"
            cure = f"report the lower limit, {each.lower:,.0f}"
            each.warnings.append(Caution(Code.UNBOUNDED, message, cure))
    return result


def estimate_file(path: Path, reading: ReadOptions, options: Mapping[str, object]) -> NeFindings:
    """Reads a file and estimates its sizes, adding the reader's notes and warnings.

    `options` has the keys of `EffectiveSize`, and must have `estimator`, which may be None.
    """
    if options["estimator"] not in (None, "ld", "temporal"):  # a study has another name for it
        raise ForebearError(f"option --method: give ld or temporal, not {options['estimator']!r}")
    settings = from_options(EffectiveSize, {"method": "ne", **options})
    data = read_genotypes(path, reading)
    with refusing(path):
        result = estimate_sizes(data, settings)
    result.notes = [*data.notes, settings.describe().rstrip(".")]
    result.warnings[:0] = apart_from_sizes(data.warnings) + kin_warnings(data)
    return result
