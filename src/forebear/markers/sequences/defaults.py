"""What a new study says of sequences: their mutation model, and the scale of their history."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from forebear.data.inheritance import copies_each
from forebear.markers.sequences.container import Alignment, Sequences
from forebear.markers.sequences.gametes import bases_seen, four_gametes
from forebear.markers.sequences.statistics.formulas import harmonic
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

_FEW_STATISTICS = ["haplotypes", "segregating_sites", "pairwise_differences", "tajima_d"]
_RATE_PER_SITE, _RATE_PER_LOCUS = 1e-8, 1e-5  # placeholders, per generation
_SEQUENCES_A_MINUTE = 4e8  # simulated by one core


def _has_repeated_hits(locus: Alignment) -> bool:
    """True if a site has three bases or more, or two sites fail the four-gamete test."""
    return bool((bases_seen(locus.bases) > 2).any() or four_gametes(locus.bases).incompatible_pairs)


def _mutation(loci: Sequence[Alignment], suffix: str = "") -> tuple[Settings, Settings]:
    """Returns a mutation model for these loci, and its priors, whose names end in `suffix`.

    Sites differ in rate only if the data show a need.
    """
    mutation: Settings = {"model": "infinite-sites", "rate": _RATE_PER_LOCUS}
    priors = {}
    if len(loci) > 1 and loci[0].inheritance not in ("y", "mitochondrial"):
        priors["rate_shape"] = log_uniform(0.5, 50)
    if all(each.has_every_site for each in loci):
        mutation = {"model": "hky", "rate": _RATE_PER_SITE}
        priors["kappa"] = log_uniform(1, 200)
        if any(map(_has_repeated_hits, loci)):
            priors["site_shape"] = log_uniform(0.02, 10)
    mutation |= {key: key + suffix for key in priors}
    return mutation, {key + suffix: prior for key, prior in priors.items()}


def _powers_of_ten(low: float, high: float) -> tuple[float, float]:
    """Widens a range to powers of ten, with a lower end of 10 or more."""
    return max(10.0 ** math.floor(math.log10(low)), 10), 10.0 ** math.ceil(math.log10(high))


def _own_loci(loci: Sequence[Alignment]) -> list[Alignment]:
    """Returns the model's own loci: the whole alignments, or all if none is whole."""
    return [each for each in loci if each.has_every_site] or list(loci)


def simulations_for(loci: Sequence[Alignment], scenarios: int) -> int:
    """Returns the simulations of each scenario that take one core about a minute, within limits."""
    work = scenarios * sum(len(each.bases) + 4 * each.variable_sites().size for each in loci)
    return int(np.clip(round(_SEQUENCES_A_MINUTE / work, -4), FEWEST_SIMULATIONS, MOST_SIMULATIONS))


def as_groups(loci: Sequence[Alignment], is_beside_others: bool) -> tuple[Settings, Settings]:
    """Returns groups for the loci that cannot be the model's own, and the groups' priors.

    There is one for each inheritance and mutation model. If `is_beside_others`, another kind of
    marker is the model's own, and every locus goes in a group.
    """
    groups, priors = {}, dict[str, Any]()
    has_whole_loci = any(each.has_every_site for each in loci)
    if is_beside_others:
        grouped = loci
        # Most studies that have one alignment beside microsatellites have it of the mitochondrion.
        guess = "mitochondrial" if len(loci) == 1 else "autosomal"
    else:
        grouped = [each for each in loci if has_whole_loci and not each.has_every_site]
        guess = "haploid"
    for stated, is_whole in dict.fromkeys((x.inheritance, x.has_every_site) for x in grouped):
        members = [x for x in grouped if (x.inheritance, x.has_every_site) == (stated, is_whole)]
        inheritance = stated or guess
        label = f"{inheritance}_variable" if has_whole_loci and not is_whole else inheritance
        mutation, more = _mutation(members, f"_{label}")
        rate, usual = f"mu_{label}", mutation["rate"]
        priors |= {rate: log_uniform(usual / 10, usual * 1000)} | more
        groups[f"{label}_sequences"] = {
            "loci": [each.name for each in members],
            "inheritance": inheritance,
            "mutation": mutation | {"rate": rate},
        }
    return groups, priors


def _of_own_loci(every: Sequence[Alignment]) -> Defaults:
    """Returns the defaults of the model's own loci, with ranges set around their diversity.

    The population is taken to have θ / (2 × rate) gene copies, at the placeholder rate.
    """
    loci = _own_loci(every)
    mutation, priors = _mutation(loci)
    inheritance = loci[0].inheritance or "haploid"
    copies = copies_each(inheritance, 1)
    is_per_site = mutation["rate"] == _RATE_PER_SITE
    theta = fmean(  # Watterson's, with one more site so that it is never 0
        (each.variable_sites().size + 1)
        / harmonic(len(each.bases))
        / (max(each.complete_sites().size, 1) if is_per_site else 1)
        for each in loci
    )
    genes = theta / (2 * mutation["rate"])
    return Defaults(
        in_words="sequences",
        keys={"inheritance": inheritance},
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
    """Returns what a template of `forebear init` says of these sequences."""
    loci = data.in_order(purpose.populations).loci if purpose.is_first_kind else data.loci
    groups, group_priors = as_groups(data.loci, is_beside_others=not purpose.is_first_kind)
    return replace(
        _of_own_loci(loci),
        summaries="all" if len(purpose.populations) <= 10 else _FEW_STATISTICS,
        simulations=simulations_for(loci, purpose.scenarios),
        groups=groups,
        group_priors=group_priors,
    )


def for_analyse(data: Sequences, rate: float | None) -> WideDefaults:
    """Returns what `forebear analyse` says of these sequences.

    `rate` is the user's mutation rate, if any: per generation, and per site unless the file lists
    only variable sites.
    """
    defaults = _of_own_loci(data.loci)
    assert defaults.scale
    usual = rate or defaults.mutation["rate"]
    slower = defaults.mutation["rate"] / usual  # than the placeholder, at which the scale was set
    least, most = defaults.scale.sizes
    summaries: str | list[str] = "all"
    if (populations := len(data.populations)) > 8:  # statistics of pairs soon become too many
        summaries = [*_FEW_STATISTICS, "hudson_fst"] if populations <= 20 else _FEW_STATISTICS
    assuming = rate_assumptions("sites", "site_shape") if "site_shape" in defaults.priors else {}
    assuming |= rate_assumptions("loci", "rate_shape") if "rate_shape" in defaults.priors else {}
    assuming |= {"κ is over 10": "kappa > 10"} if "kappa" in defaults.priors else {}
    return WideDefaults(
        in_words=defaults.in_words,
        model=defaults.keys
        | {"mutation": defaults.mutation | {"rate": usual}, "summaries": summaries},
        priors=defaults.priors,
        rate=usual,
        usual_rate=usual,
        unit=defaults.unit,
        theta_factor=defaults.theta_factor,
        sizes=wide_sizes((least, 10 * most), slower, defaults.theta_factor),
        times=wide_times(defaults.scale.times, slower),
        assuming=assuming,
    )
