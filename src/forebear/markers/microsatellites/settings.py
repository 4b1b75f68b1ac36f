"""What a model may say of microsatellites."""

from collections.abc import Sequence

from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.mutation import Stepwise, has_indels
from forebear.markers.microsatellites.statistics import names
from forebear.markers.shared.locus_set import LocusSet, check_one_or_each
from forebear.markers.shared.protocol import MarkerKind
from forebear.settings.base import Problem


class Microsatellites(MarkerKind):
    """The statistics and the keys that a model of microsatellites may have."""

    name = MICROSATELLITES
    kernels = ("markers.microsatellites.simulator",)
    example_mutation = "{model: gsm, rate: mu, p: 0.22}"
    known_statistics, statistic_sets = names.KNOWN, names.SETS
    own_keys = ("between_loci",)

    def wanted(self, loci: LocusSet) -> list[str]:
        has_sizes = isinstance(loci.mutation, Stepwise)
        if loci.summaries is None:
            of_sizes = ["size_variance"] if has_sizes else []
            between = ["fst"] if len(loci.populations) > 1 else []
            return ["alleles", "gene_diversity", *of_sizes, *between]
        return names.expand(
            loci.summaries,
            populations=len(loci.populations),
            loci=loci.loci,
            sizes=has_sizes,
            indels=has_indels(loci.mutation),
            linked=loci.linked and loci.ploidy == 1,
        )

    def samples_needed(self, statistic: str) -> int:
        return names.samples_needed(statistic)

    def statistic_names(self, wanted: Sequence[str], samples: list[str]) -> list[str]:
        return names.statistic_names(wanted, samples)

    def statistic_count(self, wanted: Sequence[str], samples: int) -> int:
        return names.statistic_count(wanted, samples)

    def check_statistic(self, loci: LocusSet, statistic: str) -> None:
        if statistic in names.BY_SIZE and not isinstance(loci.mutation, Stepwise):
            raise Problem(f"alleles have no sizes under {loci.mutation.model}; remove it")
        if statistic == "haplotypes" and loci.ploidy != 1:
            raise Problem("haplotypes are seen only with ploidy: 1; remove it")

    def check_without_data(self, loci: LocusSet) -> None:
        check_one_or_each(loci, loci.motif, "motif")
        check_one_or_each(loci, getattr(loci.mutation, "range", None), "mutation", "range")


KIND = Microsatellites()
