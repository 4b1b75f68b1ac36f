"""Tests for a recent change of size (Cornuet and Luikart 1996), for each population.

A decline loses rare alleles faster than it loses gene diversity. For a while a locus therefore has
more diversity than its number of alleles would give at equilibrium; after growth it has less. Each
locus is set against equilibrium samples with the same genes and alleles (`nulls.py`), and the loci
are combined (`multilocus.py`). What equilibrium means depends on mutation, so the tests are
repeated under other models, and their power is simulated for these very loci.

Shapes: a locus is its allele counts, and its null is (replicate,).
"""

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from forebear.arrays import Floats
from forebear.cautions import Caution, Code
from forebear.data.frequencies import Frequencies
from forebear.errors import ForebearError
from forebear.markers.shared.mutation import Mutation
from forebear.meter import METER
from forebear.methods.bottleneck.allele_tests import m_ratio, mode_shift
from forebear.methods.bottleneck.conditional import Decline, Loci
from forebear.methods.bottleneck.multilocus import LEVEL, Outcome, rejection_rates, run_tests
from forebear.methods.bottleneck.nulls import (
    Null,
    Shape,
    is_informative,
    nulls_for,
    pooled_laws,
    simulate_shapes,
)
from forebear.methods.bottleneck.result import (
    BottleneckResult,
    LocusResult,
    PopulationResult,
    Power,
    UnderModel,
    Verdict,
    Verdicts,
)
from forebear.methods.bottleneck.sample import LocusDiversity, loci_of
from forebear.methods.bottleneck.settings import Bottleneck
from forebear.random.streams import numpy_generator

Nulls = Mapping[Shape, Null]
_FEW_LOCI = 20
_TOO_MANY_ALLELES = "more alleles than this mutation model can give"
_LOW_POWER = 0.5
# The side analyses get by with fewer simulations.
_OTHER_MODEL_REPLICATES = 1000
_POWER_REPLICATES = 250
_POWER_DATA_SETS = 400
_DECLINES = [Decline(fold, time) for fold in (10, 100) for time in (0.02, 0.1)]


def _label(settings: Bottleneck) -> str:
    if settings.mutation != "tpm":
        return settings.mutation
    return f"tpm ({settings.single_step:.0%} single, variance {settings.variance:g})"


def _mutation_models(settings: Bottleneck) -> dict[str, Bottleneck]:
    """From the fewest single steps to the most. The two settings of tpm are the usual ones."""
    forms: list[dict[str, Any]] = [
        {"mutation": "iam"},
        {"mutation": "tpm"},
        {"mutation": "tpm", "single_step": 0.95, "variance": 12},
        {"mutation": "smm"},
    ]
    every = [*(Bottleneck(method="bottleneck", **form) for form in forms), settings]
    every.sort(key=lambda each: {"iam": -1, "smm": 2}.get(each.mutation, each.single_step))
    return {_label(each): each for each in every}


def _verdict(outcome: Outcome) -> str:
    if outcome.p_excess <= LEVEL:
        return "excess"
    return "deficit" if outcome.p_deficit <= LEVEL else "neither"


def _tests(loci: Sequence[LocusDiversity], nulls: Nulls) -> Verdicts:
    used = [locus for locus in loci if locus.shape in nulls]
    if not used:
        return {}
    outcomes = run_tests([nulls[each.shape] for each in used], [each.diversity for each in used])

    def verdict(outcome: Outcome) -> Verdict:
        return {
            "statistic": outcome.statistic,
            "p_excess": outcome.p_excess,
            "p_deficit": outcome.p_deficit,
            "p_two_sided": outcome.p_two_sided,
            "verdict": _verdict(outcome),
            "loci": len(used),
        }

    return {
        "calibrated": verdict(outcomes["calibrated"]),
        "sign": verdict(outcomes["sign"]),
        "standardized_differences": verdict(outcomes["standardized_differences"]),
        "wilcoxon": verdict(outcomes["wilcoxon"]),
    }


def _under_model(label: str, tests: Verdicts) -> UnderModel:
    return {
        "mutation": label,
        **tests["calibrated"],
        "sign_p_excess": tests["sign"]["p_excess"],
        "standardized_differences_p_excess": tests["standardized_differences"]["p_excess"],
        "wilcoxon_p_excess": tests["wilcoxon"]["p_excess"],
    }


def _locus_entry(
    locus: LocusDiversity, null: Null, laws: Floats | None, has_sizes: bool
) -> LocusResult:
    mean, sd, _ = null.expected(laws)
    return {
        "name": locus.name,
        "genes": locus.genes,
        "alleles": len(locus.counts),
        "gene_diversity": locus.diversity,
        "expected": mean,
        "sd": sd,
        "standardized_difference": (locus.diversity - mean) / sd,
        "p": null.tail(locus.diversity, laws),
        "m_ratio": locus.m_ratio if has_sizes else None,
        "replicates": null.diversities.size,
    }


def _why_left_out(locus: LocusDiversity) -> str:
    genes, alleles = locus.shape
    if alleles < 2:
        return "monomorphic" if alleles else "no data"
    if not is_informative(genes, alleles):
        return "nearly every gene is different"
    return _TOO_MANY_ALLELES


