"""How a method turns an analysis into jobs: it is given a Task, and returns its Outputs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar, cast, get_args

from forebear.data.stored import FrequenciesFile, GenotypeFile, StatisticsFile
from forebear.jobs.planned import Jobs
from forebear.jobs.spec import File, Spec
from forebear.methods.shared.analysis import Analysis, Bayesian
from forebear.methods.shared.context import Context
from forebear.plotting.settings import FigureSpec
from forebear.posterior.origin import Origin
from forebear.posterior.point_estimates import PointEstimatesFile
from forebear.scenarios.jobs import StandInSpec
from forebear.scenarios.setup import Setup

Settings = TypeVar("Settings", bound=Analysis)
Work = TypeVar("Work", bound="JointWork")
GenotypeSource = GenotypeFile | StandInSpec


@dataclass(frozen=True, kw_only=True)
class ScenarioSpec(Spec):
    """The spec of a job that works on one scenario."""

    setup: Setup
    seed: int

    def modules(self) -> list[str]:
        return self.setup.model.modules


@dataclass(frozen=True, kw_only=True)
class GenotypesSpec(Spec):
    """The spec of a job that needs individuals, and not only their allele counts."""

    source: GenotypeSource

    def modules(self) -> list[str]:
        return self.source.modules() if isinstance(self.source, StandInSpec) else []


@dataclass(frozen=True)
class Posterior:
    """A posterior sample that a job will write. `results.read_result` loads it."""

    name: str
    method: str
    origin: Origin
    scenario: str
    setup: Setup
    sample: File
    truth: dict[str, float]
    derived: dict[str, str]


@dataclass(frozen=True)
class Check:
    """A table that checks an analysis.

    Its warnings join the analysis's estimates, by `parameter` if it has that column.
    """

    analysis: str
    title: str
    summary: File


@dataclass(frozen=True)
class Chosen(Check):
    """A choice between scenarios. Its summary has a row for each, with its probability."""

    confusion: File
    sensitivity: File | None = None


@dataclass(frozen=True)
class Table:
    """A table that the report shows. The report also lists what is in its `warning` column."""

    analysis: str
    title: str
    file: File
    is_open: bool = False
    terminal_columns: tuple[str, ...] = ()
    is_in_answer: bool = False  # its analysis's `statement` puts its rows into words


@dataclass(frozen=True, kw_only=True)
class Outputs:
    """What an analysis gives. The first three fields become rows of estimates.tsv."""

    posterior: Posterior | None = None
    estimates: PointEstimatesFile | None = None
    choice: Chosen | None = None
    checks: Sequence[Check] = ()
    tables: Sequence[Table] = ()
    figures: Mapping[str, FigureSpec] = field(default_factory=dict)  # by file name
    files: Sequence[File] = ()  # made, but not shown
    data_checks: Mapping[str, File] = field(default_factory=dict)  # the report's part on the data


class JointWork(ABC):
    """Steps that serve several analyses, and so are planned once all of those are known."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs

    @abstractmethod
    def finish(self) -> Outputs:
        """Adds the shared jobs, once every analysis has been planned."""


@dataclass(frozen=True, kw_only=True)
class Task:
    """One analysis of a study, or of one point of its sweep."""

    study: Context
    name: str
    label: str  # for files: the name, except in a sweep
    place: str  # where errors point
    observed: StatisticsFile
    frequencies: FrequenciesFile
    genotypes: GenotypeSource | None
    jobs: Jobs
    joint_work: dict[type[JointWork], JointWork]

    @property
    def in_sweep(self) -> bool:
        """True at a point of a sweep, where only the posterior or the estimates are wanted."""
        return self.label != self.name

    def add(self, spec: Spec, *wildcards: object) -> None:
        """Adds a job whose rule has the wildcard `analysis`, and then these `wildcards`."""
        self.jobs.add(spec, self.label, *wildcards, place=self.place)

    def joint(self, kind: type[Work]) -> Work:
        """Returns the study's one instance of this joint work, which is made on first use."""
        if kind not in self.joint_work:
            self.joint_work[kind] = kind(self.jobs)
        return cast(Work, self.joint_work[kind])

    def posterior(self, analysis: Bayesian) -> Posterior:
        """Returns the posterior that the analysis will give.

        Its rule must write `posteriors/{analysis}.METHOD.parquet`.
        """
        return Posterior(
            self.name,
            analysis.method,
            analysis.origin,
            analysis.scenario,
            self.study.setups[analysis.scenario],
            self.jobs.file("posteriors", f"{self.label}.{analysis.method}.parquet"),
            self.study.truths[analysis.scenario],
            self.study.derived[analysis.scenario],
        )


@dataclass(frozen=True)
class Method(Generic[Settings]):
    """A method's settings in a study file, and the function that turns them into jobs."""

    settings: type[Settings]
    plan: Callable[[Settings, Task], Outputs]
    # Patterns of results that only it writes. They move to outdated/ once no analysis makes them.
    results: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """What a study file may write after `method:`."""
        return get_args(self.settings.model_fields["method"].annotation)
