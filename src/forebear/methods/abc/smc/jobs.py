"""The jobs of ABC-SMC: in each round a proposal and its shards, and at the end the posterior."""

from dataclasses import dataclass

from forebear.data.stored import StatisticsFile
from forebear.jobs.spec import File, JsonFile
from forebear.methods.abc.pools import PilotFile, Pools
from forebear.methods.abc.smc.settings import Smc
from forebear.methods.shared.planning import Check, Method, Outputs, ScenarioSpec, Task


@dataclass(frozen=True)
class Component:
    share: float
    mean: list[float]
    root: list[list[float]]  # of the covariance, by Cholesky


@dataclass(frozen=True)
class Round:
    first: int  # its first draw
    proposals: int  # 0 once the work is done
    tolerance: float | None  # simulations within it are kept; None keeps all
    mixture: list[Component]


class RoundFile(JsonFile[Round]):
    """What one round is to simulate."""


@dataclass(frozen=True)
class Done:
    """An earlier round."""

    plan: RoundFile
    shards: list[File]


@dataclass(frozen=True, kw_only=True)
class ProposeSpec(ScenarioSpec):
    rule = "propose"

    analysis: Smc
    cap: int
    earlier: list[Done]


@dataclass(frozen=True, kw_only=True)
class ShardSpec(ScenarioSpec):
    rule = "simulate_round"

    analysis: Smc
    observed: StatisticsFile
    pilot: PilotFile
    plan: RoundFile
    shard: int


@dataclass(frozen=True, kw_only=True)
class WeighSpec(ProposeSpec):
    rule = "weigh"

    observed: StatisticsFile


def _plan(analysis: Smc, task: Task) -> Outputs:
    posterior, seed, cap = task.posterior(analysis), task.study.seed, task.study.simulations.count
    setup, pilot = posterior.setup, task.joint(Pools).pilot(task, analysis.scenario)
    rounds: list[Done] = []
    for number in range(1, analysis.rounds + 1):
        folder = task.jobs.path("smc", task.label, f"round-{number}")
        plan = RoundFile(folder / "proposal.json")
        task.add(
            ProposeSpec(setup=setup, seed=seed, analysis=analysis, cap=cap, earlier=[*rounds]),
            number,
        )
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
        rounds.append(
            Done(plan, [File(folder / f"shard-{n}.parquet") for n in range(analysis.shards)])
        )
    task.add(
        WeighSpec(
            setup=setup,
            seed=seed,
            analysis=analysis,
            cap=cap,
            earlier=rounds,
            observed=task.observed,
        )
    )
    table = Check(task.name, "rounds", task.jobs.file("smc", task.label, "rounds.tsv"))
    return Outputs(posterior=posterior, checks=[table])


SMC = Method(Smc, _plan, results=("smc/*",))
