"""The statistics, defined once for observed and simulated data.

Each is a mean over the loci at which it is defined, or a ratio of sums over them, and its spread is
the standard deviation of those loci's own values. Sizes are in
repeats. Results have the tally's leading axes, then one entry per population or pair.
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

_LOCI = -2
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
    """A statistic is the sum of `top` over that of `bottom`, or with no `bottom` the mean."""

    top: Floats
    bottom: Floats | None = None

    def over_loci(self) -> Floats:
        return _mean(self.top) if self.bottom is None else _sum(self.top) / _sum(self.bottom)

    def spread(self) -> Floats:
        values = self.top if self.bottom is None else self.top / self.bottom
        return np.sqrt(_mean((values - _mean(values)[..., None, :]) ** 2))


def _sum(values: Floats) -> Floats:
    return values.sum(_LOCI)


def _mean(values: Floats) -> Floats:
    if np.isfinite(total := _sum(values)).all():
        return total / values.shape[_LOCI]
    defined = np.isfinite(values)
    return _sum(np.where(defined, values, 0)) / defined.sum(_LOCI)


def gene_diversity(sums: Floats) -> Floats:
    """Per locus: the chance that two different genes differ, n / (n − 1) · (1 − Σp²)."""
    genes = sums[field.GENES]
    return (genes**2 - sums[field.SQUARES]) / (genes * (genes - 1))


def _size_squares(sums: Floats) -> Floats:
    return sums[field.SUM_OF_SQUARES] - sums[field.SUM] ** 2 / sums[field.GENES]


def variance_components(
    tally: Tally, ploidy: Any, groups: Any, by_size: bool
) -> tuple[Floats, Floats]:
    """Weir and Cockerham's component among populations, and the total, per locus and group.

    `groups` is (group, member): the populations that each analysis of variance compares.
    """
    sums, genes = tally.sums, tally.sums[field.GENES]

    def over_members(values: Floats) -> Floats:
        return values[..., groups].sum(-1)

    total, present = over_members(genes), over_members(np.sign(genes))
    if by_size:
        within, inside = over_members(np.nan_to_num(_size_squares(sums))), sums[field.SPREAD]
        overall = (
            over_members(sums[field.SUM_OF_SQUARES]) - over_members(sums[field.SUM]) ** 2 / total
        )
    else:
        within = total - over_members(sums[field.SQUARES] / np.maximum(genes, 1))
        alike = tally.shared[..., groups[:, :, None], groups[:, None, :]].sum((-1, -2))
        overall, inside = total - alike / total, sums[field.HETEROZYGOTES]
    inside = over_members(inside)
    individuals = total / ploidy
    among_individuals = (within - inside) / (individuals - present)
    among_populations = (overall - within) / (present - 1)
    typical = (total - over_members(genes**2) / total) / (present - 1)
    between = (among_populations - among_individuals) / typical
    rest = np.where(ploidy == 1, among_individuals, (among_individuals + inside / individuals) / 2)
    usable = (present > 1) & (individuals > present)
    return np.where(usable, between, 0), np.where(usable, between + rest, 0)


def _of_shape(name: str, sums: Floats, shapes: Floats) -> Floats:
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
    return shapes[kind] / np.maximum(unlike, genes > 0)


def _within_samples(name: str, summary: Summary) -> ByLocus:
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
            return ByLocus(alleles / (sums[field.RANGE] + (genes > 0)))
        case "m_ratio_of_sums":
            return ByLocus(alleles, sums[field.RANGE] + (genes > 0))
        case "imbalance":
            by_variance = 2 * _size_squares(sums) / genes
            by_identity = ((genes**2 / sums[field.SQUARES]) ** 2 - 1) / 2
            return ByLocus(np.log((by_variance + _LEAST_THETA) / (by_identity + _LEAST_THETA)))
    return ByLocus(_of_shape(name, sums, summary.details.shapes))


def _between_samples(name: str, summary: Summary) -> ByLocus:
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
            return ByLocus(
                (pooled(field.SUM_OF_SQUARES) - pooled(field.SUM) ** 2 / both) / (both - 1)
            )
        case "shared_alleles":
            pairs = genes[..., first] * genes[..., second]
            return ByLocus(summary.genes.shared[..., first, second], pairs)
    groups = (
        np.column_stack([first, second]) if "pairwise" in name else np.arange(populations)[None]
    )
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
    """In the order of `statistic_names`. NaN where one is undefined, as Fst with no variation."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.concatenate(list(_columns(wanted, summary)), axis=-1)


def comparable_statistics(wanted: Sequence[str], summary: Summary) -> Floats:
    """With no locus's M above 1, which alleles off the ladder give and only indels can match."""
    sums = summary.genes.sums.copy()
    sums[field.ALLELES] = np.minimum(sums[field.ALLELES], sums[field.RANGE] + 1)
    held = summary._replace(genes=summary.genes._replace(sums=sums))
    parts = [statistics([name], held if "m_ratio" in name else summary) for name in wanted]
    return np.concatenate(parts, axis=-1)
