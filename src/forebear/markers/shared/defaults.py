"""What a new study takes from a kind of marker: its mutation, statistics and scale of priors."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

Settings = dict[str, Any]  # a block of a study file
Range = tuple[float, float]
FEWEST_SIMULATIONS, MOST_SIMULATIONS = 40_000, 500_000  # of each scenario of a template
_LEAST_COPIES = 30  # so that the most migrants a generation are fewer than the residents


class Purpose(NamedTuple):
    """What a template is going to do with the data."""

    populations: list[str]  # those that it takes, in order
    scenarios: int = 1
    rarefy: int | None = None
    is_first_kind: bool = True  # its loci are the model's own
    has_other_kinds: bool = False


class Scale(NamedTuple):
    """Ranges for priors, set around the data's diversity at a placeholder mutation rate."""

    sizes: Range
    times: Range  # in generations
    migration: float  # the rate that brings one gene a generation
    typical_size: float
    length: int  # of a locus, in the unit of the mutation rate


@dataclass(frozen=True, kw_only=True)
class Defaults:
    """What a template of `forebear init` says of one kind of marker."""

    in_words: str  # the markers, as in "from microsatellites"
    keys: Settings = field(default_factory=dict)  # of the model, such as `linked`
    mutation: Settings  # with the usual rate
    priors: Settings  # of its other parameters
    summaries: str | list[str] = "all"
    unit: str = "locus"  # of the rate
    theta_factor: float  # θ over size × rate
    simulations: int = MOST_SIMULATIONS
    # None if mutation rates are known well enough for a template's own ranges to suit.
    scale: Scale | None = None
    groups: Settings = field(default_factory=dict)  # for the loci that cannot be the model's own
    group_priors: Settings = field(default_factory=dict)


class WideDefaults(NamedTuple):
    """The defaults of `analyse`, which knows nothing of the species, and so has wider priors."""

    in_words: str
    model: Settings  # its keys
    priors: Settings  # of mutation
    rate: str | float  # as the model has it
    usual_rate: float
    unit: str  # of the rate
    theta_factor: float
    sizes: Range
    times: Range
    assuming: dict[str, str]  # conditions on the mutation to try the answer under, by their words


def log_uniform(low: float, high: float) -> Settings:
    """Returns a log-uniform prior, as a study file states it."""
    return {"distribution": "log-uniform", "low": low, "high": high}


def uniform(low: float, high: float) -> Settings:
    """Returns a uniform prior, as a study file states it."""
    return {"distribution": "uniform", "low": low, "high": high}


def _rescaled(bounds: Range, by: float, least: float) -> Range:
    """Returns a range times `by`, to one digit, from at least `least` to at least 1000 times it."""
    low, high = (float(f"{each * by:.1g}") for each in bounds)
    return max(low, least), max(high, 1000 * least)


def wide_sizes(bounds: Range, by: float, theta_factor: float) -> Range:
    """Returns a range of sizes multiplied `by` a factor, rounded, and kept from being tiny."""
    return _rescaled(bounds, by, 2 * _LEAST_COPIES / theta_factor)


def wide_times(bounds: Range, by: float) -> Range:
    """Returns a range of times multiplied `by` a factor, rounded, and two generations or more."""
    return _rescaled(bounds, by, 2)


def rate_assumptions(things: str, shape: str) -> dict[str, str]:
    """Returns conditions, by their words, under which `things` are alike or unequal in rate.

    `things` is "loci" or "sites", and `shape` names the gamma shape of their rates.
    """
    return {
        f"{things} are alike in rate": f"{shape} > 3",
        f"{things} are very unequal in rate": f"{shape} < 1",
    }
