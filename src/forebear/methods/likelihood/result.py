"""What the jobs of a likelihood fit hand to each other."""

from typing import NotRequired

from typing_extensions import TypedDict

from forebear.cautions import Caution, Code
from forebear.jobs.spec import JsonFile
from forebear.likelihoods.countable import MOST_EVENTS
from forebear.posterior.point_estimates import Interval


class _Estimate(TypedDict):
    """The stored fields of a `LikelihoodEstimate`, and the histories at each locus."""

    log_likelihood: float
    standard_error: float
    effective_size: float
    stopped: int
    histories: int


class Evaluation(_Estimate):
    """The estimate at one point of one round's design."""

    round: int
    number: int
    position: list[float]  # in the unit cube


class ProfileCurve(TypedDict):
    """A parameter's profile log-likelihood, over a grid of its values."""

    values: list[float]
    drop: list[float]  # in log-likelihood, from the maximum


class PairSurface(TypedDict):
    """The profile log-likelihood of two parameters, over a grid."""

    parameters: list[str]
    x: list[float]
    y: list[float]
    drop: list[list[float]]  # (y, x)


class Age(TypedDict):
    """An age in generations, given the data."""

    mean: float
    sd: float
    mc_error: float


class DatedTree(TypedDict):
    """A gene tree, as in `markers/sequences/gene_tree.py`, with its ages."""

    locus: str
    is_rooted: bool
    parents: list[int]
    sites: list[list[int]]
    copies: list[list[int]]
    root: Age
    branches: list[Age | None]  # by node: of any one of its sites, whose order is unknown
    heights: list[list[float]]  # by node: the mean ages of its youngest mutation, the next, …


class Fit(_Estimate):
    """The estimate at the maximum, with all that was found. It also reads as PointEstimates."""

    parameters: dict[str, Interval]
    derived: NotRequired[dict[str, Interval]]
    profiles: dict[str, ProfileCurve]
    surfaces: list[PairSurface]
    points: list[dict[str, float]]  # the rows of points.tsv
    warnings: list[Caution]
    seconds: NotRequired[float]
    stand_in: NotRequired[bool]
    gene_trees: NotRequired[list[DatedTree]]


class DesignFile(JsonFile[list[list[float]]]):
    """One round's positions in the unit cube."""


class EvaluationsFile(JsonFile[list[Evaluation]]):
    """One shard's share of a round."""


class FitFile(JsonFile[Fit]):
    """The result of a fit, `fit.json`."""


def stopped_warning(count: int) -> Caution:
    """Returns the warning that `count` histories were stopped for having too many events."""
    return Caution(
        Code.SIMULATIONS_REJECTED,
        f"{count:,} histories passed {MOST_EVENTS:.0e} events and got no weight, so the "
        "likelihood is too low there",
        "lower the rates or their ranges",
    )
