"""The one job of `method: prior`."""

from dataclasses import dataclass

from forebear.methods.prior.settings import PriorOnly
from forebear.methods.shared.planning import Method, Outputs, ScenarioSpec, Task


@dataclass(frozen=True, kw_only=True)
class PriorSpec(ScenarioSpec):
    rule = "prior"

    analysis: PriorOnly


def _plan(analysis: PriorOnly, task: Task) -> Outputs:
    posterior = task.posterior(analysis)
    task.add(PriorSpec(analysis=analysis, setup=posterior.setup, seed=task.study.seed))
    return Outputs(posterior=posterior)


METHODS = (Method(PriorOnly, _plan),)
