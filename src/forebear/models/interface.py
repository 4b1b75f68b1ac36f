"""What the settings of every model offer to studies and methods.

Nothing here simulates: that is `simulator.py`, which only jobs import.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from forebear.data.stored import StatisticsFile
from forebear.files.tsv import Row
from forebear.jobs.spec import File
from forebear.plotting.settings import Figures, FigureSpec
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Problem, Section, Share, Whole

Observed = Mapping[str, float]  # by statistic; what is missing has no entry
Generation = Annotated[Whole, Field(ge=0, le=10**6)]
GENERAL_DISTANCES = ("relative", "euclidean", "learned")


class Distance(Section):
    distance: Literal["learned", "relative", "euclidean", "hellinger", "standardized", "weighted"]
    """How far a simulation is from the data. See [ABC](abc.md#distances)."""
    gamma: Share | None = None
    """For `weighted`: the weight of the path, against that of the last generation's new mutants."""
    statistics: Annotated[list[str], Field(min_length=1)] | None = None
    """For `learned`, `relative` and `euclidean`: the statistics to use, by default all observed."""

    @model_validator(mode="after")
    def _options_fit_the_distance(self) -> Self:
        if self.statistics and self.distance not in GENERAL_DISTANCES:
            raise Problem(f"the {self.distance} distance uses every count; remove it", "statistics")
        if self.distance == "weighted" and self.gamma is None:
            raise Problem("the weighted distance needs gamma, such as gamma: 0.5", "distance")
        if self.distance != "weighted" and self.gamma is not None:
            raise Problem("only the weighted distance has a gamma; remove it", "gamma")
        return self

    @property
    def metric(self) -> "Distance":
        """These settings alone, without an analysis around them."""
        return Distance(**{name: getattr(self, name) for name in Distance.model_fields})


class LikelihoodOptions(Section):
    generations: tuple[Generation, Generation] | None = None
    """Y-linked: the first and last generation to use. Needed when the data have gaps."""
    new_mutants: bool = False
    """Y-linked: also use the observed numbers of new mutants."""


class Model(Section):
    """Each `check_` method refuses by raising Problem."""

    module: ClassVar[str]  # holds its simulator
    distances: ClassVar[tuple[str, ...]] = ()  # its own, beside the general ones
    has_genotypes: ClassVar[bool] = False  # or sequences
    allows_gaps: ClassVar[bool] = False  # its data may lack some statistics
    usual_shard_size: ClassVar[int] = 10_000_000

    kind: str

    @abstractmethod
    def parameters(self) -> dict[str, Parameter]: ...

    @abstractmethod
    def statistics(self) -> list[str]: ...

    @property
    def has_alleles(self) -> bool:
        """Whether it has loci other than sequences."""
        return False

    @property
    def shard_size(self) -> int:
        """A round number of simulations that takes some ten seconds."""
        return self.usual_shard_size

    @property
    def extent(self) -> tuple[int, int]:
        """The work of checking it: its blocks of settings, and its single numbers."""
        return 0, 0

    def is_same_process(self, other: "Model") -> bool:
        """Whether a parameter is sure to mean the same in both."""
        return self == other

    def read_data(self, path: Path) -> dict[str, float]:
        """The statistics of a data file that does not hold genotypes."""
        raise Problem("type this model's data in, as statistics: {name: value, ...}", "data")

    def data_rows(self, statistics: Observed) -> Iterable[Row]:
        """A simulation as a table that `read_data` would take."""
        return [dict(statistics)]

    def fitted_to(self, observed: Observed) -> Self:
        """With the settings that the data decide."""
        return self

    def accepted_figure(
        self, title: str, sample: File, observed: StatisticsFile, style: Figures
    ) -> FigureSpec | None:
        """One that shows accepted simulations over the data, if the model has such."""
        return None

    def check_typed_statistics(self) -> None:
        """Whether its data may be typed into the study."""

    def check_without_genotypes(self) -> None:
        """Whether it is complete with no genotype file to say which loci there are."""

    def check_simulates_alone(self) -> None:
        """Whether it can be simulated with no data to fill in its settings."""

    def check_priors(self, priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> None:
        """Whether the model is valid wherever the priors lead."""

    def check_distance(self, distance: Distance, observed: Observed) -> None:
        """Whether the data suit one of its own distances."""

    def check_likelihood(self, options: LikelihoodOptions, observed: Observed) -> None:
        more = ", or with genotypes likelihood or mcmc" if self.has_genotypes else ""
        raise Problem(
            f"this model's likelihood has no closed form; use method: abc{more}", "method"
        )
