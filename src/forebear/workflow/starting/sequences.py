"""What a template takes from sequences: their mutation model, and the scale of their history."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.inheritance import Inheritance, copies_each
from forebear.data.sequences.container import Alignment
from forebear.data.sequences.gametes import four_gametes
from forebear.data.sequences.statistics import base_counts, harmonic
from forebear.models.coalescent.division import inheritance_beside_sequences

TITLES = {
    "size-change": "A change of population size",
    "decline": "Decline or growth of one population",
    "divergence": "Divergence without gene flow",
    "migration": "Migration between populations",
    "isolation-with-migration": "Isolation with migration",
    "recombination": "Recombination, diversity and growth",
}
_RATE_PER_SITE, _RATE_PER_LOCUS = 1e-8, 1e-5
_SEQUENCES_A_MINUTE = 4e8  # simulated by one core


class Scale(NamedTuple):
    """For a study of sequences alone."""

    inheritance: Inheritance
    unit: str  # of the rate
    mutation: dict[str, Any]
    priors: dict[str, Any]  # of the mutation model
    factor: float  # θ over size × rate
    sizes: tuple[float, float]
    times: tuple[float, float]
    migration: float  # the rate that brings one gene a generation
    typical_size: float
    length: int  # of a locus, in the rate's unit


def log_uniform(low: float, high: float) -> dict[str, Any]:
    return {"distribution": "log-uniform", "low": low, "high": high}


def _has_repeated_hits(locus: Alignment) -> bool:
    several = (np.count_nonzero(base_counts(locus.bases), axis=1) > 2).any()
    return bool(several or four_gametes(locus.bases).incompatible_pairs)


def _mutation(loci: Sequence[Alignment], suffix: str = "") -> tuple[dict[str, Any], dict[str, Any]]:
    """And its priors. Rates vary over sites only where some site shows that it is needed."""
    is_whole, priors = all(each.has_every_site for each in loci), {}
    mutation = (
        {"model": "hky", "rate": _RATE_PER_SITE}
        if is_whole
        else {"model": "infinite-sites", "rate": _RATE_PER_LOCUS}
    )
    for key, prior, is_wanted in (
        (
            "rate_shape",
            log_uniform(0.5, 50),
            len(loci) > 1 and loci[0].inheritance not in ("y", "mitochondrial"),
        ),
        ("kappa", log_uniform(1, 200), is_whole),
        ("site_shape", log_uniform(0.02, 10), is_whole and any(map(_has_repeated_hits, loci))),
    ):
        if is_wanted:
            mutation[key], priors[key + suffix] = key + suffix, prior
    return mutation, priors


def _powers_of_ten(low: float, high: float) -> tuple[float, float]:
    return max(10.0 ** math.floor(math.log10(low)), 10), 10.0 ** math.ceil(math.log10(high))


def by_model(loci: Sequence[Alignment]) -> tuple[list[Alignment], list[Alignment]]:
    """The model's own loci, and those of variable sites, which need a group beside whole ones."""
    whole = [each for each in loci if each.has_every_site]
    return (
        (whole, [each for each in loci if not each.has_every_site]) if whole else (list(loci), [])
    )


def scale_of(loci: Sequence[Alignment]) -> Scale:
    loci = by_model(loci)[0]
    (mutation, priors), kind = _mutation(loci), loci[0].inheritance or "haploid"
    is_per_site, copies = mutation["rate"] == _RATE_PER_SITE, copies_each(kind, 1)
    theta = fmean(
        (each.variable_sites().size + 1)
        / harmonic(len(each.bases))
        / (max(each.complete_sites().size, 1) if is_per_site else 1)
        for each in loci
    )
    genes = theta / (2 * mutation["rate"])
    return Scale(
        kind,
        "site" if is_per_site else "locus",
        mutation,
        priors,
        2 * copies,
        _powers_of_ten(genes / copies / 100, genes / copies * 10),
        _powers_of_ten(genes / 300, genes * 3),
        float(f"{1 / genes:.1g}"),
        float(f"{genes / copies:.1g}"),
        round(fmean(each.complete_sites().size for each in loci)) if is_per_site else 1,
    )


def example_scale() -> Scale:
    mutation, priors = _mutation([])
    return Scale("autosomal", "site", mutation, priors, 4, (1e3, 1e6), (1e3, 1e6), 1e-5, 1e5, 1000)


def simulations_for(loci: Sequence[Alignment], scenarios: int) -> int:
    work = scenarios * sum(len(each.bases) + 4 * each.variable_sites().size for each in loci)
    return int(np.clip(round(_SEQUENCES_A_MINUTE / work, -4), 40_000, 500_000))


def theta_factor(genotypes: Genotypes, has_sequences: bool) -> float:
    """θ over size × rate, at the microsatellites."""
    kind = (
        inheritance_beside_sequences(genotypes, genotypes.are_haplotypes) if has_sequences else None
    )
    return (
        2 * copies_each(kind, genotypes.sex_ratio or 1) if kind else 2 * int(genotypes.ploidy.max())
    )


def as_groups(
    loci: Sequence[Alignment], has_genotypes: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """A group for each inheritance and mutation that is not the model's own, and their priors."""
    groups, priors = {}, dict[str, Any]()
    grouped = loci if has_genotypes else by_model(loci)[1]
    for kind, is_whole in dict.fromkeys((x.inheritance, x.has_every_site) for x in grouped):
        own = [x for x in grouped if (x.inheritance, x.has_every_site) == (kind, is_whole)]
        # Most studies that have one alignment beside microsatellites have it of the mitochondrion.
        guess = ("mitochondrial" if len(loci) == 1 else "autosomal") if has_genotypes else "haploid"
        inheritance = kind or guess
        is_beside_whole = not is_whole and any(each.has_every_site for each in loci)
        label = f"{inheritance}_variable" if is_beside_whole else inheritance
        mutation, more = _mutation(own, f"_{label}")
        rate, usual = f"mu_{label}", mutation["rate"]
        priors |= {rate: log_uniform(usual / 10, usual * 1000)} | more
        groups[f"{label}_sequences"] = {
            "loci": [each.name for each in own],
            "inheritance": inheritance,
            "mutation": mutation | {"rate": rate},
        }
    return groups, priors
