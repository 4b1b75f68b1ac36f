"""One chain's draws, as they pass from its job to the one that joins the chains."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from forebear.arrays import Columns, Floats
from forebear.files import parquet
from forebear.files.plain import plain
from forebear.jobs.spec import decode


@dataclass(frozen=True)
class ChainNotes:
    start: dict[str, float]
    graft_acceptance: float
    parameter_acceptance: float
    past_limit: int  # proposed genealogies with too many migrations or mutations
    invalid: int  # proposed parameters at which the model is undefined
    seconds: float


@dataclass(frozen=True)
class StoredChain:
    columns: Columns
    notes: ChainNotes
    warnings: list[str]

    def write(self, path: Path, about: parquet.About) -> None:
        own: parquet.About = {"diagnostics": plain(self.notes), "warnings": self.warnings}
        parquet.write_batches(path, [self.columns], about | own)

    @classmethod
    def read(cls, path: Path) -> Self:
        about = parquet.read_about(path)
        notes = decode(ChainNotes, about["diagnostics"])
        return cls(parquet.read_columns(path), notes, about["warnings"])


def by_chain(chains: Sequence[StoredChain]) -> dict[str, Floats]:
    """Each column as (chain, draw)."""
    return {name: np.array([chain.columns[name] for chain in chains]) for name in chains[0].columns}
