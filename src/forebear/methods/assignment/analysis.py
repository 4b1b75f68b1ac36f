"""Assignment from end to end: every individual's source, its tests, and how well the loci do."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from scipy.special import betaincinv, softmax

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.data.options import ReadOptions, some
from forebear.markers.microsatellites.kin.warnings import kin_warnings
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.reading.sizes import apart_from_sizes
from forebear.methods.assignment import findings as found
from forebear.methods.assignment.criteria import UNSEEN_FREQUENCY, Scores, score_genotypes
from forebear.methods.assignment.resampling import p_values
from forebear.methods.assignment.samples import AssignmentData, gather, read_unknown
from forebear.methods.assignment.settings import Assignment
from forebear.methods.assignment.shifts import shift_warnings
from forebear.methods.shared.corrections import benjamini_hochberg
from forebear.methods.shared.genotypes import refusing
from forebear.settings.base import flag_or_key
from forebear.settings.faults import from_options

_SMALL_REFERENCE = 10
_POOR_ACCURACY = 0.8


def _accuracy(population: str, correct: int, total: int) -> found.Accuracy:
    """Returns the share that is correct, with Clopper and Pearson's 95 % interval."""
    lower = betaincinv(correct, total - correct + 1, 0.025) if correct else 0
    upper = betaincinv(correct + 1, total - correct, 0.975) if correct < total else 1
    return found.Accuracy(population, total, correct / total, float(lower), float(upper))


def _log10_likelihoods(samples: AssignmentData, codes: Ints, scores: Scores) -> Floats:
    """Returns each genotype's log10 probability in each source, as (individual, source)."""
    rows = scores.rows(codes[..., 0].T, codes[..., 1].T)
    totals = np.empty((len(rows), len(samples.sources)))
    for home in np.unique(samples.homes):
        own = samples.homes == home
        totals[own] = scores.by_locus(rows[own], home).sum(1)
    return totals


def _unseen(samples: AssignmentData, codes: Ints, scores: Scores, best: Ints) -> Ints:
    """Counts each individual's genes of alleles that nobody else has in its `best` source."""
    unseen = np.zeros(best.size, dtype=np.int64)
    for locus, counts, ploidy in zip(codes, scores.counts, samples.ploidy, strict=True):
        genes = locus[:, :ploidy]
        own = (genes[:, :, None] == genes[:, None]).sum(2) * (samples.homes == best)[:, None]
        unseen += ((counts[genes, best[:, None]] == own) & (genes >= 0)).sum(1)
    return unseen


def _judge(individuals: list[found.AssignedIndividual], settings: Assignment) -> list[Caution]:
    """Fills in the corrected p-values and verdicts. Returns a warning if resamples were too few."""
    level = settings.false_discoveries
    undecided = set()
    for key, verdict in (("migrant_p", found.MIGRANT), ("unsampled_p", found.UNSAMPLED)):
        raw = [getattr(each, key) for each in individuals]
        for each, p, corrected in zip(individuals, raw, benjamini_hochberg(raw), strict=True):
            setattr(each, f"{key}_corrected", corrected)
            if corrected is not None and corrected <= level:
                each.verdict = ", ".join(filter(None, [each.verdict, verdict]))
            elif p is not None and p * settings.resamples <= 1:
                undecided.add(each.individual)
    if not undecided:
        return []
    return [
        Caution(
            Code.STOPPED_SHORT,
            f"{some(sorted(undecided))} got the smallest p-value that {settings.resamples:,} "
            "resamples can give, which is not enough among so many tests",
            f"raise {flag_or_key('resamples')} to {int(2 * len(individuals) / level):,}",
        )
    ]


def _notes(
    samples: AssignmentData, individuals: list[found.AssignedIndividual], criterion: str
) -> list[str]:
    """Returns the notes that say how missing loci and unseen alleles were treated."""
    partly = sum(0 < each.loci < len(samples.loci) for each in individuals)
    unseen = sum(bool(each.unseen_alleles) for each in individuals)
    treatment = (
        f"the frequency {UNSEEN_FREQUENCY}"
        if criterion == "paetkau"
        else "the weight of the prior, 1/k of a gene at a locus of k alleles"
    )
    return [
        f"{len(samples.loci)} loci; each member of a reference is left out of its own counts",
        f"{partly} individual(s) lack some loci, and are scored and tested at the others; a "
        "genotype with one allele of two counts as untyped",
        f"{unseen} individual(s) have an allele unseen in their assigned source; it gets "
        f"{treatment}",
    ]


