"""An alignment as the sampler takes it: its distinct columns, and how many sites have each."""

from dataclasses import dataclass

import numpy as np

from forebear.arrays import Bases, Floats
from forebear.cautions import Caution
from forebear.data.frequencies import Frequencies, Haplotypes
from forebear.errors import ForebearError
from forebear.likelihoods.loci import LocusGenes, prepare
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.sequences.container import GAP, UNKNOWN, is_typed
from forebear.markers.sequences.gene_tree import infinite_sites_fault
from forebear.markers.sequences.mutation import InfiniteSites
from forebear.markers.sequences.stored import as_alignment, distinct_sequences
from forebear.markers.shared.coalescent import Coalescent
from forebear.models.interface import Model


@dataclass(frozen=True)
class SequenceLocus(LocusGenes):
    """A locus of sequences. A gene's allele is its haplotype's row of `patterns`."""

    group: str
    patterns: Bases  # (haplotype, pattern), with the root's last; the rarest patterns first
    sites: Floats  # by pattern
    length: float  # what turns the model's rate into that of the locus


def sequence_locus(data: Haplotypes, is_infinite: bool) -> SequenceLocus:
    """Returns an alignment's patterns. Under infinite sites, only variable sites are used."""
    locus, copies = as_alignment(data), np.array(data.copies)
    if is_infinite and (fault := infinite_sites_fault(locus)):
        raise ForebearError(fault)
    haplotypes = distinct_sequences(data)
    root = np.full_like(haplotypes[0], UNKNOWN) if locus.ancestral is None else locus.ancestral
    bases = np.vstack([haplotypes, root])
    bases = np.where(bases == GAP, np.uint8(UNKNOWN), bases)
    used = locus.variable_sites() if is_infinite else np.flatnonzero(is_typed(haplotypes).any(0))
    patterns, sites = np.unique(bases[:, used], axis=1, return_counts=True)
    order = np.argsort(sites, kind="stable")
    genes = np.repeat(np.argwhere(copies.T), copies.T[copies.T > 0], axis=0)
    length = 1.0 if is_infinite else float(used.size)
    return SequenceLocus(
        data.name, genes, data.group, patterns[:, order], sites[order].astype(float), length
    )


def every_locus(data: Frequencies, model: Model) -> tuple[list[LocusGenes], list[Caution]]:
    """Returns the model's own microsatellites, if it has any, and all its sequence loci; and the
    warnings from preparing the microsatellites."""
    assert isinstance(model, Coalescent)
    loci, warnings = prepare(data, model) if "" in model.sets_of(MICROSATELLITES) else ([], [])
    for each in data.alignments:
        if part := model.locus_sets.get(each.group):
            loci.append(sequence_locus(each, isinstance(part.mutation, InfiniteSites)))
    return loci, warnings
