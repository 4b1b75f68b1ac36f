"""Limits on the work of loading a study and of planning its jobs."""

import math
from collections.abc import Hashable, Iterable

from forebear.methods.shared.analysis import Analysis
from forebear.scenarios.setup import Setup
from forebear.settings.base import Problem
from forebear.study.study import Point, Study
from forebear.study.sweep import Sweep

MOST_JOBS = 20_000
MOST_PARTS = 3_000_000
# Weighted so that a part takes a few microseconds to check and to plan.
_PARTS_OF_A_MODEL, _PARTS_OF_A_BLOCK = 200, 20


def parts(setup: Setup) -> int:
    """Returns the work of checking and planning a scenario, in parts of a few microseconds."""
    blocks, singles = setup.model.extent
    blocks += len(setup.priors) + len(setup.constraints)
    return _PARTS_OF_A_MODEL + _PARTS_OF_A_BLOCK * blocks + singles + len(setup.model.statistics())


def check_parts(total: int) -> None:
    """Refuses scenarios whose `parts` add up to too many."""
    if total > MOST_PARTS:
        raise Problem("the models are too large to check together; split the study", "scenarios")


def check_sweep_size(study: Study, sweep: Sweep) -> None:
    """Refuses a sweep that would take too long to check and to plan.

    Every point is taken to be as large as this study, so that the first is enough to refuse.
    """
    file = study.file
    blocks = len(file.analyses) + len(file.published.values if file.published else ())
    data = study.frequencies.counts if study.frequencies else []
    alleles = sum(_PARTS_OF_A_BLOCK // 2 + len(counts) for locus in data for counts in locus)
    checked = sum(map(parts, study.setups.values())) + _PARTS_OF_A_BLOCK * blocks + alleles
    own = {name: parts(setup) for name, (_, setup) in study.swept_setups.items()}
    planned = sum(
        sweep.replicates_of(name) * (own.get(name, _PARTS_OF_A_MODEL) + alleles)
        for name in study.swept
    )
    combinations = math.prod(map(len, sweep.over.values()))
    if combinations > (most := MOST_PARTS // (checked + planned)):
        runs = combinations * sweep.most_replicates
        # Where even one combination is too much, fewer replicates save only planning.
        fitting = (most or max(MOST_PARTS - checked, 0) / planned) * sweep.most_replicates
        raise Problem(
            f"{runs:,} runs of a study this large are too many to plan; sweep about "
            f"{int(fitting):,} at most, or use fewer analyses, scenarios, demes or loci",
            "sweep",
        )


class JobCount:
    """A running count of a study's analyses, chains and shards."""

    def __init__(self) -> None:
        self._count = 0
        self._tables: set[Hashable] = set()

    def _add(self, study: Study, analyses: Iterable[Analysis], place: str | None) -> None:
        shards = 0
        for analysis in analyses:
            self._count += 1 + analysis.further_jobs(in_sweep=place == "sweep")
            for table, count in analysis.reference_tables(study.context).items():
                if table not in self._tables:  # analyses may share their simulations
                    shards += count
                    self._tables.add(table)
        self._count += shards
        if self._count > MOST_JOBS:
            by_shards = 2 * shards > self._count or (place and shards)
            cure = "raise shard_size, or run fewer" if by_shards else "run fewer"
            block = place or ("simulations" if by_shards else "analyses")
            raise Problem(f"that is over {MOST_JOBS:,} jobs; {cure}", block)

    def add_study(self, study: Study) -> None:
        """Counts the jobs of the study's own analyses, and refuses if there are too many."""
        self._add(study, study.file.analyses.values(), None)

    def add_point(self, point: Point, sweep: Sweep) -> None:
        """Counts the jobs of one run of the sweep, and refuses if there are too many."""
        names = [name for name in point.study.swept if point.replicate <= sweep.replicates_of(name)]
        names += filter(None, [sweep.reference])
        self._add(point.study, [point.study.file.analyses[name] for name in names], "sweep")
