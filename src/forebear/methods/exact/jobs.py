"""The one job of `method: exact`."""

from dataclasses import dataclass

from forebear.data.stored import StatisticsFile
from forebear.methods.exact.settings import Exact
from forebear.methods.shared.planning import Method, Outputs, ScenarioSpec, Task


@dataclass(frozen=True, kw_only=True)
class ExactSpec(ScenarioSpec):
    rule = "exact"

    analysis: Exact
    observed: StatisticsFile
    truth: dict[str, float]

    def kernels(self) -> list[str]:
        return self.setup.model.kernels


def _plan(analysis: Exact, task: Task) -> Outputs:
    posterior = task.posterior(analysis)
    task.add(
        ExactSpec(
            analysis=analysis,
            setup=posterior.setup,
            seed=task.study.seed,
            observed=task.observed,
            truth=posterior.truth,
        )
    )
    return Outputs(posterior=posterior)


METHODS = (Method(Exact, _plan),)
