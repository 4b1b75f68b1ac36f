"""A pool of simulations: what defines it, and how its rows are laid out.

A stored row is the draw number, the parameters, then the statistics.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.files.parquet import Columns
from forebear.study.analyses import Distance
from forebear.study.base import Section
from forebear.study.setup import Setup

DRAW = "draw"


class Target(Section):
    """Data, and a distance, whose nearest rows are to be kept."""

    distance: Distance
    observed: dict[str, float]


class Pool(Section):
    """Nothing here depends on a tolerance, so changing one simulates nothing again."""

    setup: Setup
    seed: int
    keep: int | Literal["all"] = "all"
    targets: dict[str, Target] = {}

    @classmethod
    def within(cls, spec: Mapping[str, Any]) -> Self:
        return cls(**{key: spec[key] for key in cls.model_fields if key in spec})


def as_matrix(columns: Columns, names: Sequence[str]) -> Floats:
    return np.column_stack([columns[name] for name in names])


def as_columns(draws: Ints, rows: Floats, names: Sequence[str]) -> Columns:
    return {DRAW: draws, **dict(zip(names, rows.T, strict=True))}
