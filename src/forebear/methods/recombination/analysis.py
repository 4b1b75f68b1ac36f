"""An estimate for each locus in each population, and what to beware of in it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from forebear.arrays import Bases, Floats
from forebear.cautions import Caution, Code
from forebear.data.inheritance import ON_ONE_TREE
from forebear.data.options import ReadOptions, option, some
from forebear.markers.sequences.container import Alignment, is_typed
from forebear.markers.sequences.gametes import four_gametes, recombination_p, two_base_sites
from forebear.markers.sequences.reading.read import read_sequences
from forebear.markers.sequences.statistics import formulas
from forebear.meter import METER
from forebear.methods.recombination import composite
from forebear.methods.recombination.composite import CompositeLikelihood, VariableSites
from forebear.methods.recombination.findings import RateEstimate, RecombinationFindings
from forebear.methods.recombination.settings import Recombination
from forebear.methods.shared.genotypes import Unfit, refusing
from forebear.random.streams import numpy_generator
from forebear.settings.faults import from_options

MOST_SEQUENCES, FEWEST_SEQUENCES = 64, 4
_USUAL_THETA = 0.001  # per site
_USUAL_RUNGS = 5  # that an interval needs, for the meter of progress
_NOTABLE_D = 1.8


class _Part(NamedTuple):
    """One locus in one population."""

    locus: Alignment
    population: str
    bases: Bases
    sample: VariableSites
    rng: np.random.Generator


def _length(locus: Alignment) -> float:
    return locus.span or locus.bases.shape[1]


def _sample(locus: Alignment, bases: Bases, rng: np.random.Generator) -> VariableSites:
    """Returns the sites with two bases, in up to `MOST_SEQUENCES` sequences drawn at random."""
    bases = bases[np.sort(rng.permutation(len(bases))[:MOST_SEQUENCES])]
    sites = two_base_sites(bases)
    bases = bases[:, sites]
    typed = is_typed(bases)
    derived = np.where(typed, bases == (bases * typed).max(0), -1)
    places = sites if locus.positions is None else locus.positions[sites]
    return VariableSites(derived, places / _length(locus))


def _theta(loci: Sequence[Alignment], samples: Sequence[VariableSites]) -> float:
    """Returns Watterson's θ per site, or a usual value if any locus lists only variable sites."""
    if not all(locus.has_every_site for locus in loci):
        return _USUAL_THETA
    sites = sum(is_typed(locus.bases).any(0).sum() for locus in loci)
    watterson = sum(each.places.size / formulas.harmonic(len(each.derived)) for each in samples)
    return float(np.clip(watterson / sites, 1e-5, 1))


def _warnings(locus: Alignment, bases: Bases, lower: float, upper: float) -> Iterator[Caution]:
    """Warns of an interval with no end, and of signs that the model does not suit the locus."""
    if upper == math.inf:
        yield Caution(Code.UNBOUNDED, "the data set no upper limit", "report the lower one")
    whole = bases[:, is_typed(bases).all(0)]
    sites, differences = formulas.segregating(whole).size, formulas.pairwise_differences(whole)
    d = formulas.tajima_d(len(whole), sites, differences) or 0
    if abs(d) > _NOTABLE_D:
        cure = "estimate ρ together with the change of size, by forebear init recombination"
        yield Caution(Code.MODEL_MATTERS, f"Tajima's D is {d:.1f}, against a constant size", cure)
    if lower > 0 and (recombination_p(locus) or 1) > 0.05:
        yield Caution(
            Code.MODEL_MATTERS,
            "sites that clash are no further apart than others, so repeated mutation at fast sites "
            "may be all that this measures",
        )
    if locus.inheritance in ON_ONE_TREE:
        yield Caution(Code.MODEL_MATTERS, f"{locus.inheritance} loci are not known to recombine")


def _limits(
    likelihood: CompositeLikelihood, part: _Part, estimate: float, count: int
) -> tuple[float, float]:
    """Returns the 95 % interval of ρ, from `count` simulated samples at each value tried."""

    @cache
    def belt(rho: float) -> Floats:
        found = []
        for each in composite.simulate_like(part.sample, likelihood.theta, rho, count, part.rng):
            found.append(likelihood.estimate(each))
            METER.advance(1)
        return np.asarray(np.quantile(found, [0.025, 0.975]))

    return composite.interval(estimate, belt)


def estimate_rates(
    loci: Sequence[Alignment], populations: Sequence[str], settings: Recombination, seed: int
) -> RecombinationFindings:
    """Estimates ρ for each locus in each population that has enough variable sites."""
    parts, left_out = [], []
    for locus in loci:
        for name, bases in zip(populations, locus.samples(), strict=True):
            rng = numpy_generator(seed, f"recombination {locus.name} {name}")
            sample = _sample(locus, bases, rng) if len(bases) >= FEWEST_SEQUENCES else None
            # A base that one sequence has can never clash, and says next to nothing.
            if sample and np.all([(sample.derived == x).sum(0) > 1 for x in (0, 1)], 0).sum() > 1:
                parts.append(_Part(locus, name, bases, sample, rng))
            else:
                left_out.append(f"{locus.name} in {name}")
    lack = "under two sites have two bases that are each in two sequences"
    if not parts:
        raise Unfit(f"{lack}; give a longer alignment, or join samples with {option('pool')}")
    samples = [each.sample for each in parts]
    theta = settings.theta or _theta([each.locus for each in parts], samples)
    likelihood = CompositeLikelihood(max(len(each.derived) for each in samples), theta)
    estimates = []
    for done, part in enumerate(parts):
        locus, name, bases, sample, _ = part
        METER.expect((len(parts) - done) * _USUAL_RUNGS * settings.simulations)
        estimate = likelihood.estimate(sample)
        lower, upper = _limits(likelihood, part, estimate, settings.simulations)
        estimates.append(
            RateEstimate(
                locus=locus.name,
                population=name,
                estimate=estimate,
                lower=lower,
                upper=upper,
                length=_length(locus),
                sequences=len(sample.derived),
                variable_sites=min(sample.places.size, composite.MOST_SITES),
                minimum_recombinations=len(four_gametes(bases).intervals),
                warnings=list(_warnings(locus, bases, lower, upper)),
            )
        )
    notes = [f"θ per site is taken as {theta:.2g}"]
    if any(len(each.bases) > MOST_SEQUENCES for each in parts):
        notes.append(f"{MOST_SEQUENCES} sequences were drawn from each larger sample")
    if any(each.places.size > composite.MOST_SITES for each in samples):
        notes.append(f"at most {composite.MOST_SITES} variable sites are used, evenly spread")
    warning = Caution(Code.NOT_ESTIMATED, f"{some(left_out)}: no estimate, as {lack}")
    return RecombinationFindings(estimates, notes, [warning] if left_out else [])


def estimate_file(
    path: Path, reading: ReadOptions, options: Mapping[str, object], seed: int
) -> RecombinationFindings:
    """Reads a file and estimates its rates, adding the reader's notes and warnings.

    `options` has the keys of `Recombination`.
    """
    settings = from_options(Recombination, {"method": "recombination", **options})
    data = read_sequences(path, reading)
    with refusing(path):
        result = estimate_rates(data.loci, data.populations, settings, seed)
    result.notes[:0] = [*data.notes, settings.describe().rstrip(".")]
    result.warnings[:0] = data.warnings
    return result
