"""Real sequences, divided between the parts of a model, which then take their shape."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from forebear.data.genotypes.inheritance import Inheritance
from forebear.data.genotypes.options import option, some
from forebear.data.sequences import statistic_names as listed
from forebear.data.sequences.container import Alignment, Sequences, end_to_end
from forebear.data.sequences.statistics import base_counts
from forebear.data.sequences.stored import Haplotypes
from forebear.data.sequences.summaries import summarise
from forebear.errors import suggest
from forebear.models.coalescent.groups import LocusGroup
from forebear.models.coalescent.mutation_models import Substitutions
from forebear.models.coalescent.settings import Coalescent
from forebear.settings.base import Problem
from forebear.settings.faults import inside

Parts = dict[str, list[Alignment]]


class Fitted(NamedTuple):
    model: Coalescent
    parts: Parts
    statistics: dict[str, float]


def sequence_groups(model: Coalescent) -> dict[str, LocusGroup]:
    return {name: each for name, each in model.groups.items() if model.parts[name].has_sequences}


def without_sequences(model: Coalescent) -> Coalescent:
    """Of a model whose own loci are not sequences."""
    others = {
        name: each for name, each in model.groups.items() if name not in sequence_groups(model)
    }
    changes = {"groups": others, "loci": model.loci or int(not others), "recombination_rate": None}
    return Coalescent.model_validate(model.model_dump(exclude_unset=True) | changes)


def _members(group: LocusGroup, free: list[Alignment]) -> list[Alignment]:
    if not isinstance(group.loci, list):
        own = [
            each for each in free if each.inheritance in (None, group.inheritance or "autosomal")
        ]
        if not own:
            raise Problem(
                "no sequence locus is left for this group; name its loci, or remove it", "loci"
            )
        return own
    named = {each.name: each for each in free}
    for name in group.loci:
        if name not in named:
            raise Problem(f"{name} is no free sequence locus; {suggest(name, named)}", "loci")
    return [named[name] for name in dict.fromkeys(group.loci)]


def _divide(model: Coalescent, groups: Mapping[str, LocusGroup], loci: list[Alignment]) -> Parts:
    """Of those left to the model itself, each further kind of inheritance is a group too."""
    parts, free = Parts(), list(loci)
    for name, group in sorted(groups.items(), key=lambda each: not isinstance(each[1].loci, list)):
        with inside("groups", name):
            parts[name] = _members(group, free)
        free = [each for each in free if each.name not in {own.name for own in parts[name]}]
    if not (model.has_sequences and free):
        return parts
    usual = model.inheritance or free[0].inheritance
    for locus in free:
        kind = locus.inheritance if locus.inheritance != usual else None
        parts.setdefault(f"{kind}-tagged" if kind in groups else kind or "", []).append(locus)
    return parts


def _inheritance(stated: Inheritance | None, loci: list[Alignment]) -> Inheritance | None:
    if not stated and len(tags := {each.inheritance for each in loci}) > 1:
        raise Problem("say how these loci are passed on, as in inheritance: autosomal")
    return stated or tags.pop()


def _design(mutation: object, loci: list[Alignment]) -> dict[str, Any]:
    sites = [each.complete_sites().size for each in loci]
    if not all(sites):
        raise Problem(
            f"no site of {loci[sites.index(0)].name} is typed in every sequence; leave out short "
            f"ones with {option('max_missing_individual')}"
        )
    design = {"sites": sites, "sequences": [np.diff(each.edges).tolist() for each in loci]}
    if not isinstance(mutation, Substitutions):
        return design
    if partial := [each.name for each in loci if not each.has_every_site]:
        raise Problem(
            f"the file lists only the variable sites of {some(partial)}; use model: "
            "infinite-sites, or give the whole alignment, or its sequence_length under data:",
            "mutation",
        )
    if mutation.has_own_frequencies and not mutation.frequencies:
        counts = 1 + sum(base_counts(each.bases).sum(0) for each in loci)  # none may be 0
        shares = (counts / np.sum(counts)).tolist()
        return design | {"mutation": mutation.model_copy(update={"frequencies": shares})}
    return design


def _statistics(model: Coalescent, parts: Parts) -> dict[str, float]:
    found, samples = {}, [each.name for each in model.populations]
    for group, loci in parts.items():
        wanted = model.parts[group].wanted
        names = listed.statistic_names(wanted, samples)
        for name, value in zip(names, summarise(wanted, loci), strict=True):
            if math.isnan(value):
                raise Problem(
                    f"{name} is undefined, as a population has under two sequences; leave it out "
                    f"with {option('exclude_populations')}, or pool it",
                    "samples",
                )
            found[f"{group}.{name}" if group else name] = value
    return found


def fit_to_sequences(
    model: Coalescent, with_genotypes: Coalescent | None, data: Sequences
) -> Fitted:
    """`with_genotypes` is `without_sequences(model)`, fitted. Populations are in its order."""
    groups, settings = sequence_groups(model), (with_genotypes or model).model_dump()
    settings["recombination_rate"], loci = model.recombination_rate, data.loci
    settings["sex_ratio"], parts = (
        settings["sex_ratio"] or data.sex_ratio,
        _divide(model, groups, loci),
    )
    if not with_genotypes:
        sizes = np.max([np.diff(each.edges) for each in loci], axis=0).clip(1).tolist()
        samples = zip(model.populations, sizes, strict=True)
        settings |= {"samples": [x._asdict() | {"individuals": n} for x, n in samples]}
        settings |= {"loci": 0, "groups": {}}
    for name, own in parts.items():
        if name:
            group = groups.get(name, LocusGroup(loci=1))
            with inside("groups", name):
                design = _design(group.mutation or model.mutation, own)
                kind = _inheritance(group.inheritance, own) or "autosomal"
            named = {"loci": [each.name for each in own], "inheritance": kind}
            settings["groups"][name] = group.model_dump() | design | named
            continue
        settings |= {"loci": len(own)} | _design(model.mutation, own)
        stated = model.model_fields_set
        if "ploidy" not in stated:  # unless the file says more, a size counts gene copies
            settings["inheritance"] = _inheritance(None, own) or "haploid"
            settings = {
                k: v for k, v in settings.items() if k in stated or k not in ("ploidy", "linked")
            }
    fitted = Coalescent.model_validate(settings)
    return Fitted(fitted, parts, _statistics(fitted, parts))


def by_tree(model: Coalescent, parts: Parts) -> list[Haplotypes]:
    """For the likelihood methods, which take linked loci as one."""
    return [
        Haplotypes.of(locus, group)
        for group, loci in parts.items()
        for locus in ([end_to_end(loci)] if model.parts[group].is_on_one_tree else loci)
    ]
