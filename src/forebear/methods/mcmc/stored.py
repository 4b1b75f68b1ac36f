"""One chain's draws, as they pass from its job to the one that joins the chains."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from forebear.arrays import Columns, Floats
from forebear.cautions import Caution
from forebear.files import parquet
from forebear.files.plain import plain
from forebear.jobs.spec import decode

_EXPOSURE = "exposure "  # no parameter has a space in its name
Arrays = dict[str, Any]  # a chain's state, as a checkpoint holds it


@dataclass(frozen=True)
class ChainNotes:
    """Where a chain started, and how its moves fared."""

    start: dict[str, float]
    graft_acceptance: float | None  # only genealogies have one
    parameter_acceptance: float
    past_limit: int  # proposed genealogies with too many migrations or mutations
    invalid: int  # proposed parameters at which the model is undefined
    seconds: float


@dataclass(frozen=True)
class StoredChain:
    """One chain's kept draws by column, with all that is known about them."""

    columns: Columns
    notes: ChainNotes
    warnings: list[Caution]
    exposures: Floats  # (draw, integrable parameter, count or exposure)

    def write(self, path: Path, about: parquet.About) -> None:
        own: parquet.About = {"diagnostics": plain(self.notes)}
        own |= parquet.about_warnings(self.warnings)
        flat = self.exposures.reshape(len(self.exposures), -1).T
        more = {f"{_EXPOSURE}{k}": column for k, column in enumerate(flat)}
        parquet.write_batches(path, [{**self.columns, **more}], about | own)

    @classmethod
    def read(cls, path: Path) -> Self:
        about = parquet.read_about(path)
        notes = decode(ChainNotes, about["diagnostics"])
        columns = dict(parquet.read_columns(path))
        flat = [columns.pop(name) for name in list(columns) if name.startswith(_EXPOSURE)]
        shape = next(iter(columns.values())).size, len(flat) // 2, 2
        warnings = parquet.stored_warnings(about)
        return cls(columns, notes, warnings, np.transpose(flat).reshape(shape))


def by_chain(chains: Sequence[StoredChain]) -> dict[str, Floats]:
    """Returns each column of the chains, as (chain, draw)."""
    return {name: np.array([chain.columns[name] for chain in chains]) for name in chains[0].columns}
