"""An alignment as it passes to a job: its distinct sequences, and their copies."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from forebear.arrays import Bases
from forebear.data.sequences.container import Alignment, as_text, from_text


@dataclass(frozen=True)
class Haplotypes:
    """Plain lists, so that it is JSON."""

    name: str
    group: str  # of the model's loci; empty for its own
    sequences: list[str]
    copies: list[list[int]]  # by sequence, then population
    ancestral: str | None = None
    positions: list[float] | None = None
    span: float | None = None
    has_every_site: bool = True

    @classmethod
    def of(cls, locus: Alignment, group: str = "") -> "Haplotypes":
        counts = [Counter(map(as_text, each)) for each in locus.samples()]
        kinds = sorted({kind for each in counts for kind in each})
        root = None if locus.ancestral is None else as_text(locus.ancestral)
        copies = [[each[x] for each in counts] for x in kinds]
        positions = None if locus.positions is None else locus.positions.tolist()
        return cls(
            locus.name, group, kinds, copies, root, positions, locus.span, locus.has_every_site
        )

    def bases(self) -> Bases:
        return np.stack(list(map(from_text, self.sequences)))

    def alignment(self) -> Alignment:
        kinds, copies = self.bases(), np.array(self.copies).T
        rows = np.concatenate([np.repeat(np.arange(len(kinds)), own) for own in copies])
        root = None if self.ancestral is None else from_text(self.ancestral)
        edges = np.cumsum([0, *copies.sum(1)])
        positions = None if self.positions is None else np.array(self.positions)
        sites = kinds[rows], root, positions, self.span, self.has_every_site
        return Alignment(self.name, [f"h{n + 1}" for n in rows], edges, *sites)