def _doubts(samples: AssignmentData, result: found.AssignmentFindings) -> list[Caution]:
    """Returns warnings of small references, poor accuracy and untyped individuals."""
    warnings = []
    small = [each.population for each in result.accuracy if each.individuals < _SMALL_REFERENCE]
    if small:
        message = (
            f"under {_SMALL_REFERENCE} individuals say little of the allele frequencies of "
            f"{some(small)}, so few are assigned there and few excluded"
        )
        warnings.append(Caution(Code.SMALL_SAMPLE, message))
    if (correct := result.overall.correct) < _POOR_ACCURACY:
        message = (
            f"only {correct:.0%} of the references go back to their own sample (by chance, "
            f"{1 / len(samples.sources):.0%}), so single assignments are unsure"
        )
        cure = "pool the sources that are confused, or type more loci"
        warnings.append(Caution(Code.LITTLE_INFORMATION, message, cure))
    if untyped := [each.individual for each in result.individuals if not each.loci]:
        message = f"not assigned, being untyped at every locus used: {some(untyped)}"
        warnings.append(Caution(Code.NOT_ESTIMATED, message))
    return warnings


def assign(samples: AssignmentData, settings: Assignment, seed: int) -> found.AssignmentFindings:
    """Assigns each individual to its likeliest source, and tests whether it fits there."""
    codes, names = samples.codes(), samples.sources
    scores = score_genotypes(samples, codes, settings.criterion)
    likelihoods = _log10_likelihoods(samples, codes, scores)
    exclusion, migrant = p_values(samples, codes, scores, likelihoods, settings.resamples, seed)
    probabilities = softmax(likelihoods * np.log(10), axis=1)
    best = likelihoods.argmax(1)
    typed = (codes[..., 0] >= 0).sum(0)
    unseen = _unseen(samples, codes, scores, best)

    individuals, sources = [], []
    for n, labels in enumerate(zip(samples.individuals, samples.populations, strict=True)):
        one = found.AssignedIndividual(*labels, bool(samples.homes[n] >= 0), int(typed[n]))
        individuals.append(one)
        if one.loci:
            one.assigned, one.probability = names[best[n]], float(probabilities[n].max())
            one.unseen_alleles, one.unsampled_p = int(unseen[n]), float(exclusion[n].max())
            one.migrant_p = float(migrant[n]) if one.is_reference else None
        columns = (each[n].tolist() for each in (likelihoods, probabilities, exclusion))
        sources += [found.SourceFit(*labels, *row) for row in zip(names, *columns, strict=True)]

    matrix = np.zeros((len(names), len(names)), dtype=np.int64)
    scored = (samples.homes >= 0) & (typed > 0)
    np.add.at(matrix, (samples.homes[scored], best[scored]), 1)
    rows = dict(zip(names, matrix.tolist(), strict=True))
    result = found.AssignmentFindings(
        _accuracy("all", int(matrix.trace()), int(matrix.sum())),
        [_accuracy(name, row[n], sum(row)) for n, (name, row) in enumerate(rows.items())],
        [
            found.Confusion(name, to, count, count / sum(row))
            for name, row in rows.items()
            for to, count in zip(names, row, strict=True)
        ],
        individuals,
        sources,
        _notes(samples, individuals, settings.criterion),
        [*samples.warnings, *shift_warnings(samples), *_judge(individuals, settings)],
    )
    result.warnings += _doubts(samples, result)
    return result


def assign_file(
    path: Path, reading: ReadOptions, options: Mapping[str, object], seed: int
) -> found.AssignmentFindings:
    """Reads a file and assigns its individuals. The findings include the reader's warnings.

    `options` has the keys of `method: assign` in a study.
    """
    settings = from_options(Assignment, {"method": "assign", **options})
    data = read_genotypes(path, reading)
    unknown = read_unknown(Path(settings.unknown), reading) if settings.unknown else None
    with refusing(f"{path} and {settings.unknown}" if unknown else path):
        result = assign(gather(data, settings.reference, unknown), settings, seed)
    result.notes[:0] = data.notes
    result.warnings[:0] = (
        apart_from_sizes(data.warnings) + data.linkage_warnings(False) + kin_warnings(data)
    )
    return result