def _power(
    loci: Sequence[LocusDiversity], nulls: Nulls, mutation: Mutation, seed: int, cores: int | None
) -> Iterator[Power]:
    """For loci with these very numbers of genes and alleles, had they come through a decline."""
    shapes = [locus.shape for locus in loci]
    rng = numpy_generator(seed, "power")

    def after(decline: Decline) -> dict[Shape, Loci]:
        return simulate_shapes(shapes, mutation, decline, _POWER_REPLICATES, seed, cores=1)

    with ThreadPoolExecutor(cores or os.cpu_count()) as threads:
        simulated = list(threads.map(after, _DECLINES))
    for decline, pools in zip(_DECLINES, simulated, strict=True):
        usable = [shape for shape in shapes if pools[shape].diversity.size]
        columns = [rng.choice(pools[shape].diversity, _POWER_DATA_SETS) for shape in usable]
        if columns:
            rates = rejection_rates(
                [([nulls[shape] for shape in usable], row) for row in zip(*columns, strict=True)]
            )
            yield Power(
                fold=decline.fold,
                time=decline.time,
                calibrated=rates["calibrated", "excess"],
                sign=rates["sign", "excess"],
                standardized_differences=rates["standardized_differences", "excess"],
                wilcoxon=rates["wilcoxon", "excess"],
            )


def _warnings(entry: PopulationResult, replicates: int) -> Iterator[Caution]:
    if not entry["loci"]:
        yield Caution(Code.NOT_ESTIMATED, "no locus can be tested")
        return
    if len(entry["loci"]) < _FEW_LOCI:
        yield Caution(
            Code.SMALL_SAMPLE,
            f"with under {_FEW_LOCI} loci the standardized differences test is unreliable",
        )
    for each in entry["left_out"]:
        if each["reason"] == _TOO_MANY_ALLELES:
            yield Caution(
                Code.LONG_STEPS,
                f"{each['name']} has {each['reason']}",
                "try a model with longer steps",
            )
    for locus in entry["loci"]:
        if locus["replicates"] < replicates:
            yield Caution(
                Code.STOPPED_SHORT,
                f"{locus['name']} rests on only {locus['replicates']} replicates",
            )
    verdicts = {row["verdict"] for row in entry["mutation_models"]}
    if len(verdicts) > 1:
        yield Caution(
            Code.MODEL_MATTERS,
            "the verdict depends on the mutation model",
            "report the table of models with it",
        )
    best = max((row["calibrated"] for row in entry["power"]), default=math.inf)
    if best < _LOW_POWER and entry["tests"]["calibrated"]["verdict"] != "excess":
        yield Caution(
            Code.LITTLE_INFORMATION,
            f"the power is at most {best:.0%}, so finding no excess says little",
        )


def _work(populations: Sequence[Sequence[LocusDiversity]], settings: Bottleneck) -> float:
    """Loci to simulate, each counted by its alleles, which it takes about as many tries to hit."""

    def alleles(loci: Iterable[LocusDiversity]) -> int:
        return sum(k for genes, k in {each.shape for each in loci} if is_informative(genes, k))

    stepwise = len(_mutation_models(settings)) - 1
    own = (settings.replicates - _OTHER_MODEL_REPLICATES) * (settings.mutation != "iam")
    for_nulls = (stepwise * _OTHER_MODEL_REPLICATES + own) * alleles(itertools.chain(*populations))
    return for_nulls + len(_DECLINES) * _POWER_REPLICATES * sum(map(alleles, populations))


def analyse(
    data: Frequencies, settings: Bottleneck, seed: int, cores: int | None = None
) -> BottleneckResult:
    populations = [loci_of(data, position) for position in range(len(data.populations))]
    shapes = [locus.shape for loci in populations for locus in loci]
    own = _label(settings)
    if not any(is_informative(*shape) for shape in shapes):
        raise ForebearError(
            "no locus is polymorphic in a large enough sample; there is nothing to test"
        )
    METER.expect(_work(populations, settings))
    nulls_by_model = {
        label: nulls_for(
            shapes,
            model.process,
            settings.replicates if label == own else _OTHER_MODEL_REPLICATES,
            seed,
            cores,
        )
        for label, model in _mutation_models(settings).items()
    }
    nulls = nulls_by_model[own]
    entries = []
    for name, loci in zip(data.populations, populations, strict=True):
        used = [locus for locus in loci if locus.shape in nulls]
        tests, own_nulls = _tests(loci, nulls), [nulls[each.shape] for each in used]
        laws = pooled_laws(own_nulls)
        if used:
            tests["sign"]["expected"] = sum(n.expected(laws).chance_of_excess for n in own_nulls)
            tests["mode_shift"] = mode_shift([each for each in loci if len(each.counts) > 1])
        if used and data.has_sizes and settings.mutation != "iam":
            tests["m_ratio"] = m_ratio(used, own_nulls, settings, seed)
        by_model = {label: _tests(loci, table) for label, table in nulls_by_model.items()}
        entry: PopulationResult = {
            "name": name,
            "loci": [_locus_entry(each, nulls[each.shape], laws, data.has_sizes) for each in used],
            "left_out": [
                {"name": each.name, "reason": _why_left_out(each)}
                for each in loci
                if each.shape not in nulls
            ],
            "tests": tests,
            "mutation_models": [
                _under_model(label, found) for label, found in by_model.items() if found
            ],
            "power": list(_power(used, nulls, settings.process, seed, cores)),
            "warnings": [],
        }
        entries.append(entry | {"warnings": list(_warnings(entry, settings.replicates))})
    return {
        "mutation": own,
        "replicates": settings.replicates,
        "seed": seed,
        "populations": entries,
    }
