"""Fitting a model to real data: giving it their samples and loci, and taking their statistics.

A study fits each of its scenarios in turn, its own first. Within one scenario each kind of marker
has a turn, in the order of KINDS, and adds its loci to what the kinds before it have fitted.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from forebear.cautions import Caution, Code
from forebear.data.frequencies import Frequencies
from forebear.data.options import ReadOptions, some
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.pairing import Pairing
from forebear.settings.base import Problem


@dataclass
class FitToData:
    """What a study has understood of its data so far."""

    reading: ReadOptions = field(default_factory=ReadOptions)
    rarefy: int | None = None
    has_model: bool = True
    statistics: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    announced: list[str] = field(default_factory=list)  # the notes that are printed before a run
    warnings: list[Caution] = field(default_factory=list)

    def keep(self, statistics: Mapping[str, float]) -> None:
        """Adds one scenario's observed statistics, which must agree with the other scenarios'."""
        for name, value in statistics.items():
            if self.statistics.setdefault(name, value) != value:
                raise Problem(
                    f"{name} would describe other data here; keep the same samples and groups, "
                    "and indels in every scenario or in none"
                )

    def report_pairing(self, pairing: Pairing, model: Coalescent) -> None:
        """Notes which population became which sample, and warns if only their order decided it."""
        pairs = list(zip(pairing.populations, model.populations, strict=True))
        said = [f"Population {name} is the sample from deme {to.deme}." for name, to in pairs]
        self.notes += [each for each in said if each not in self.notes]
        if not pairing.in_order:
            return
        listed = some([f"{name} with {sample.name}" for name, sample in pairs], 20)
        told = f"populations were paired with the model's samples by their order: {listed}"
        if self.reading.populations:
            self.notes.append(f"{told}.")
            self.announced.append(f"{told}.")
        else:
            cure = "confirm the order with populations: under data:"
            self.warnings.append(Caution(Code.PAIRED_BY_ORDER, told, cure))


class Fitted(NamedTuple):
    """A model that has been given some of the data's loci, and how its samples were matched."""

    model: Coalescent  # with the loci of the kinds that have had their turn
    pairing: Pairing


class Fitter(ABC):
    """Fits models to one kind's data, and writes what it finds in a `FitToData`."""

    @abstractmethod
    def fit(self, model: Coalescent, earlier: Fitted | None, is_main: bool) -> Fitted:
        """Fits this kind's loci, or raises Problem.

        Args:
            model: As the study states it.
            earlier: What the kinds before this one made of it, or None if this is the first.
            is_main: True for the study's own scenario, the only one whose notes are kept.
        """

    @abstractmethod
    def leave_out(self) -> None:
        """Warns that the study's own scenario has no loci of this kind."""

    def frequencies(self) -> Frequencies | None:
        """Returns the data as the likelihoods take them, in the order of the model's samples.

        That is the model of the study's own scenario. It is None if no likelihood takes this kind.
        """
        return None
