"""Simulations, shared by every analysis and sweep point that needs the same ones.

A pool is one model, prior and seed. Its shards are named by their draws, so tables of different
lengths, and later longer runs, reuse them.
"""

from dataclasses import dataclass, field
from typing import Any

from forebear.study.analyses import Abc, Distance
from forebear.study.study import Study
from forebear.workflow.steps import Contents, Steps, digest


@dataclass
class _Table:
    name: str
    count: int
    # Those that go on until enough are accepted, by name. None once any user needs every draw.
    waiting: dict[str, Any] | None = field(default_factory=dict)


@dataclass
class _Pool:
    name: str
    study: Study
    scenario: str
    keep: int | str
    targets: dict[str, Any] = field(default_factory=dict)
    tables: dict[int, _Table] = field(default_factory=dict)


@dataclass(frozen=True)
class Shards:
    """Those of one table, up to its cap."""

    paths: list[str]
    in_rounds: bool


class Pools:
    def __init__(self, steps: Steps) -> None:
        self._steps = steps
        self._pools: dict[str, _Pool] = {}

    def use(
        self, study: Study, scenario: str, name: str, analysis: Distance, observed: Any, whole: bool
    ) -> dict[str, Any]:
        """What a job needs in order to read the table. `whole` asks that every row be kept."""
        settings = study.file.simulations
        key = digest([study.setups[scenario], study.file.seed, study.shard_size(scenario)])
        taken = any(pool.name == scenario for pool in self._pools.values())
        fresh = _Pool(
            f"{scenario}--{key[:8]}" if taken else scenario, study, scenario, settings.keep
        )
        pool = self._pools.setdefault(key, fresh)
        everything = whole or "all" in (pool.keep, settings.keep)
        pool.keep = "all" if everything else max(int(pool.keep), int(settings.keep))
        target = {"distance": analysis.metric, "observed": observed}
        pool.targets[digest(target)] = target
        suffix = f"-{settings.count}" if pool.tables else ""
        table = pool.tables.setdefault(
            settings.count, _Table(f"statistics{suffix}", settings.count)
        )
        if not (isinstance(analysis, Abc) and analysis.accept):
            table.waiting = None
        elif table.waiting is not None:
            table.waiting[name] = {"analysis": analysis, "observed": observed}
        return {
            "table": self._steps.file("simulations", pool.name, f"{table.name}.parquet"),
            "pilot": self._pilot(pool),
            "target": digest(target),
        }

    def _pilot(self, pool: _Pool) -> Contents:
        return Contents(self._steps.path("simulations", pool.name, "pilot.json"))

    def add_steps(self) -> dict[str, Shards]:
        """Call once every use is known. Returns each table's shards, under `pool/table`."""
        steps, tables = self._steps, {}
        for pool in self._pools.values():
            setup, size = pool.study.setups[pool.scenario], pool.study.shard_size(pool.scenario)
            modules = [setup.model.module]
            spec: dict[str, Any] = {"setup": setup, "seed": pool.study.file.seed}
            steps.add(f"pilot/{pool.name}", modules, **spec)
            steps.add(f"sample_prior/{pool.name}", **spec)
            spec["pilot"] = self._pilot(pool)
            targets = {} if pool.keep == "all" else dict(sorted(pool.targets.items()))
            steps.add(f"simulate/{pool.name}", modules, **spec, keep=pool.keep, targets=targets)
            folder = steps.path("simulations", pool.name, "shards")
            for table in pool.tables.values():
                key, starts = f"{pool.name}/{table.name}", range(0, table.count, size)
                paths = [f"{folder}/{at}-{min(at + size, table.count)}.parquet" for at in starts]
                tables[key] = Shards(paths, bool(table.waiting))
                steps.add(f"merge/{key}", shards=paths)
                if table.waiting:
                    rounds = {"waiting": table.waiting, "cap": table.count, "shard_size": size}
                    steps.add(f"count_accepted/{key}", modules, **spec, **rounds, shards=paths)
        return tables
