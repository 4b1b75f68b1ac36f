"""What the tests find. `forebear bottleneck --json` prints it as it stands."""

from typing import NotRequired

from typing_extensions import TypedDict

from forebear.cautions import Caution
from forebear.jobs.spec import JsonFile


class LocusResult(TypedDict):
    """One locus's gene diversity against its equilibrium distribution."""

    name: str
    genes: int
    alleles: int
    gene_diversity: float
    expected: float
    sd: float
    standardized_difference: float
    p: float
    m_ratio: float | None
    replicates: int


class LeftOut(TypedDict):
    name: str
    reason: str


class MultilocusResult(TypedDict):
    """The result of one test over all loci."""

    statistic: float
    p_excess: float
    p_deficit: float
    p_two_sided: float
    verdict: str
    loci: int
    expected: NotRequired[float]  # of the sign test's count


class ModeShift(TypedDict):
    classes: list[float]
    shifted: bool | None


class MRatio(TypedDict):
    statistic: float
    critical_value: float
    p: float


class PopulationTests(TypedDict, total=False):
    calibrated: MultilocusResult
    sign: MultilocusResult
    standardized_differences: MultilocusResult
    wilcoxon: MultilocusResult
    mode_shift: ModeShift
    m_ratio: MRatio


class UnderModel(MultilocusResult):
    """The calibrated test under one mutation model, with the other tests' tails."""

    mutation: str
    sign_p_excess: float
    standardized_differences_p_excess: float
    wilcoxon_p_excess: float


class Power(TypedDict):
    """Each test's chance of finding an excess after one decline."""

    fold: float
    time: float
    calibrated: float
    sign: float
    standardized_differences: float
    wilcoxon: float


class PopulationResult(TypedDict):
    name: str
    loci: list[LocusResult]
    left_out: list[LeftOut]
    tests: PopulationTests
    mutation_models: list[UnderModel]
    power: list[Power]
    warnings: list[Caution]


class BottleneckResult(TypedDict):
    mutation: str
    replicates: int
    seed: int
    populations: list[PopulationResult]


class BottleneckFile(JsonFile[BottleneckResult]):
    """The stored result, which also says whether the data were a stand-in."""
