"""Paths of the couples (ZR, Zr) under each scenario, with their large-population limit."""

from collections.abc import Iterator

import numpy as np

from forebear.files.tsv import Row
from forebear.methods.experiments.jobs import PathsSpec
from forebear.models.ylinked.model import BranchingSimulator
from forebear.models.ylinked.settings import Couples, YLinked
from forebear.priors.draws import draw_prior
from forebear.scenarios.setup import Setup


def _limit_ratios(setup: Setup, start: Couples | None, generations: int) -> list[float]:
    """Returns ρ = Zr / ZR in each generation of an infinite population.

    It follows ρ' = (β m_R + m_r ρ) / ((1 − β) m_R), and is NaN unless the parameters are fixed.
    """
    unknown = [np.nan] * generations
    if setup.estimated or len(setup.priors) < 4 or not start or start.ZR == 0:
        return unknown
    m_R, m_r, beta = (setup.priors[name].bounds[0] for name in ("m_R", "m_r", "beta"))
    if (1 - beta) * m_R == 0:
        return unknown
    ratios = [start.Zr / start.ZR]
    for _ in range(generations):
        ratios.append((beta * m_R + m_r * ratios[-1]) / ((1 - beta) * m_R))
    return ratios[1:]


def tabulate(spec: PathsSpec) -> Iterator[Row]:
    """Yields a row for each scenario, path and generation."""
    for position, scenario in enumerate(spec.analysis.scenarios):
        setup = spec.setups[scenario]
        assert isinstance(setup.model, YLinked)  # checked when the study was loaded
        last = setup.model.generations.start + spec.analysis.generations - 1
        model = setup.model.model_copy(update={"last_generation": last})
        draws = position * 2**32 + np.arange(spec.analysis.paths)
        values = draw_prior(setup.priors, setup.constraints, spec.seed, draws)
        limits = _limit_ratios(setup, model.start, spec.analysis.generations)
        paths = BranchingSimulator(model).couples(values, spec.seed, draws)
        for number, path in enumerate(paths, 1):
            for generation, (ZR, Zr), limit in zip(model.generations, path, limits, strict=True):
                stopped = np.isnan(ZR)
                yield {
                    "scenario": scenario,
                    "path": number,
                    "generation": generation,
                    "ZR": None if stopped else int(ZR),
                    "Zr": None if stopped else int(Zr),
                    "ratio": Zr / ZR if ZR > 0 else None,
                    "limit_ratio": limit,
                    "note": BranchingSimulator.limit if stopped else "",
                }
