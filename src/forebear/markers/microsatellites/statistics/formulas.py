"""The statistics, defined once for observed and simulated data.

Each is a mean over the loci at which it is defined, or a ratio of sums over them, and its spread is
the standard deviation of those loci's own values. Sizes are in repeats. Results have the tally's
leading axes, then one entry per population or pair.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.markers.microsatellites.statistics import details as detail
from forebear.markers.microsatellites.statistics import tally as field
from forebear.markers.microsatellites.statistics.details import Details
from forebear.markers.microsatellites.statistics.names import PER_POPULATION, SPREAD
from forebear.markers.microsatellites.statistics.tally import Tally

_LOCI = -2  # their axis
_LEAST_THETA = 0.1  # keeps the imbalance of a locus with one allele defined


class Summary(NamedTuple):
    """All that the statistics need to know about some data."""

    genes: Tally
    # The same without half-typed genotypes, which an analysis of variance cannot use.
    individuals: Tally
    haplotypes: Floats  # (..., population)
    ploidy: Any  # a number, or one for each locus with shape (locus, 1)
    details: Details = Details()


class ByLocus(NamedTuple):
    """A statistic's terms at each locus, before they are combined.

    It is the sum of `numerator` over that of `denominator`, or with no denominator the mean.
    """

    numerator: Floats
    denominator: Floats | None = None

    def over_loci(self) -> Floats:
        if self.denominator is None:
            return _mean(self.numerator)
        return self.numerator.sum(_LOCI) / self.denominator.sum(_LOCI)

    def spread(self) -> Floats:
        """Returns the standard deviation of the loci's own values."""
        values = self.numerator if self.denominator is None else self.numerator / self.denominator
        return np.sqrt(_mean((values - _mean(values)[..., None, :]) ** 2))


def _mean(values: Floats) -> Floats:
    """Returns the mean over the loci at which the values are finite."""
    if np.isfinite(total := values.sum(_LOCI)).all():
        return total / values.shape[_LOCI]
    defined = np.isfinite(values)
    return np.where(defined, values, 0).sum(_LOCI) / defined.sum(_LOCI)


def gene_diversity(sums: Floats) -> Floats:
    """Returns the chance that two different genes differ, n / (n − 1) · (1 − Σp²), per locus."""
    genes = sums[field.GENES]
    return (genes**2 - sums[field.SQUARES]) / (genes * (genes - 1))


def _size_squares(sums: Floats) -> Floats:
    """Returns the sum of squared deviations of sizes from their population's mean."""
    return sums[field.SUM_OF_SQUARES] - sums[field.SUM] ** 2 / sums[field.GENES]


def variance_components(
    tally: Tally, ploidy: Any, groups: Any, by_size: bool
) -> tuple[Floats, Floats]:
    """Returns Weir and Cockerham's component among populations, and the total of all components.

    Args:
        tally: The sums of genotypes, none of them half typed.
        ploidy: A number, or one for each locus with shape (locus, 1).
        groups: (group, member), the populations that each analysis of variance compares.
        by_size: True to compare sizes, for Rst, and False to compare identity, for Fst.

    Returns:
        Two arrays (..., locus, group), both 0 where too few populations or individuals are typed.
    """
    sums, genes = tally.sums, tally.sums[field.GENES]

    def over_members(values: Floats) -> Floats:
        return values[..., groups].sum(-1)

    total, present = over_members(genes), over_members(np.sign(genes))
    if by_size:
        within = over_members(np.nan_to_num(_size_squares(sums)))
        overall = over_members(sums[field.SUM_OF_SQUARES])
        overall = overall - over_members(sums[field.SUM]) ** 2 / total
    else:
        within = total - over_members(sums[field.SQUARES] / np.maximum(genes, 1))
        alike = tally.shared[..., groups[:, :, None], groups[:, None, :]].sum((-1, -2))
        overall = total - alike / total
    in_individuals = over_members(sums[field.SPREAD if by_size else field.HETEROZYGOTES])
    individuals = total / ploidy
    among_individuals = (within - in_individuals) / (individuals - present)
    among_populations = (overall - within) / (present - 1)
    typical_genes = (total - over_members(genes**2) / total) / (present - 1)
    between = (among_populations - among_individuals) / typical_genes
    of_diploids = (among_individuals + in_individuals / individuals) / 2
    rest = np.where(ploidy == 1, among_individuals, of_diploids)
    usable = (present > 1) & (individuals > present)
    return np.where(usable, between, 0), np.where(usable, between + rest, 0)


