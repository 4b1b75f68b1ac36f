"""What the model takes from the kind of marker: mutation, statistics and the scale of priors."""

import math
from typing import Any, NamedTuple

import numpy as np

from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.ladder import kinds
from forebear.data.sequences.container import Sequences
from forebear.workflow.starting import sequences

_USUAL_RATE = 5e-4
_THETAS, _TIMES = (0.02, 600), (0.0025, 25)  # of microsatellites; times in mutations a locus
_LEAST_COPIES = 30  # so that the most migrants a generation are fewer than the residents
_MOST_DETAILED = 4  # populations
# Range, M, variance and kurtosis are left out, since one mistyped allele can decide them.
_OF_COUNTS = [
    *("alleles", "alleles_sd", "gene_diversity", "gene_diversity_sd", "rare_alleles"),
    *("commonest_allele", "allele_entropy", "allele_evenness", "allele_evenness_sd"),
]
_OF_SIZES = [
    *("size_difference", "size_difference_sd", "single_step_share", "single_step_share_sd"),
    "double_step_share",
]
_STEPS = {
    "under 10 % of mutations skip repeats": "p < 0.1",
    "10 to 40 % of mutations skip repeats": "0.1 < p < 0.4",
    "over 40 % of mutations skip repeats": "p > 0.4",
}
_RATES = {
    "{} are alike in rate": "{} > 3",
    "{} are very unequal in rate": "{} < 1",
}


class MarkerModel(NamedTuple):
    kind: str  # in words
    model: dict[str, Any]  # its keys
    priors: dict[str, Any]  # of mutation
    rate: str | float  # as in the model
    usual_rate: float
    unit: str  # of the rate
    factor: float  # θ over size × rate
    sizes: tuple[float, float]
    times: tuple[float, float]
    assuming: dict[str, str]


def _scaled(bounds: tuple[float, float], by: float, least: float) -> tuple[float, float]:
    low, high = (float(f"{each * by:.1g}") for each in bounds)
    return max(low, least), max(high, 1000 * least)


def _rates_of(things: str, shape: str) -> dict[str, str]:
    return {words.format(things): condition.format(shape) for words, condition in _RATES.items()}


def _summaries(data: Genotypes, is_linked: bool) -> list[str]:
    count, sizes = len(data.populations), data.has_sizes
    own = _OF_COUNTS + _OF_SIZES * sizes + ["haplotypes"] * is_linked
    if count > _MOST_DETAILED:
        own = ["alleles", "gene_diversity", *["size_difference"] * sizes]
    between = ["fst", "fst_sd", *["rst"] * sizes] if count > 1 else []
    if 1 < count <= _MOST_DETAILED:
        between += ["pair_alleles", "pair_gene_diversity", *["pairwise_fst"] * (count > 2)]
    return [name for name in own + between if data.loci[2:] or not name.endswith("_sd")]


def of_genotypes(data: Genotypes, rate: float | None, has_sequences: bool) -> MarkerModel:
    usual, factor = rate or _USUAL_RATE, sequences.theta_factor(data, has_sequences)
    is_linked = data.are_haplotypes
    priors: dict[str, Any] = {
        "mu": {"distribution": "log-normal", "log_mean": round(math.log(usual), 2), "log_sd": 0.5},
        "shape": sequences.log_uniform(0.5, 50),
    }
    mutation: dict[str, Any] = {"model": "gsm", "rate": "mu", "rate_shape": "shape"}
    if data.has_sizes:
        mutation["p"], priors["p"] = "p", {"distribution": "uniform", "low": 0, "high": 0.8}
    else:
        states = 2 * int(np.max([kinds(each).size for each in data.alleles]))
        mutation |= {"model": "kam", "alleles": max(states, 20)}
    model = {"mutation": mutation, "summaries": _summaries(data, is_linked)}
    return MarkerModel(
        "Y haplotypes" if is_linked else "microsatellites",
        model | ({"ploidy": 1, "linked": True} if is_linked else {}),
        priors,
        "mu",
        usual,
        "locus",
        factor,
        _scaled(_THETAS, 1 / (factor * usual), 2 * _LEAST_COPIES / factor),
        _scaled(_TIMES, 1 / usual, 2),
        _STEPS if data.has_sizes else _rates_of("loci", "shape"),
    )


def of_sequences(data: Sequences, rate: float | None) -> MarkerModel:
    scale = sequences.scale_of(data.loci)
    usual, least = rate or scale.mutation["rate"], 2 * _LEAST_COPIES / scale.factor
    slower = scale.mutation["rate"] / usual
    few = ["haplotypes", "segregating_sites", "pairwise_differences", "tajima_d"]
    many = len(data.populations) > 2 * _MOST_DETAILED
    model = {
        "inheritance": scale.inheritance,
        "mutation": scale.mutation | {"rate": usual},
        "summaries": [*few, *["hudson_fst"] * (len(data.populations) <= 20)] if many else "all",
    }
    assuming = _rates_of("sites", "site_shape") if "site_shape" in scale.priors else {}
    assuming |= _rates_of("loci", "rate_shape") if "rate_shape" in scale.priors else {}
    assuming |= {"κ is over 10": "kappa > 10"} if "kappa" in scale.priors else {}
    return MarkerModel(
        "sequences",
        model,
        scale.priors,
        usual,
        usual,
        scale.unit,
        scale.factor,
        _scaled((scale.sizes[0], 10 * scale.sizes[1]), slower, least),
        _scaled(scale.times, slower, 2),
        assuming,
    )
