"""What a new study says of sequences: their mutation model, and the scale of their history."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from forebear.data.inheritance import copies_each
from forebear.markers.sequences.container import Alignment, Sequences
from forebear.markers.sequences.gametes import four_gametes
from forebear.markers.sequences.statistics.formulas import base_counts, harmonic
from forebear.markers.shared.defaults import (
    FEWEST_SIMULATIONS,
    MOST_SIMULATIONS,
    Defaults,
    Purpose,
    Scale,
    Settings,
    WideDefaults,
    log_uniform,
    rate_assumptions,
    wide_sizes,
    wide_times,
)

_FEW = ["haplotypes", "segregating_sites", "pairwise_differences", "tajima_d"]
_RATE_PER_SITE, _RATE_PER_LOCUS = 1e-8, 1e-5
_SEQUENCES_A_MINUTE = 4e8  # simulated by one core


def _has_repeated_hits(locus: Alignment) -> bool:
    several = (np.count_nonzero(base_counts(locus.bases), axis=1) > 2).any()
    return bool(several or four_gametes(locus.bases).incompatible_pairs)


def _mutation(loci: Sequence[Alignment], suffix: str = "") -> tuple[Settings, Settings]:
    """A mutation model and its priors. Sites differ in rate only if the data show a need."""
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


def _by_model(loci: Sequence[Alignment]) -> tuple[list[Alignment], list[Alignment]]:
    """The model's own loci, and those of variable sites, which need a group beside whole ones."""
    whole = [each for each in loci if each.has_every_site]
    return (
        (whole, [each for each in loci if not each.has_every_site]) if whole else (list(loci), [])
    )


def simulations_for(loci: Sequence[Alignment], scenarios: int) -> int:
    work = scenarios * sum(len(each.bases) + 4 * each.variable_sites().size for each in loci)
    return int(np.clip(round(_SEQUENCES_A_MINUTE / work, -4), FEWEST_SIMULATIONS, MOST_SIMULATIONS))


def as_groups(loci: Sequence[Alignment], is_beside_others: bool) -> tuple[Settings, Settings]:
    """A group for each inheritance and mutation that is not the model's own, and their priors."""
    groups, priors = {}, dict[str, Any]()
    grouped = loci if is_beside_others else _by_model(loci)[1]
    for kind, is_whole in dict.fromkeys((x.inheritance, x.has_every_site) for x in grouped):
        own = [x for x in grouped if (x.inheritance, x.has_every_site) == (kind, is_whole)]
        # Most studies that have one alignment beside microsatellites have it of the mitochondrion.
        guess = (
            ("mitochondrial" if len(loci) == 1 else "autosomal") if is_beside_others else "haploid"
        )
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


def _of_own_loci(every: Sequence[Alignment]) -> Defaults:
    loci = _by_model(every)[0]
    (mutation, priors), kind = _mutation(loci), loci[0].inheritance or "haploid"
    is_per_site, copies = mutation["rate"] == _RATE_PER_SITE, copies_each(kind, 1)
    theta = fmean(  # Watterson's, with one more site so that it is never 0
        (each.variable_sites().size + 1)
        / harmonic(len(each.bases))
        / (max(each.complete_sites().size, 1) if is_per_site else 1)
        for each in loci
    )
    genes = theta / (2 * mutation["rate"])
    return Defaults(
        in_words="sequences",
        keys={"inheritance": kind},
        mutation=mutation,
        priors=priors,
        unit="site" if is_per_site else "locus",
        theta_factor=2 * copies,
        scale=Scale(
            sizes=_powers_of_ten(genes / copies / 100, genes / copies * 10),
            times=_powers_of_ten(genes / 300, genes * 3),
            migration=float(f"{1 / genes:.1g}"),
            typical_size=float(f"{genes / copies:.1g}"),
            length=round(fmean(x.complete_sites().size for x in loci)) if is_per_site else 1,
        ),
    )


EXAMPLE = Defaults(
    in_words="sequences",
    keys={"inheritance": "autosomal"},
    mutation=_mutation([])[0],
    priors=_mutation([])[1],
    unit="site",
    theta_factor=4,
    scale=Scale((1e3, 1e6), (1e3, 1e6), migration=1e-5, typical_size=1e5, length=1000),
)


def for_templates(data: Sequences, purpose: Purpose) -> Defaults:
    loci = data.in_order(purpose.populations).loci if purpose.is_first_kind else data.loci
    groups, group_priors = as_groups(data.loci, is_beside_others=not purpose.is_first_kind)
    return replace(
        _of_own_loci(loci),
        summaries="all" if len(purpose.populations) <= 10 else _FEW,
        simulations=simulations_for(loci, purpose.scenarios),
        groups=groups,
        group_priors=group_priors,
    )


def for_analyse(data: Sequences, rate: float | None) -> WideDefaults:
    """`rate` is the user's, per site and generation, if there is one."""
    own, count = _of_own_loci(data.loci), len(data.populations)
    assert own.scale
    usual = rate or own.mutation["rate"]
    slower, (least, most) = own.mutation["rate"] / usual, own.scale.sizes
    summaries = "all" if count <= 8 else [*_FEW, *["hudson_fst"] * (count <= 20)]
    assuming = rate_assumptions("sites", "site_shape") if "site_shape" in own.priors else {}
    assuming |= rate_assumptions("loci", "rate_shape") if "rate_shape" in own.priors else {}
    assuming |= {"κ is over 10": "kappa > 10"} if "kappa" in own.priors else {}
    return WideDefaults(
        in_words=own.in_words,
        model=own.keys | {"mutation": own.mutation | {"rate": usual}, "summaries": summaries},
        priors=own.priors,
        rate=usual,
        usual_rate=usual,
        unit=own.unit,
        theta_factor=own.theta_factor,
        sizes=wide_sizes((least, 10 * most), slower, own.theta_factor),
        times=wide_times(own.scale.times, slower),
        assuming=assuming,
    )
