"""What a model may say of sequences."""

import math
from collections.abc import Sequence

from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences.statistics import names
from forebear.markers.shared.locus_set import LocusSet, check_one_or_each
from forebear.markers.shared.protocol import MarkerKind
from forebear.settings.base import Problem


class SequenceKind(MarkerKind):
    name = SEQUENCES
    kernels = ("markers.sequences.simulator",)
    example_mutation = "{model: hky, rate: mu, kappa: 4}"
    known_statistics = names.KNOWN
    statistic_sets = names.SETS
    own_keys = ("recombination_rate", "sequences")
    work_per_gene = 8

    def wanted(self, loci: LocusSet) -> list[str]:
        return names.expand(loci.summaries, len(loci.populations), loci.recombines)

    def samples_needed(self, statistic: str) -> int:
        return names.samples_needed(statistic)

    def statistic_names(self, wanted: Sequence[str], samples: list[str]) -> list[str]:
        return names.statistic_names(wanted, samples)

    def statistic_count(self, wanted: Sequence[str], samples: int) -> int:
        return sum(math.comb(samples, 2) if x in names.PER_PAIR else samples for x in wanted)

    def check_statistic(self, loci: LocusSet, statistic: str) -> None:
        if statistic in names.OF_LINKAGE and not loci.recombines:
            raise Problem(f"{statistic} needs a recombination_rate; add one, or remove this")

    def check_without_data(self, loci: LocusSet) -> None:
        check_one_or_each(loci, loci.sites, "sites")


KIND = SequenceKind()
