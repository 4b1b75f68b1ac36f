"""`method: check`, as a study file states it."""

from typing import Literal

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.methods.shared.analysis import Analysis, Run
from forebear.methods.shared.context import Context
from forebear.settings.base import Problem, Seed


class DataCheck(Analysis):
    """[Checks the data](check.md). A study on a file of genotypes does so without being asked."""

    marker_kinds = (MICROSATELLITES,)
    uses_sizes = False

    method: Literal["check"]
    seed: Seed = 1
    """Of its permutations. The study's seed changes the analyses, and not this verdict."""

    def check(self, study: Context) -> None:
        study.require_genotypes()
        if len(study.analyses_of(DataCheck)) > 1:
            raise Problem("a study has one check of its data; remove the others")

    def in_a_paper(self, run: Run) -> str:
        return ""  # the description of the data says how they were screened

    def describe(self) -> str:
        return "tests of Hardy-Weinberg proportions, linkage, null alleles, duplicates and kin."
