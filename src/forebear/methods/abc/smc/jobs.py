"""The jobs of ABC-SMC: in each round a proposal and its shards, and at the end the posterior."""

from dataclasses import dataclass

from forebear.data.stored import StatisticsFile
from forebear.jobs.spec import File, JsonFile
from forebear.methods.abc.pools import PilotFile, Pools
from forebear.methods.abc.smc.settings import Smc
from forebear.methods.shared.planning import Check, Method, Outputs, ScenarioSpec, Task


@dataclass(frozen=True)
class Component:
    """One normal law in a proposal's mixture, over the parameters' normal scores."""

    share: float
    mean: list[float]
    root: list[list[float]]  # of the covariance, by Cholesky


@dataclass(frozen=True)
class Round:
    """What one round is to simulate, and which of its simulations it keeps."""

    first: int  # its first draw
    proposals: int  # 0 once the work is done
    tolerance: float | None  # simulations within it are kept; None keeps all
    mixture: list[Component]


class RoundFile(JsonFile[Round]):
    """The file in which a round's plan is stored."""


@dataclass(frozen=True)
class PlannedRound:
    """The files of an earlier round: its plan, and its shards of simulations."""

    plan: RoundFile
    shards: list[File]


@dataclass(frozen=True, kw_only=True)
class ProposeSpec(ScenarioSpec):
    """Plans the round that follows the `earlier` ones, within a `cap` on all simulations."""

    rule = "propose"

    analysis: Smc
    cap: int
    earlier: list[PlannedRound]


@dataclass(frozen=True, kw_only=True)
class ShardSpec(ScenarioSpec):
    """Simulates one shard of a round."""

    rule = "simulate_round"

    analysis: Smc
    observed: StatisticsFile
    pilot: PilotFile
    plan: RoundFile
    shard: int

    def kernels(self) -> list[str]:
        return self.setup.model.kernels


@dataclass(frozen=True, kw_only=True)
class WeighSpec(ProposeSpec):
    """Joins all rounds into one weighted posterior sample."""

    rule = "weigh"

    observed: StatisticsFile


def _plan(analysis: Smc, task: Task) -> Outputs:
    posterior = task.posterior(analysis)
    pilot = task.joint(Pools).pilot(task, analysis.scenario)
    setup, seed, cap = posterior.setup, task.study.seed, task.study.simulations.count
    rounds: list[PlannedRound] = []
    for number in range(1, analysis.rounds + 1):
        folder = task.jobs.path("smc", task.label, f"round-{number}")
        plan = RoundFile(folder / "proposal.json")
        propose = ProposeSpec(setup=setup, seed=seed, analysis=analysis, cap=cap, earlier=[*rounds])
        task.add(propose, number)
        for shard in range(analysis.shards):
            spec = ShardSpec(
                setup=setup,
                seed=seed,
                analysis=analysis,
                observed=task.observed,
                pilot=pilot,
                plan=plan,
                shard=shard,
            )
            task.add(spec, number, shard)
        shards = [File(folder / f"shard-{n}.parquet") for n in range(analysis.shards)]
        rounds.append(PlannedRound(plan, shards))
    weigh = WeighSpec(
        setup=setup, seed=seed, analysis=analysis, cap=cap, earlier=rounds, observed=task.observed
    )
    task.add(weigh)
    table = Check(task.name, "rounds", task.jobs.file("smc", task.label, "rounds.tsv"))
    return Outputs(posterior=posterior, checks=[table])


SMC = Method(Smc, _plan, results=("smc/*",))
