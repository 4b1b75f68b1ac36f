"""A model for forebear. This one draws the brood sizes of some families."""

from pathlib import Path

import numpy as np

FAMILIES = 100


def statistics(broods: np.ndarray) -> dict[str, float]:
    return {"mean": broods.mean(), "zeros": np.mean(broods == 0)}


def simulate(parameters: dict[str, float], rng: np.random.Generator) -> dict[str, float]:
    """One data set's statistics. Take every random number from `rng`, so that runs repeat."""
    rate, dispersion = parameters["rate"], parameters["dispersion"]
    return statistics(rng.negative_binomial(dispersion, dispersion / (dispersion + rate), FAMILIES))


def summarise(path: Path) -> dict[str, float]:
    """The same statistics of your data file. Not needed if you type them into the study."""
    broods = np.loadtxt(path, encoding="utf-8-sig")
    if broods.size != FAMILIES:
        raise ValueError(f"the file has {broods.size} broods, so set FAMILIES to that")
    return statistics(broods)
