"""p-values, against residents that are simulated by resampling gametes (Paetkau and others 2004).

A simulated resident has one gamete from each of two members of its reference, so that it inherits
whatever recent immigration left there. Like a real member it is scored with its own genes taken out
of the counts, and so meets as many alleles that the rest of the sample lacks. Each individual is
compared at the loci where it is typed itself.

    exclusion   the genotype's probability in a source
    migrant     its probability at home over that in its likeliest source
"""

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.meter import METER
from forebear.methods.assignment.criteria import Scores
from forebear.methods.assignment.samples import AssignmentData
from forebear.random.streams import numpy_generator

_BATCH = 250
_TIE = 1e-9


class _Parents:
    """The members of one reference, as parents of simulated residents.

    Their `genes` are allele codes, as (member, locus, 2).
    """

    def __init__(self, genes: Ints, ploidy: Ints) -> None:
        self._genes, self._ploidy, self._loci = genes, ploidy, np.arange(genes.shape[1])
        self._typed_first = np.argsort(genes[..., 0] < 0, axis=0, kind="stable")
        self._typed = (genes[..., 0] >= 0).sum(0)

    def _gametes(self, parents: Ints, rng: np.random.Generator) -> Ints:
        """Draws a gamete from each parent. Where one is untyped, another member stands in."""
        shape = parents.size, self._loci.size
        copies = rng.integers(2, size=shape)
        genes = self._genes[parents[:, None], self._loci, copies]
        rows, loci = np.nonzero(genes < 0)
        others = self._typed_first[rng.integers(self._typed[loci]), loci]
        genes[rows, loci] = self._genes[others, loci, copies[rows, loci]]
        return genes

    def offspring(self, count: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """Draws residents of two different parents, and returns their two genes at each locus."""
        members = len(self._genes)
        mothers = rng.integers(members, size=count)
        fathers = (mothers + rng.integers(1, members, size=count)) % members
        first, second = self._gametes(mothers, rng), self._gametes(fathers, rng)
        return first, np.where(self._ploidy == 2, second, first)


def _at_most(simulated: Floats, observed: Floats) -> Ints:
    """Counts, for each observed value, the simulated values in its row that are no higher."""
    return np.count_nonzero(simulated <= observed[:, None] + _TIE, axis=1)


def _widened(scores: Floats, members: int, rng: np.random.Generator) -> Floats:
    """Returns residents' scores spread more widely, for testing an individual from outside.

    A reference's few members give the mean and the spread only roughly, just as Student's
    prediction interval is wider than the normal one.
    """
    scales = np.sqrt((members - 1 / members) / rng.chisquare(members - 1, scores.shape[1]))
    mean = scores.mean(1, keepdims=True)
    return np.asarray(mean + (scores - mean) * scales)


def p_values(
    samples: AssignmentData,
    codes: Ints,
    scores: Scores,
    observed: Floats,
    resamples: int,
    seed: int,
) -> tuple[Floats, Floats]:
    """Returns the p-values of exclusion, and those of the test for migrants.

    Args:
        codes: Allele codes, as (locus, individual, 2).
        observed: The log10 likelihoods, as (individual, source).

    Returns:
        Arrays of (individual, source) and of (individual,). The second is NaN for an individual of
            unknown origin.
    """
    typed = (codes[..., 0].T >= 0).astype(float)
    patterns, pattern_of = np.unique(typed, axis=0, return_inverse=True)
    pattern_of = pattern_of.ravel()
    as_unlikely, as_foreign = np.zeros_like(observed), np.full(len(observed), np.nan)
    METER.expect(resamples * len(samples.sources))
    for home, name in enumerate(samples.sources):
        members = np.flatnonzero(samples.homes == home)
        parents = _Parents(codes[:, members].swapaxes(0, 1), samples.ploidy)
        rng = numpy_generator(seed, f"gametes of {name}")
        own_patterns, own_pattern_of = np.unique(pattern_of[members], return_inverse=True)
        ratios = observed[members, home] - observed[members].max(1)
        as_foreign[members] = 0
        for done in range(0, resamples, _BATCH):
            rows = scores.rows(*parents.offspring(min(_BATCH, resamples - done), rng))
            by_locus = scores.by_locus(rows, home)
            at_home = patterns @ by_locus[..., home].T
            expected = _widened(at_home, members.size, rng)[pattern_of]
            expected[members] = at_home[pattern_of[members]]
            as_unlikely[:, home] += _at_most(expected, observed[:, home])
            # (pattern, source, resident)
            totals = np.tensordot(patterns[own_patterns], by_locus.transpose(1, 2, 0), 1)
            simulated = totals[:, home] - totals.max(1)
            as_foreign[members] += _at_most(simulated[own_pattern_of], ratios)
            METER.advance(len(rows))
    return (as_unlikely + 1) / (resamples + 1), (as_foreign + 1) / (resamples + 1)
