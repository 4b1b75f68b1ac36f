"""An alignment as it passes to a job: its distinct sequences, and their copies."""

from collections import Counter

import numpy as np

from forebear.arrays import Bases
from forebear.data.frequencies import Haplotypes
from forebear.markers.sequences.container import Alignment, as_text, from_text


def as_haplotypes(locus: Alignment, group: str = "") -> Haplotypes:
    """Collapses an alignment into its distinct sequences, and their copies in each population.

    `group` is the name of the model's set of loci that it is in.
    """
    counts = [Counter(map(as_text, each)) for each in locus.samples()]
    haplotypes = sorted({text for each in counts for text in each})
    root = None if locus.ancestral is None else as_text(locus.ancestral)
    copies = [[each[x] for each in counts] for x in haplotypes]
    positions = None if locus.positions is None else locus.positions.tolist()
    return Haplotypes(
        locus.name, group, haplotypes, copies, root, positions, locus.span, locus.has_every_site
    )


def distinct_sequences(stored: Haplotypes) -> Bases:
    """Returns each haplotype once, as (haplotype, site)."""
    return np.stack(list(map(from_text, stored.sequences)))


def as_alignment(stored: Haplotypes) -> Alignment:
    """Returns the alignment with a row for every copy again, grouped by population."""
    haplotypes, copies = distinct_sequences(stored), np.array(stored.copies).T
    rows = np.concatenate([np.repeat(np.arange(len(haplotypes)), own) for own in copies])
    root = None if stored.ancestral is None else from_text(stored.ancestral)
    edges = np.cumsum([0, *copies.sum(1)])
    positions = None if stored.positions is None else np.array(stored.positions)
    sites = haplotypes[rows], root, positions, stored.span, stored.has_every_site
    return Alignment(stored.name, [f"h{n + 1}" for n in rows], edges, *sites)
