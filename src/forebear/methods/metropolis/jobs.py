"""The one job of `method: metropolis`, which runs all its chains."""

from dataclasses import dataclass

from forebear.data.stored import StatisticsFile
from forebear.methods.metropolis.settings import Metropolis
from forebear.methods.shared.planning import Method, Outputs, ScenarioSpec, Task


@dataclass(frozen=True, kw_only=True)
class MetropolisSpec(ScenarioSpec):
    rule = "metropolis"

    analysis: Metropolis
    observed: StatisticsFile

    def kernels(self) -> list[str]:
        return self.setup.model.kernels


def _plan(analysis: Metropolis, task: Task) -> Outputs:
    posterior, seed = task.posterior(analysis), task.study.seed
    task.add(
        MetropolisSpec(analysis=analysis, setup=posterior.setup, seed=seed, observed=task.observed)
    )
    return Outputs(posterior=posterior)


METHODS = (Method(Metropolis, _plan),)
