"""The one job of `method: moments`."""

from dataclasses import dataclass

from forebear.data.stored import FrequenciesFile
from forebear.jobs.spec import Spec
from forebear.methods.moments.settings import Moments
from forebear.methods.shared.planning import Method, Outputs, Task
from forebear.posterior.point_estimates import PointEstimatesFile


@dataclass(frozen=True, kw_only=True)
class MomentsSpec(Spec):
    rule = "moments"

    frequencies: FrequenciesFile
    seed: int


def _plan(analysis: Moments, task: Task) -> Outputs:
    task.add(MomentsSpec(frequencies=task.frequencies, seed=task.study.seed))
    path = task.jobs.path("likelihood", task.label, "moments.json")
    return Outputs(estimates=PointEstimatesFile(path))


METHODS = (Method(Moments, _plan, results=("likelihood/*",)),)
