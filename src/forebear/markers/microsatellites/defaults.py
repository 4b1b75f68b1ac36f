"""What a new study says of microsatellites."""

import math
from dataclasses import replace

import numpy as np

from forebear.data.inheritance import copies_each
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.fitting.division import inheritance_beside_sequences
from forebear.markers.microsatellites.ladder import distinct_alleles
from forebear.markers.microsatellites.reading.snps import NO_MODEL
from forebear.markers.microsatellites.statistics import names
from forebear.markers.shared.defaults import (
    FEWEST_SIMULATIONS,
    MOST_SIMULATIONS,
    Defaults,
    Purpose,
    Settings,
    WideDefaults,
    log_uniform,
    rate_assumptions,
    uniform,
    wide_sizes,
    wide_times,
)
from forebear.settings.base import Problem

_EVERY_STATISTIC_UP_TO, _EVERY_PAIR_UP_TO = 4, 20  # populations
_GENOTYPES_A_MINUTE = 1e10  # simulated by one core, in one population
_NUMBERS_A_TABLE = 4e7
_FOR_MANY_POPULATIONS = ["alleles", "gene_diversity", "size_variance", "m_ratio", "fst", "rst"]
_USUAL_RATE = 5e-4  # per locus and generation
_THETAS, _TIMES = (0.02, 600), (0.0025, 25)  # times in mutations a locus
# Range, M, variance and kurtosis are left out, since one mistyped allele can decide them.
_OF_COUNTS = [
    *("alleles", "alleles_sd", "gene_diversity", "gene_diversity_sd", "rare_alleles"),
    *("commonest_allele", "allele_entropy", "allele_evenness", "allele_evenness_sd"),
]
_OF_SIZES = [
    *("size_difference", "size_difference_sd", "single_step_share", "single_step_share_sd"),
    "double_step_share",
]
_STEP_ASSUMPTIONS = {
    "under 10 % of mutations skip repeats": "p < 0.1",
    "10 to 40 % of mutations skip repeats": "0.1 < p < 0.4",
    "over 40 % of mutations skip repeats": "p > 0.4",
}
EXAMPLE = Defaults(
    in_words="microsatellites",
    mutation={"model": "gsm", "rate": _USUAL_RATE, "rate_shape": "shape", "p": "p"},
    priors={"shape": log_uniform(0.5, 50), "p": uniform(0, 0.8)},
    theta_factor=4,
    simulations=400_000,
)


def _theta_factor(data: Genotypes, has_other_kinds: bool) -> float:
    """Returns θ / (size × rate). Beside other markers a size counts individuals, even haploids."""
    if has_other_kinds and (kind := inheritance_beside_sequences(data, data.are_haplotypes)):
        return 2 * copies_each(kind, data.sex_ratio or 1)
    return 2 * int(data.ploidy.max())


def simulations_for(data: Genotypes, scenarios: int, statistics: int) -> int:
    """Returns a round number of simulations for each scenario, to take a few minutes in all.

    `scenarios` and `statistics` say how many there are. Many statistics lower the number, so that
    the table fits on any disk.
    """
    work = data.alleles.size * scenarios * min(len(data.populations), 3)
    rough = min(_GENOTYPES_A_MINUTE / work, _NUMBERS_A_TABLE / statistics, MOST_SIMULATIONS)
    power = 10 ** int(math.log10(max(rough, 1)))
    return max(int(rough // power) * power, FEWEST_SIMULATIONS)


def for_templates(data: Genotypes, purpose: Purpose) -> Defaults:
    """Returns what a study written from a template says of these genotypes. Refuses SNPs."""
    if data.are_snps:
        raise Problem(NO_MODEL)
    members = data.members()
    count = len(purpose.populations)
    own = data.regrouped({name: members[name][: purpose.rarefy] for name in purpose.populations})
    are_few = count <= _EVERY_STATISTIC_UP_TO
    by_pair = ["pairwise_fst"] if count <= _EVERY_PAIR_UP_TO else []
    summaries = ["all"] if are_few else _FOR_MANY_POPULATIONS + by_pair
    wanted = names.expand(
        summaries, populations=count, loci=len(own.loci), sizes=True, indels=False, linked=False
    )
    return replace(
        EXAMPLE,
        keys={"linked": True} if own.are_haplotypes else {},
        summaries="all" if are_few else summaries,
        theta_factor=_theta_factor(data, purpose.has_other_kinds),
        simulations=simulations_for(own, purpose.scenarios, names.statistic_count(wanted, count)),
    )


def _robust_summaries(data: Genotypes) -> list[str]:
    """Returns the statistics that suit these data, and that no one mistyped allele can decide."""
    count = len(data.populations)
    are_few = count <= _EVERY_STATISTIC_UP_TO
    chosen = list(_OF_COUNTS) if are_few else ["alleles", "gene_diversity"]
    if data.has_sizes:
        chosen += _OF_SIZES if are_few else ["size_difference"]
    if are_few and data.are_haplotypes:
        chosen.append("haplotypes")
    if count > 1:
        chosen += ["fst", "fst_sd", "rst"] if data.has_sizes else ["fst", "fst_sd"]
    if are_few and count > 1:
        chosen += ["pair_alleles", "pair_gene_diversity"]
    if are_few and count > 2:
        chosen.append("pairwise_fst")
    return [name for name in chosen if len(data.loci) > 2 or not name.endswith("_sd")]


def for_analyse(data: Genotypes, rate: float | None, has_other_kinds: bool) -> WideDefaults:
    """Returns the model and wide priors that `forebear analyse` gives these genotypes.

    `rate` is the user's mutation rate, per locus and generation, if there is one.
    """
    usual = rate or _USUAL_RATE
    factor = _theta_factor(data, has_other_kinds)
    is_linked = data.are_haplotypes
    priors: Settings = {
        "mu": {"distribution": "log-normal", "log_mean": round(math.log(usual), 2), "log_sd": 0.5},
        "shape": EXAMPLE.priors["shape"],
    }
    mutation: Settings = {"model": "gsm", "rate": "mu", "rate_shape": "shape"}
    if data.has_sizes:
        mutation["p"], priors["p"] = "p", EXAMPLE.priors["p"]
    else:
        states = 2 * int(np.max([distinct_alleles(each).size for each in data.alleles]))
        mutation |= {"model": "kam", "alleles": max(states, 20)}
    model = {"mutation": mutation, "summaries": _robust_summaries(data)}
    return WideDefaults(
        in_words="Y haplotypes" if is_linked else "microsatellites",
        model=model | ({"ploidy": 1, "linked": True} if is_linked else {}),
        priors=priors,
        rate="mu",
        usual_rate=usual,
        unit="locus",
        theta_factor=factor,
        sizes=wide_sizes(_THETAS, 1 / (factor * usual), factor),
        times=wide_times(_TIMES, 1 / usual),
        assuming=_STEP_ASSUMPTIONS if data.has_sizes else rate_assumptions("loci", "shape"),
    )
