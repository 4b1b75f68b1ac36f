"""The whole study file."""

import operator
from functools import reduce
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from forebear.methods import methods
from forebear.methods.shared.analysis import Analysis
from forebear.methods.shared.simulations import Simulations, SimulationSettings
from forebear.plotting.settings import Figures
from forebear.priors.settings import Prior
from forebear.scenarios import AnyModel
from forebear.settings.base import MAIN, Label, Number, ParameterName, Positive, Section, Seed
from forebear.settings.expressions import Constraint, Quantity
from forebear.study.data import DataSettings
from forebear.study.published import Published
from forebear.study.sweep import Sweep

FORMAT = 1
MOST_ANALYSES = 100
MOST_SCENARIOS = 100
MOST_PRIORS = 500
MOST_CONSTRAINTS = 100
MOST_DERIVED = 100

if TYPE_CHECKING:
    AnyAnalysis = Analysis
else:
    AnyAnalysis = Annotated[
        reduce(operator.or_, (method.settings for method in methods().values())),
        Field(discriminator="method"),
    ]
Priors = Annotated[dict[ParameterName, Prior], Field(max_length=MOST_PRIORS)]
Constraints = Annotated[list[Constraint], Field(max_length=MOST_CONSTRAINTS)]


class Scenario(Section):
    """A variant of the study's model or priors. What it leaves out, it inherits."""

    title: str | None = None
    """What it is, in a few words for the report, such as `a constant size`."""
    model: dict[str, Any] = {}
    """Keys of the model to replace, each as a whole."""
    priors: Priors = {}
    """Priors to replace or add."""
    constraints: Constraints | None = None
    """In place of the study's, of which it inherits those whose parameters it has."""
    shares_truth: list[ParameterName] = []
    """If it changes the model: the parameters that still mean what they do in the study's
    own. Only those are compared with their true values."""


class StudyFile(Section):
    """The top level of a study file."""

    format: Literal[1] = 1
    """The version of this file format."""
    title: str | None = None
    """A line that says what the study is."""
    seed: Seed
    """Fixes every random number of the analysis."""
    data: DataSettings | None = None
    """The observed data."""
    scenario: Label = MAIN
    """The name of this study's own model and priors, among its scenarios."""
    scenario_title: str | None = None
    """What that scenario is, in a few words for the report, such as `a change of size`."""
    model: AnyModel | None = None
    """The process that made the data. Only bottleneck tests do without one."""
    priors: Priors = {}
    """A prior, or a fixed number, for each of the model's parameters."""
    constraints: Constraints = []
    """Orders between parameters, such as `m_r < (1 - beta) * m_R`. They cut the joint prior."""
    derived: Annotated[dict[ParameterName, Quantity], Field(max_length=MOST_DERIVED)] = {}
    """Quantities to estimate beside the parameters, such as `theta: 4 * N * mu`."""
    labels: dict[ParameterName, str] = {}
    """What a parameter or derived quantity is, [in words](report.md#labels-and-years)."""
    generation_time: Annotated[Positive, Field(le=10_000)] | None = None
    """Years in a generation. The report then gives times in years too."""
    analyses: Annotated[dict[Label, AnyAnalysis], Field(min_length=1, max_length=MOST_ANALYSES)]
    """What to compute, under names of your choice."""
    simulations: SimulationSettings = Simulations()
    """How many simulations ABC runs, and what it stores."""
    scenarios: Annotated[dict[Label, Scenario], Field(max_length=MOST_SCENARIOS)] = {}
    """Variants that analyses can name. They inherit from the study's own model and priors."""
    sweep: Sweep | None = None
    """Repeat the analyses over a grid of settings."""
    truth: dict[ParameterName, Number] = {}
    """True parameter values, where known. They are marked in figures and give mse.tsv."""
    published: Published | None = None
    """Published results to compare with."""
    assumptions: list[str] = []
    """Choices that no source confirms."""
    figures: Figures = Figures()
    """How figures look."""
    quick: dict[str, Any] = {}
    """Settings that replace the study's at quick scale. Mappings merge; null removes a key."""
