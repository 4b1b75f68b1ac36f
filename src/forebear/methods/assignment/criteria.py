"""The probability of every genotype in every source, from the references' allele counts.

Rannala and Mountain (1997) average over the frequencies that the counts allow, under a Dirichlet
prior of 1/k for each of the k alleles in the references. Genes are then drawn as from an urn that
gains a copy of each one drawn. Paetkau and others (1995) take the sample's frequencies as they are.

A genotype's number is its row in the tables, which are (genotype, source). Row 0 is the untyped.
"""

from dataclasses import dataclass

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.methods.assignment.samples import AssignmentData

UNSEEN_FREQUENCY = 0.01  # for Paetkau's criterion, as in GeneClass


def _probabilities(counts: Floats, ploidy: int, criterion: str, left_out: bool) -> Floats:
    """Returns each genotype's probability at one locus, as (allele, allele, source).

    Args:
        counts: The references' gene copies, as (allele, source).
        left_out: Whether to take the genotype's own genes out of the counts first.
    """
    same = np.eye(len(counts))[..., None]
    first, genes = counts[:, None], counts.sum(0)
    if left_out:
        first = np.maximum(first - (1 + (ploidy - 1) * same), 0)
        genes = genes - ploidy
    first = np.broadcast_to(first, (len(counts), *counts.shape))
    second = first.swapaxes(0, 1)
    if criterion == "paetkau":
        one, other = (np.where(n > 0, n / genes, UNSEEN_FREQUENCY) for n in (first, second))
    else:
        prior = 1 / np.count_nonzero(counts.any(1))
        one, other = (first + prior) / (genes + 1), (second + prior + same) / (genes + 2)
    return one * other * (2 - same) if ploidy == 2 else one


@dataclass(frozen=True)
class Scores:
    """The log10 probability of every genotype of every locus, in each source."""

    plain: Floats
    left_out: Floats  # with the genotype's own genes taken out of the source's counts
    first_rows: Ints  # by locus
    alleles: Ints  # by locus
    counts: list[Floats]  # by locus, (allele, source)

    def rows(self, first: Ints, second: Ints) -> Ints:
        """Returns the genotypes' rows, from two arrays of allele codes, (individual, locus)."""
        return np.where(first < 0, 0, self.first_rows + first * self.alleles + second)

    def by_locus(self, rows: Ints, home: int) -> Floats:
        """Returns the scores of genotypes, as (individual, locus, source).

        All the individuals belong to source `home`, and are left out of it; or to none, if that is
        negative.
        """
        scores = self.plain[rows]
        if home >= 0:
            scores[..., home] = self.left_out[rows, home]
        return scores


def score_genotypes(samples: AssignmentData, codes: Ints, criterion: str) -> Scores:
    """Counts the references' alleles and scores every genotype.

    `codes` is (locus, individual, 2), from `AssignmentData.codes`.
    """
    sources = len(samples.sources)
    counts = []
    for locus, ploidy in zip(codes, samples.ploidy, strict=True):
        counted = (samples.homes >= 0) & (locus[:, 0] >= 0)
        cells = locus[counted, :ploidy] * sources + samples.homes[counted, None]
        found = np.bincount(cells.ravel(), minlength=(locus.max() + 1) * sources)
        counts.append(found.reshape(-1, sources).astype(float))

    def table(left_out: bool) -> Floats:
        loci = zip(counts, samples.ploidy, strict=True)
        parts = (_probabilities(*each, criterion, left_out).reshape(-1, sources) for each in loci)
        return np.log10(np.concatenate([np.ones((1, sources)), *parts]))

    alleles = np.array(list(map(len, counts)))
    first_rows = 1 + np.cumsum(alleles**2) - alleles**2
    return Scores(table(left_out=False), table(left_out=True), first_rows, alleles, counts)