def _of_shape(name: str, sums: Floats, shapes: Floats) -> Floats:
    """Returns, per locus, a statistic that needs each allele's own count or size."""
    genes, alleles = sums[field.GENES], sums[field.ALLELES]
    match name:
        case "rare_alleles":
            return shapes[detail.RARE] / alleles
        case "commonest_allele":
            return shapes[detail.COMMONEST] / genes
        case "allele_entropy":
            return np.log(genes) - shapes[detail.COUNT_LOGS] / genes
        case "allele_evenness":
            return np.exp(_of_shape("allele_entropy", sums, shapes)) / alleles
        case "size_difference":
            return shapes[detail.DIFFERENCES] / (genes * (genes - 1) / 2)
        case "size_kurtosis":
            squares = np.where(alleles > 1, _size_squares(sums), genes)  # 0 / 0 if untyped
            return np.log1p(shapes[detail.FOURTH_POWERS] / squares**2)
    kind = {
        "single_step_share": detail.ONE_APART,
        "double_step_share": detail.TWO_APART,
        "off_ladder_share": detail.OFF_LADDER,
    }[name]
    unlike = (genes**2 - sums[field.SQUARES]) / 2
    return shapes[kind] / np.maximum(unlike, np.sign(genes))


def _within_samples(name: str, summary: Summary) -> ByLocus:
    """Returns the terms of a statistic that has a value for each population."""
    sums = summary.genes.sums
    genes, alleles = sums[field.GENES], sums[field.ALLELES]
    match name:
        case "alleles":
            return ByLocus(alleles, np.sign(genes))
        case "allelic_range":
            return ByLocus(sums[field.RANGE], np.sign(genes))
        case "gene_diversity":
            return ByLocus(gene_diversity(sums))
        case "plain_gene_diversity":
            return ByLocus(1 - sums[field.SQUARES] / genes**2)
        case "size_variance":
            return ByLocus(_size_squares(sums) / (genes - 1))
        case "m_ratio":
            return ByLocus(alleles / (sums[field.RANGE] + np.sign(genes)))
        case "m_ratio_of_sums":
            return ByLocus(alleles, sums[field.RANGE] + np.sign(genes))
        case "imbalance":
            by_variance = 2 * _size_squares(sums) / genes
            by_identity = ((genes**2 / sums[field.SQUARES]) ** 2 - 1) / 2
            return ByLocus(np.log((by_variance + _LEAST_THETA) / (by_identity + _LEAST_THETA)))
    return ByLocus(_of_shape(name, sums, summary.details.shapes))


def _between_samples(name: str, summary: Summary) -> ByLocus:
    """Returns the terms of a statistic that compares populations."""
    sums, details = summary.genes.sums, summary.details
    genes, populations = sums[field.GENES], sums.shape[-1]
    if name == "assignment_likelihood":
        own, source = np.nonzero(~np.eye(populations, dtype=bool))
        return ByLocus(details.assignment[..., own, source])
    first, second = np.triu_indices(populations, 1)

    def pooled(kind: int) -> Floats:
        return sums[kind][..., first] + sums[kind][..., second]

    match name:
        case "delta_mu_squared":
            means = sums[field.SUM] / genes
            return ByLocus((means[..., first] - means[..., second]) ** 2)
        case "pair_alleles":
            twice = details.alleles_in_common[..., first, second]
            return ByLocus(pooled(field.ALLELES) - twice, np.sign(pooled(field.GENES)))
        case "pair_gene_diversity":
            both = pooled(field.GENES)
            squares = pooled(field.SQUARES) + 2 * summary.genes.shared[..., first, second]
            return ByLocus((both**2 - squares) / (both * (both - 1)))
        case "pair_size_variance":
            both = pooled(field.GENES)
            squares = pooled(field.SUM_OF_SQUARES) - pooled(field.SUM) ** 2 / both
            return ByLocus(squares / (both - 1))
        case "shared_alleles":
            pairs = genes[..., first] * genes[..., second]
            return ByLocus(summary.genes.shared[..., first, second], pairs)
    pairs = np.column_stack([first, second])
    groups = pairs if "pairwise" in name else np.arange(populations)[None]
    return ByLocus(*variance_components(summary.individuals, summary.ploidy, groups, "rst" in name))


def _columns(wanted: Sequence[str], summary: Summary) -> Iterator[Floats]:
    known: dict[str, ByLocus] = {}
    for name in wanted:
        if name in ("haplotypes", "admixture"):
            yield summary.haplotypes if name == "haplotypes" else summary.details.admixture
            continue
        if (base := name.removesuffix(SPREAD)) not in known:
            by_locus = _within_samples if base in PER_POPULATION else _between_samples
            known[base] = by_locus(base, summary)
        yield known[base].over_loci() if base == name else known[base].spread()


def statistics(wanted: Sequence[str], summary: Summary) -> Floats:
    """Returns the statistics along the last axis, in the order of `statistic_names`.

    One that is undefined, as Fst is with no variation, is NaN.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.concatenate(list(_columns(wanted, summary)), axis=-1)


def comparable_statistics(wanted: Sequence[str], summary: Summary) -> Floats:
    """Returns the statistics with no locus's M ratio above 1.

    Only alleles off the ladder give more, which a model with no indels could never match.
    """
    sums = summary.genes.sums.copy()
    sums[field.ALLELES] = np.minimum(sums[field.ALLELES], sums[field.RANGE] + 1)
    capped = summary._replace(genes=summary.genes._replace(sums=sums))
    parts = [statistics([name], capped if "m_ratio" in name else summary) for name in wanted]
    return np.concatenate(parts, axis=-1)
