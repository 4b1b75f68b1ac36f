"""What a kind of marker is. Its folder in `markers/` holds four modules:

    mutation.py    MUTATION_MODELS           its mutation models, which subclass `Mutation`
    settings.py    KIND, a `MarkerKind`      its statistics' names, and what a model may say of it
    files.py       FILES, a `MarkerFiles`    its real data, and the defaults of templates
    simulator.py   simulator(model, name)    a `LociSimulator` for one of a model's sets of loci

They are apart so that planning a study loads no compiler, and a job loads no reader.
tests/markers/test_every_kind.py holds each kind to this, and adds a toy kind as an example.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, TypeVar

from forebear.cautions import Caution
from forebear.data.frequencies import NO_LOCI, Frequencies
from forebear.data.options import ReadOptions
from forebear.data.source import Source
from forebear.markers.shared.defaults import Defaults, Purpose

if TYPE_CHECKING:
    from forebear.markers.shared.coalescent import Coalescent
    from forebear.markers.shared.fitting import Fitter, FitToData
    from forebear.markers.shared.locus_set import LocusSet


class MarkerData(Protocol):
    """What the container of every kind's data has."""

    @property
    def populations(self) -> list[str]: ...

    @property
    def warnings(self) -> list[Caution]: ...

    def labels(self) -> dict[str, list[str]]:
        """Returns the names of each population's individuals."""


Data = TypeVar("Data", bound=MarkerData)
Markers = Mapping[str, Any]  # all that a file holds, by kind, in the order of KINDS


class MarkerKind(ABC):
    """What planning a study needs to know. Each `check_` method refuses by raising Problem."""

    name: ClassVar[str]  # of its folder
    example_mutation: ClassVar[str]  # as a study would write it, for a refusal
    known_statistics: ClassVar[tuple[str, ...]]
    statistic_sets: ClassVar[Mapping[str, tuple[str, ...]]]  # such as `all`
    own_keys: ClassVar[tuple[str, ...]] = ()  # of a model: those that the other kinds refuse
    kernels: ClassVar[tuple[str, ...]] = ()  # of its simulator, as `jobs/kernels.py` names them
    work_per_gene: ClassVar[int] = 1  # in simulating one locus, against a microsatellite's

    @abstractmethod
    def wanted(self, loci: "LocusSet") -> list[str]:
        """Returns the statistics of `loci.summaries`, with sets and the default spelt out."""

    def samples_needed(self, statistic: str) -> int:
        """Returns the fewest sampled populations for which a statistic is defined."""
        return 1

    def statistic_names(self, wanted: Sequence[str], samples: list[str]) -> list[str]:
        """Returns each simulated column's name, such as `alleles.north` among several samples."""
        return [f"{name}.{x}" if samples[1:] else name for name in wanted for x in samples]

    def statistic_count(self, wanted: Sequence[str], samples: int) -> int:
        """Returns the number of columns. It is asked first, in case they are too many to list."""
        return len(wanted) * samples

    def check_statistic(self, loci: "LocusSet", statistic: str) -> None:  # noqa: B027
        """Refuses a known statistic that these loci do not have."""

    def check_without_data(self, loci: "LocusSet") -> None:  # noqa: B027
        """Refuses loci that lack something which a data file would have filled in."""

    def module(self, name: str) -> str:
        """Returns the full name of one of its folder's modules."""
        return f"forebear.markers.{self.name}.{name}"

    @property
    def files(self) -> "MarkerFiles[Any]":
        """The readers and writers of its real data, which are imported only now."""
        return import_module(self.module("files")).FILES


class Found(NamedTuple, Generic[Data]):
    """What one kind read from a file."""

    data: Data | None
    rest: ReadOptions | None = None  # if the file has other markers too, how to read those


@dataclass(frozen=True)
class Printed:
    """What `forebear stats` prints of one kind's data."""

    headline: str
    tables: Mapping[str, list[dict[str, Any]]]  # by title; their rows have the same keys
    remarks: Sequence[str] = field(default=())  # lines under the tables
    legend: Sequence[str] = ()


class MarkerFiles(ABC, Generic[Data]):
    """A kind's real data: from a file into a model, and from a simulation into a file."""

    in_words: ClassVar[str]  # what such a file holds, as in "it holds DNA sequences"
    formats_read: ClassVar[Collection[str]]  # what --format may name
    formats_written: ClassVar[Mapping[str, str]]  # with their suffixes, the default first
    key_beside_others: ClassVar[str]  # in `stats --json`, where a file has an earlier kind too

    @abstractmethod
    def fills(self, source: Source) -> bool:
        """True if this text plainly holds this kind of marker, and no other."""

    @abstractmethod
    def read(self, path: Path, options: ReadOptions, beside: Markers) -> Found[Data] | None:
        """Reads a file's markers of this kind, or returns None if it has none.

        `beside` is what other kinds have read in it.
        """

    def screened(self, data: Data) -> Data:
        """Returns the data with the warnings that only an analysis needs, which may be slow."""
        return data

    @abstractmethod
    def describe(self, data: Data, summaries: Sequence[str]) -> dict[str, Any]:
        """Returns the object of `stats --json`, with `notes`, `warnings` and any `statistics`."""

    @abstractmethod
    def printed(self, description: dict[str, Any]) -> Printed:
        """Returns what `describe` gave, as the terminal shows it."""

    @abstractmethod
    def fitter(self, data: Data, path: Path, record: "FitToData") -> "Fitter":
        """Returns what fits a study's models to the data that were read from `path`."""

    @abstractmethod
    def write(self, by_set: Mapping[str, Any], path: Path, format_name: str, title: str) -> None:
        """Saves one simulated data set, given what each set of loci's simulator made of it."""

    @abstractmethod
    def defaults(self, data: Data, purpose: Purpose) -> Defaults:
        """Returns what a template of `forebear init` says of these markers."""

    def frequencies(self, model: "Coalescent", by_set: Mapping[str, Any]) -> Frequencies:
        """Returns one simulated data set as the likelihoods take it, if any takes this kind."""
        return NO_LOCI
