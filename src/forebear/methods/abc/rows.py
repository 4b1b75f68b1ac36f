"""How simulations are stored: a row is the draw number, the parameters, then the statistics."""

from collections.abc import Sequence

import numpy as np

from forebear.arrays import Columns, Floats, Ints

DRAW = "draw"


def as_matrix(columns: Columns, names: Sequence[str]) -> Floats:
    """Returns the named columns side by side, as (draw, name)."""
    return np.column_stack([columns[name] for name in names])


def as_columns(draws: Ints, rows: Floats, names: Sequence[str]) -> Columns:
    """Returns the draw numbers and the columns of `rows`, which is (draw, name), by name."""
    return {DRAW: draws, **dict(zip(names, rows.T, strict=True))}
