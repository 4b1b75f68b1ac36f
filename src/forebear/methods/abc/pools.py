"""The jobs that simulate, shared by every analysis and sweep point that needs the same draws.

A pool is one model, prior and seed. Its shards are named by their draws, so tables of different
lengths, and later longer runs, reuse them. No spec here holds a tolerance unless the run goes on
until enough are accepted, so changing one simulates nothing again.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from forebear.data.stored import StatisticsFile
from forebear.jobs.planned import Jobs
from forebear.jobs.spec import File, JsonFile, Spec, digest
from forebear.methods.abc.distance_settings import Distance
from forebear.methods.abc.settings import Abc, shard_size
from forebear.methods.shared.analysis import Analysis
from forebear.methods.shared.context import Context
from forebear.methods.shared.planning import JointWork, Outputs, ScenarioSpec, Task
from forebear.scenarios.setup import Setup

Keep = int | Literal["all"]


@dataclass(frozen=True)
class Pilot:
    """What the first few simulations of a pool show."""

    seconds_per_simulation: float
    scales: dict[str, float]  # each statistic's spread under the prior


class PilotFile(JsonFile[Pilot]):
    """The file in which a pool's pilot is stored."""


@dataclass(frozen=True)
class StoredNetwork:
    """A `network.Network` as plain lists."""

    scaling: list[list[float]]
    weights: list[list[list[float]]]
    biases: list[list[float]]


class NetworkFile(JsonFile[StoredNetwork]):
    """The learned summaries of one analysis."""


@dataclass(frozen=True)
class Target:
    """Data, and a distance, whose nearest rows are to be kept."""

    distance: Distance
    observed: StatisticsFile


@dataclass(frozen=True)
class Waiting:
    """An analysis that goes on until enough are accepted."""

    analysis: Abc
    observed: StatisticsFile


@dataclass(frozen=True)
class StoredTable:
    """What a job needs in order to read a reference table."""

    file: File
    pilot: PilotFile
    target: str  # its key in the table's record of what was kept
    network: NetworkFile | None = None
    training: int = 0  # the draws before this trained the network, and are not to be accepted


@dataclass(frozen=True, kw_only=True)
class PoolSpec(ScenarioSpec):
    """The spec of a job that works on one pool: a model, its priors and a seed."""

    uses_data = False


@dataclass(frozen=True, kw_only=True)
class PilotSpec(PoolSpec):
    rule = "pilot"

    def kernels(self) -> list[str]:
        return self.setup.model.kernels


@dataclass(frozen=True, kw_only=True)
class SamplePriorSpec(PoolSpec):
    rule = "sample_prior"


@dataclass(frozen=True, kw_only=True)
class SimulateSpec(PoolSpec):
    """Simulates one shard, and stores all of it or the `keep` rows nearest to each target."""

    rule = "simulate"

    pilot: PilotFile
    keep: Keep
    targets: dict[str, Target]


@dataclass(frozen=True, kw_only=True)
class ShardsSpec(Spec):
    uses_data = False

    shards: list[Path]  # up to the cap, in draw order

    def up_to(self, last: Path) -> list[Path]:
        """Returns the shards up to and including `last`.

        A job is told only the last shard that was made: all would not fit a command line.
        """
        return self.shards[: self.shards.index(last) + 1]


@dataclass(frozen=True, kw_only=True)
class MergeSpec(ShardsSpec):
    rule = "merge"


@dataclass(frozen=True, kw_only=True)
class CountAcceptedSpec(PoolSpec, ShardsSpec):
    """Decides, after a round of shards, how many more the waiting analyses need."""

    rule = "count_accepted"

    pilot: PilotFile
    waiting: dict[str, Waiting]
    cap: int
    shard_size: int


@dataclass
class _Table:
    name: str
    count: int
    waiting: dict[str, Waiting] | None = field(default_factory=dict)  # None if any needs every draw


@dataclass
class _Pool:
    name: str
    setup: Setup
    seed: int
    shard_size: int
    keep: Keep
    targets: dict[str, Target] = field(default_factory=dict)
    tables: dict[int, _Table] = field(default_factory=dict)


class Pools(JointWork):
    """Collects what each analysis needs simulated, and then plans each pool's jobs once."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__(jobs)
        self._pools: dict[str, _Pool] = {}

    def _pool(self, study: Context, scenario: str) -> _Pool:
        """Returns the scenario's pool, which is made on first use."""
        draws = study.setups[scenario], study.seed, shard_size(study, scenario)
        key = digest(draws)
        taken = any(pool.name == scenario for pool in self._pools.values())
        name = f"{scenario}--{key[:8]}" if taken else scenario
        return self._pools.setdefault(key, _Pool(name, *draws, study.simulations.keep))

    def pilot(self, task: Task, scenario: str) -> PilotFile:
        """Returns the file that will hold the pilot of the scenario's pool."""
        return self._pilot(self._pool(task.study, scenario))

    def use(self, task: Task, scenario: str, analysis: Analysis, whole: bool) -> StoredTable:
        """Notes that an analysis needs the scenario's reference table, and returns that table.

        `whole` asks that every row be kept, as it must be for an analysis with no distance.
        """
        count, keep = task.study.simulations.count, task.study.simulations.keep
        pool = self._pool(task.study, scenario)
        pool.keep = "all" if whole or pool.keep == "all" or keep == "all" else max(pool.keep, keep)
        target = Target(analysis.metric, task.observed) if isinstance(analysis, Distance) else None
        if target:
            pool.targets[digest(target)] = target
        name = f"statistics-{count}" if pool.tables else "statistics"
        table = pool.tables.setdefault(count, _Table(name, count))
        if not (isinstance(analysis, Abc) and analysis.accept):
            table.waiting = None
        elif table.waiting is not None:
            table.waiting[task.label] = Waiting(analysis, task.observed)
        file = self.jobs.file("simulations", pool.name, f"{table.name}.parquet")
        return StoredTable(file, self._pilot(pool), digest(target))

    def _pilot(self, pool: _Pool) -> PilotFile:
        return PilotFile(self.jobs.path("simulations", pool.name, "pilot.json"))

    def _add_table(self, pool: _Pool, table: _Table) -> None:
        folder, size = self.jobs.path("simulations", pool.name, "shards"), pool.shard_size
        shards = [
            folder / f"{start}-{min(start + size, table.count)}.parquet"
            for start in range(0, table.count, size)
        ]
        self.jobs.expect(shards)
        self.jobs.add(MergeSpec(shards=shards), pool.name, table.name)
        if table.waiting:
            rounds = CountAcceptedSpec(
                setup=pool.setup,
                seed=pool.seed,
                pilot=self._pilot(pool),
                waiting=table.waiting,
                cap=table.count,
                shard_size=size,
                shards=shards,
            )
            self.jobs.add(rounds, pool.name, table.name)

    def finish(self) -> Outputs:
        for pool in self._pools.values():
            setup, seed, pilot = pool.setup, pool.seed, self._pilot(pool)
            targets = {} if pool.keep == "all" else dict(sorted(pool.targets.items()))
            for spec in (
                PilotSpec(setup=setup, seed=seed),
                SamplePriorSpec(setup=setup, seed=seed),
                SimulateSpec(setup=setup, seed=seed, pilot=pilot, keep=pool.keep, targets=targets),
            ):
                self.jobs.add(spec, pool.name)
            for table in pool.tables.values():
                self._add_table(pool, table)
        return Outputs()
