"""Distances between a simulated path and the observed counts.

    hellinger      sqrt(Σ (√observed − √simulated)²), over every observed count
    standardized   the same, after dividing each path by its own total over those counts
    weighted       γ·standardized + (1 − γ)·|√s_observed − √s_simulated|, where s is the share of
                   new mutants among the sons of R fathers in the last generation

A path is eligible only if its last generation is positive wherever the observed one is.

They are those of González, Gutiérrez and Martínez. Shapes: `counts` is (draw, count).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.random.jit import inline, kernel


@inline
def _root_mutant_share(new_mutants: float, original: float) -> float:
    return math.sqrt(new_mutants / (new_mutants + original)) if new_mutants > 0 else 0.0


@kernel
def path_distances(
    counts: Floats,
    observed: Floats,
    columns: Ints,
    roots: Floats,
    standardize: bool,
    gamma: float,
    out: Floats,
) -> None:
    """Fills in each path's distance: NaN if it is not eligible, and infinite past the ceiling.

    Args:
        counts: (draw, count), the simulated paths.
        observed: Laid out like a row of `counts`, with NaN where nothing was observed.
        columns: The counts to compare.
        roots: The square roots of the observed counts in those columns, standardized if need be.
        standardize: True to divide each path by its total over those columns.
        gamma: γ of the weighted distance, or 1 for the others.
        out: One distance for each draw.
    """
    last = counts.shape[1] - 4  # where the last generation's F, MR, Mr and new mutants begin
    original, new_mutants = last + 1, last + 3
    for i in range(counts.shape[0]):
        eligible = True
        for j in range(last, new_mutants):
            eligible &= (counts[i, j] > 0) | (not observed[j] > 0)
        if not eligible:
            out[i] = math.nan
            continue
        if counts[i, last] == math.inf:
            out[i] = math.inf
            continue
        scale = 1.0
        if standardize:
            total = 0.0
            for j in columns:
                total += counts[i, j]
            scale = 1 / max(total, 1.0)
        squares = 0.0
        for k in range(columns.size):
            squares += (roots[k] - math.sqrt(counts[i, columns[k]] * scale)) ** 2
        out[i] = math.sqrt(squares)
        if gamma < 1:
            seen = _root_mutant_share(observed[new_mutants], observed[original])
            simulated = _root_mutant_share(counts[i, new_mutants], counts[i, original])
            out[i] = gamma * out[i] + (1 - gamma) * abs(seen - simulated)
