"""The model's samples matched to the populations of real genotypes, and given their shape."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.labels import shared_name
from forebear.data.genotypes.options import some
from forebear.data.genotypes.statistic_names import OVERALL, PER_POPULATION
from forebear.data.sequences.container import Sequences
from forebear.models.coalescent.division import divide_loci
from forebear.models.coalescent.settings import Coalescent
from forebear.settings.base import Problem
from forebear.settings.faults import inside


class Pairing(NamedTuple):
    populations: list[str]  # for each of the model's samples
    in_order: bool  # where names did not decide it


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _namesakes(sample: str, data: Genotypes | Sequences) -> list[str]:
    """The populations that a sample's name points to, by the most exact clue that finds any."""
    aliases = data.aliases if isinstance(data, Genotypes) else {}
    clues = {
        name: (name, aliases.get(name, name), shared_name(own))
        for name, own in data.labels().items()
    }
    tests: list[Callable[[str], bool]] = [
        lambda clue: clue == sample,
        lambda clue: _plain(clue) == _plain(sample) != "",
        lambda clue: _plain(sample) in map(_plain, re.split(r"[\W_]+|(?<=\D)(?=\d)", clue)),
    ]
    for test in tests if _plain(sample) else tests[:1]:
        for rank in range(3):
            if found := [name for name, own in clues.items() if test(own[rank])]:
                return found
    return []


def _check_number(model: Coalescent, data: Genotypes | Sequences) -> None:
    names = [sample.name for sample in model.populations]
    if len(names) == len(data.populations):
        return
    cure = "choose among them with populations: [...], or join them with pool:, under data:"
    if len(names) > len(data.populations):
        named = [each.deme for each in model.populations if _namesakes(each.name, data)]
        demes = named if len(named) == len(data.populations) else ["NAME"]
        listed = ", ".join(f"{{deme: {deme}, individuals: 1}}" for deme in demes)
        cure = f"list only the sampled demes, as in samples: [{listed}]"
    raise Problem(
        f"the model has {len(names)} sample(s), but the data have {len(data.populations)} "
        f"population(s): {some(data.populations, 20)}; {cure}",
        "samples",
    )


def match_populations(model: Coalescent, data: Genotypes | Sequences) -> Pairing:
    """By name, or else in order, unless a name contradicts that."""
    _check_number(model, data)
    names = [sample.name for sample in model.populations]
    if set(names) == set(data.populations):
        return Pairing(names, in_order=False)
    namesakes = [_namesakes(name, data) for name in names]
    sure = [found[0] for found in namesakes if len(found) == 1]
    if set(sure) == set(data.populations):
        return Pairing(sure, in_order=False)
    for name, found, in_order in zip(names, namesakes, data.populations, strict=True):
        if found and in_order not in found:
            raise Problem(
                f"in order, sample {name} would get population {in_order} and not {found[0]}; "
                "give every sample a population's name, or reorder populations: under data:",
                "samples",
            )
    return Pairing(data.populations, in_order=len(names) > 1)


def in_the_order_of(main: Coalescent, model: Coalescent) -> Coalescent:
    """So that a pair of samples has one name in both, whichever order their demes are in."""
    order = [sample.name for sample in main.populations]
    own = {sample.name: sample for sample in model.populations}
    wanted = {name for part in model.parts.values() for name in part.wanted}
    if wanted <= {*PER_POPULATION, *OVERALL} or own.keys() != set(order) or list(own) == order:
        return model
    if any(
        part.untyped for part in model.parts.values()
    ):  # these count genes in the order of the samples
        return model
    samples = [own[name]._asdict() for name in order]
    return Coalescent.model_validate(model.model_dump(exclude_unset=True) | {"samples": samples})


def _design_of_loci(model: Coalescent, data: Genotypes) -> dict[str, Any]:
    """Of one part of a model, whose loci the data are."""
    gaps = np.isnan(data.alleles).reshape(len(data.loci), -1)
    untyped = [np.flatnonzero(locus).tolist() for locus in gaps] if gaps.any() else []
    design: dict[str, Any] = {"untyped": untyped}
    if model.is_in_bases:
        design["motif"] = [max(round(unit), 1) for unit in data.motifs.tolist()]
    if isinstance(ranges := getattr(model.mutation, "range", None), dict):
        if lacking := [locus for locus in data.loci if locus not in ranges]:
            raise Problem(f"add the range of {some(lacking)}", "mutation", "range")
        own = {locus: ranges[locus] for locus in data.loci}
        design["mutation"] = model.mutation.model_copy(update={"range": own})
    return design


def with_design(model: Coalescent, data: Genotypes) -> tuple[Coalescent, dict[str, Genotypes]]:
    """Simulated data get the observed sample sizes, loci, ploidy and gaps.

    Also returns the data of each part of the model.
    """
    samples = [
        {"deme": sample.deme, "name": sample.name, "time": sample.time, "individuals": size}
        for sample, size in zip(model.populations, np.diff(data.edges).tolist(), strict=True)
    ]
    by_part = divide_loci(model, data)
    settings: dict[str, Any] = model.model_dump() | {
        "samples": samples,
        "loci": 0,
        "untyped": [],
        "groups": {},
    }
    if (by_part.keys() - {""} or model.inheritance) and not model.sex_ratio:
        settings["sex_ratio"] = data.sex_ratio
    for name, (inheritance, own) in by_part.items():
        if not name:
            ploidy = own.alleles.shape[2]
            is_implied = model.inheritance and not data.has_individuals
            if "ploidy" in model.model_fields_set and model.ploidy != ploidy and not is_implied:
                raise Problem(f"the data have ploidy {ploidy}; set it so, or remove it", "ploidy")
            settings |= {"loci": len(own.loci), "ploidy": ploidy} | _design_of_loci(model, own)
            continue
        stated = model.groups[name].model_dump() if name in model.groups else {}
        with inside("groups", name):
            design = _design_of_loci(model.parts[name] if stated else model, own)
        settings["groups"][name] = stated | design | {"loci": own.loci, "inheritance": inheritance}
    return Coalescent.model_validate(settings), {name: own for name, (_, own) in by_part.items()}
