"""An estimate for each locus in each population, and what to beware of in it."""

import math
from collections.abc import Mapping, Sequence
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
from forebear.markers.sequences.statistics import formulas as of
from forebear.meter import METER
from forebear.methods.recombination import composite
from forebear.methods.recombination.composite import Composite, Sample
from forebear.methods.recombination.findings import Estimate, Findings
from forebear.methods.recombination.settings import Recombination
from forebear.methods.shared.genotypes import Unfit, refusing
from forebear.random.streams import numpy_generator
from forebear.settings.faults import from_options

MOST_SEQUENCES, FEWEST_SEQUENCES = 64, 4
_USUAL_THETA, _USUAL_RUNGS, _NOTABLE_D = 0.001, 5, 1.8


class _Part(NamedTuple):
    """One locus in one population."""

    locus: Alignment
    population: str
    bases: Bases
    sample: Sample
    rng: np.random.Generator


def _length(locus: Alignment) -> float:
    return locus.span or locus.bases.shape[1]


def _sample(locus: Alignment, bases: Bases, rng: np.random.Generator) -> Sample:
    bases = bases[np.sort(rng.permutation(len(bases))[:MOST_SEQUENCES])]
    bases = bases[:, sites := two_base_sites(bases)]
    typed, places = is_typed(bases), sites if locus.positions is None else locus.positions[sites]
    return Sample(np.where(typed, bases == (bases * typed).max(0), -1), places / _length(locus))


def _theta(loci: Sequence[Alignment], samples: Sequence[Sample]) -> float:
    if not all(locus.has_every_site for locus in loci):
        return _USUAL_THETA
    sites = sum(is_typed(locus.bases).any(0).sum() for locus in loci)
    watterson = sum(each.places.size / of.harmonic(len(each.derived)) for each in samples) / sites
    return float(np.clip(watterson, 1e-5, 1))


def _warnings(locus: Alignment, bases: Bases, lower: float, upper: float) -> list[Caution]:
    whole = bases[:, is_typed(bases).all(0)]
    d = of.tajima_d(len(whole), of.segregating(whole).size, of.pairwise_differences(whole)) or 0
    texts = {
        Caution(Code.UNBOUNDED, "the data set no upper limit", "report the lower one"): upper
        == math.inf,
        Caution(
            Code.MODEL_MATTERS,
            f"Tajima's D is {d:.1f}, against a constant size",
            "estimate ρ together with the change of size, by forebear init recombination",
        ): abs(d) > _NOTABLE_D,
        Caution(
            Code.MODEL_MATTERS,
            "sites that clash are no further apart than others, so repeated mutation at fast sites "
            "may be all that this measures",
        ): lower > 0 and (recombination_p(locus) or 1) > 0.05,
        Caution(
            Code.MODEL_MATTERS, f"{locus.inheritance} loci are not known to recombine"
        ): locus.inheritance in ON_ONE_TREE,
    }
    return [text for text, applies in texts.items() if applies]


def _limits(
    tables: Composite, sample: Sample, estimate: float, count: int, rng: np.random.Generator
) -> tuple[float, float]:
    @cache
    def belt(rho: float) -> Floats:
        found = []
        for each in composite.simulate_like(sample, tables.theta, rho, count, rng):
            found.append(tables.estimate(each))
            METER.advance(1)
        return np.asarray(np.quantile(found, [0.025, 0.975]))

    return composite.interval(estimate, belt)


def estimate_rates(
    loci: Sequence[Alignment], populations: Sequence[str], settings: Recombination, seed: int
) -> Findings:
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
    tables, estimates = Composite(max(len(each.derived) for each in samples), theta), []
    for done, (locus, name, bases, sample, rng) in enumerate(parts):
        METER.expect((len(parts) - done) * _USUAL_RUNGS * settings.simulations)
        estimate = tables.estimate(sample)
        lower, upper = _limits(tables, sample, estimate, settings.simulations, rng)
        estimates.append(
            Estimate(
                locus=locus.name,
                population=name,
                estimate=estimate,
                lower=lower,
                upper=upper,
                length=_length(locus),
                sequences=len(sample.derived),
                variable_sites=min(sample.places.size, composite.MOST_SITES),
                minimum_recombinations=len(four_gametes(bases).intervals),
                warnings=_warnings(locus, bases, lower, upper),
            )
        )
    notes = {
        f"θ per site is taken as {theta:.2g}": True,
        f"{MOST_SEQUENCES} sequences were drawn from each larger sample": any(
            len(each.bases) > MOST_SEQUENCES for each in parts
        ),
        f"at most {composite.MOST_SITES} variable sites are used, evenly spread": any(
            each.places.size > composite.MOST_SITES for each in samples
        ),
    }
    skipped = [Caution(Code.NOT_ESTIMATED, f"{some(left_out)}: no estimate, as {lack}")] * bool(
        left_out
    )
    return Findings(estimates, [text for text, applies in notes.items() if applies], skipped)


def estimate_file(
    path: Path, reading: ReadOptions, options: Mapping[str, object], seed: int
) -> Findings:
    """For a command or a caller: with the reader's notes and warnings."""
    settings = from_options(Recombination, {"method": "recombination", **options})
    data = read_sequences(path, reading)
    with refusing(path):
        result = estimate_rates(data.loci, data.populations, settings, seed)
    result.notes[:0] = [*data.notes, settings.describe().rstrip(".")]
    result.warnings[:0] = data.warnings
    return result
