"""What the settings of every model offer to studies and methods.

Nothing here simulates: that is `simulator.py`, which only jobs import.
"""

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, Self

from forebear.data.stored import StatisticsFile
from forebear.files.tsv import Row
from forebear.jobs.spec import File
from forebear.plotting.settings import Figures, FigureSpec
from forebear.priors.joint import Parameter
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Problem, Section

Observed = Mapping[str, float]  # by statistic; what is missing has no entry


class Model(Section):
    """Each `check_` method refuses by raising Problem."""

    module: ClassVar[str]  # holds its simulator
    distances: ClassVar[tuple[str, ...]] = ()  # its own, beside the general ones
    allows_gaps: ClassVar[bool] = False  # its data may lack some statistics
    usual_shard_size: ClassVar[int] = 10_000_000

    kind: str

    @abstractmethod
    def parameters(self) -> dict[str, Parameter]:
        """Returns the limits and the label of each parameter that needs a prior, by name."""

    @abstractmethod
    def statistics(self) -> list[str]:
        """Returns the name of each column that a simulation gives."""

    @property
    def marker_kinds(self) -> list[str]:
        """The kinds of genetic marker that it has loci of, if it has any."""
        return []

    @property
    def modules(self) -> list[str]:
        """The modules that simulating it imports by name, which a job's fingerprint must cover."""
        return [self.module]

    @property
    def kernels(self) -> list[str]:
        """The sets of kernels that simulate it, as `jobs/kernels.py` names them."""
        return []

    @property
    def shard_size(self) -> int:
        """A round number of simulations that takes some ten seconds."""
        return self.usual_shard_size

    @property
    def extent(self) -> tuple[int, int]:
        """The work of checking it: its blocks of settings, and its single numbers."""
        return 0, 0

    def is_same_process(self, other: "Model") -> bool:
        """True if a parameter is sure to mean the same in both models."""
        return self == other

    def read_data(self, path: Path) -> dict[str, float]:
        """Returns the statistics of a data file that does not hold genotypes."""
        raise Problem("type this model's data in, as statistics: {name: value, ...}", "data")

    def data_rows(self, statistics: Observed) -> Iterable[Row]:
        """Returns a simulation as a table that `read_data` would take."""
        return [dict(statistics)]

    def fitted_to(self, observed: Observed) -> Self:
        """Returns the model with the settings that the data decide."""
        return self

    def accepted_figure(
        self, title: str, sample: File, observed: StatisticsFile, style: Figures
    ) -> FigureSpec | None:
        """Returns a figure of accepted simulations over the data, if the model has one."""
        return None

    def check_typed_statistics(self) -> None:
        """Refuses if its data may not be typed into the study."""

    def check_without_data(self) -> None:
        """Refuses a model that is incomplete with no data file to say which loci there are."""

    def check_simulates_alone(self) -> None:
        """Refuses if it cannot be simulated with no data to fill in its settings."""

    def check_priors(self, priors: Mapping[str, AnyPrior], constraints: Sequence[str]) -> None:
        """Refuses priors that lead to values at which the model is not valid."""

    def check_distance(self, distance: str, observed: Observed) -> None:
        """Refuses data that do not suit one of its own distances."""

    def check_likelihood(self, options: Section, observed: Observed) -> None:
        """Refuses unless it has a likelihood. `options` is the analysis, with any keys for it."""
        more = ", or with genotypes likelihood or mcmc" if self.marker_kinds else ""
        raise Problem(
            f"this model's likelihood has no closed form; use method: abc{more}", "method"
        )
