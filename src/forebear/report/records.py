"""The rows of a study's tables as typed records. `posterior/records.py` says how they are read."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from forebear.posterior.records import Record
from forebear.posterior.sample import R_HAT

MSE_OF = "mse of "  # starts the heading of each parameter in sweep-mse.tsv
Item = TypeVar("Item")
Key = TypeVar("Key")


class RunDiagnostics(Record, frozen=True):
    """A row of diagnostics.tsv: how one analysis ran. Its other columns depend on its method."""

    analysis: str
    method: str
    effective_draws: float | None = None

    @property
    def numbers(self) -> dict[str, float]:
        """Every cell that holds a number, by its column."""
        found = {}
        for column, text in self.cells.items():
            with suppress(ValueError):
                found[column] = float(text)
        return found

    @property
    def highest_r_hat(self) -> float:
        """The largest R-hat of any quantity, or infinity if there is none."""
        r_hats = [value for column, value in self.numbers.items() if column.startswith(R_HAT)]
        return max(r_hats, default=float("inf"))


class ScenarioProbability(Record, frozen=True):
    """A row of a model choice's summary: how probable one scenario is."""

    scenario: str
    prior: float
    accepted: int  # simulations of this scenario
    probability: float
    lower: float  # with `upper`, the 95 % interval of the Monte Carlo error
    upper: float
    mc_error: float


class ConfusionShare(Record, frozen=True):
    """A row of a model choice's confusion matrix: how often one scenario is taken for another."""

    true_scenario: str
    chosen_scenario: str
    share: float


class VariedProbability(Record, frozen=True):
    """A row of a model choice's sensitivity: a scenario's probability after one change."""

    varied: str = ""  # the kind of change, or "" for the analysis as it stands
    variation: str = ""
    scenario: str
    probability: float


class WarnedRow(Record, frozen=True):
    """A row of a check's summary or a method's own table, with what its warnings are about."""

    analysis: str = ""
    parameter: str = ""
    population: str = ""
    scenario: str = ""


class SweepRow(Record, frozen=True):
    """A row of sweep-mse.tsv: an analysis at one point of a sweep. `cells` has the settings."""

    analysis: str
    replicates: int
    mse: float | None = None


class SweepScore(SweepRow, frozen=True):
    """A row of sweep-scores.tsv: one parameter at such a point, averaged over replicates."""

    parameter: str
    estimate: float
    lower: float
    upper: float
    truth: float | None = None
    bias: float | None = None
    bias_se: float | None = None
    mse_se: float | None = None
    coverage: float | None = None
    warned: int = 0  # replicates with a warning


class Comparison(Record, frozen=True):
    """A row of comparison.tsv: our value for one published number, and the verdict on it."""

    analysis: str
    parameter: str = ""
    quantity: str
    ours: float | None = None
    verdict: str
    within_chance: str = ""  # "yes" or "no", for a number that differs
    reason: str = ""  # why it is not judged
    stand_ins_lower: float | None = None  # with the next, the middle 95 % of ours from stand-ins
    stand_ins_upper: float | None = None
    stand_ins_below: float | None = None  # the share of those below the published number


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """Returns the items that share each key, with the keys in order of first appearance."""
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
