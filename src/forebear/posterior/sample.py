"""A posterior sample, as every method returns and stores it."""

import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self, cast

import numpy as np

from forebear.arrays import Columns, Floats
from forebear.cautions import Caution
from forebear.files import parquet

WEIGHT = "weight"
CHAIN = "chain"
EFFECTIVE = "effective_draws_"  # with a parameter's name: a diagnostic of correlated draws
R_HAT = "r_hat_"
PRIOR_OF = "prior_"  # with the name of a column of 0 and 1: a statement's prior probability
LOG_LIKELIHOOD = "log_likelihood"

Diagnostics = dict[str, float | None]  # columns of diagnostics.tsv


def effective_size(weights: Floats) -> float:
    """Returns (Σw)² / Σw², the number of equally weighted draws that these are worth."""
    return float(weights.sum() ** 2 / (weights**2).sum())


@dataclass(frozen=True)
class Sample:
    """Posterior draws, perhaps weighted: a column per parameter, and any that the method adds."""

    columns: Columns
    diagnostics: Diagnostics = field(default_factory=dict)
    warnings: list[Caution] = field(default_factory=list)

    @property
    def weights(self) -> Floats:
        """The weight of each draw. They sum to 1."""
        size = len(next(iter(self.columns.values())))
        return self.columns[WEIGHT] if WEIGHT in self.columns else np.full(size, 1 / size)

    def effective_draws(self, parameter: str | None = None) -> float:
        """Returns the number of independent draws that the sample is worth.

        For chains it is that of the given parameter, or else the least of any.
        """
        if CHAIN not in self.columns:
            return effective_size(self.weights)
        sizes = {k: v for k, v in self.diagnostics.items() if v and k.startswith(EFFECTIVE)}
        return sizes.get(f"{EFFECTIVE}{parameter}") or min(sizes.values())

    def error_factor(self, parameter: str | None = None) -> float:
        """Returns the factor by which correlation between draws widens Monte Carlo errors."""
        return math.sqrt(effective_size(self.weights) / self.effective_draws(parameter))

    def write(self, path: Path, about: parquet.About) -> None:
        """Saves it as Parquet, with its diagnostics and warnings added to the metadata `about`."""
        notes: parquet.About = {"diagnostics": self.diagnostics}
        warnings = parquet.about_warnings(self.warnings)
        parquet.write_batches(path, [self.columns], about | notes | warnings)

    @classmethod
    def read(cls, path: Path) -> Self:
        about = parquet.read_about(path)
        return cls(
            parquet.read_columns(path),
            cast(Diagnostics, about["diagnostics"]),
            parquet.stored_warnings(about),
        )
