"""Real sequences, divided between the parts of a model, which then take their shape."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from forebear.cautions import Caution, Code
from forebear.data.frequencies import NO_LOCI, Frequencies, Haplotypes
from forebear.data.inheritance import ON_ONE_TREE, Inheritance
from forebear.data.options import option, some
from forebear.errors import suggest
from forebear.markers.sequences import SEQUENCES
from forebear.markers.sequences.container import Alignment, Sequences, end_to_end
from forebear.markers.sequences.gametes import recombination_warnings
from forebear.markers.sequences.mutation import Substitutions
from forebear.markers.sequences.statistics import names as listed
from forebear.markers.sequences.statistics.formulas import base_counts
from forebear.markers.sequences.statistics.summaries import summarise
from forebear.markers.sequences.stored import as_haplotypes
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.fitting import Fitted, Fitter, FitToData
from forebear.markers.shared.groups import LocusGroup
from forebear.markers.shared.locus_set import LocusSet
from forebear.markers.shared.pairing import match_populations
from forebear.settings.base import Problem
from forebear.settings.faults import inside

Parts = dict[str, list[Alignment]]  # by the name of their group; the model's own are under ""


def _members(group: LocusGroup, free: list[Alignment]) -> list[Alignment]:
    """Returns those of the free loci that a group names, or else all that suit its inheritance."""
    if not isinstance(group.loci, list):
        accepted = (None, group.inheritance or "autosomal")
        if members := [each for each in free if each.inheritance in accepted]:
            return members
        cure = "name its loci, or remove it"
        raise Problem(f"no sequence locus is left for this group; {cure}", "loci")
    named = {each.name: each for each in free}
    for name in group.loci:
        if name not in named:
            raise Problem(f"{name} is no free sequence locus; {suggest(name, named)}", "loci")
    return [named[name] for name in dict.fromkeys(group.loci)]


def _divide(model: Coalescent, groups: Mapping[str, LocusGroup], loci: list[Alignment]) -> Parts:
    """Divides the loci among the groups, those that name theirs first, and the model itself.

    Among the loci that are left to the model, each further inheritance becomes a group too.
    """
    parts, free = Parts(), list(loci)
    for name, group in sorted(groups.items(), key=lambda each: not isinstance(each[1].loci, list)):
        with inside("groups", name):
            parts[name] = _members(group, free)
        free = [each for each in free if each.name not in {own.name for own in parts[name]}]
    if not (model.marker.name == SEQUENCES and free):
        return parts
    usual = model.inheritance or free[0].inheritance
    for locus in free:
        kind = locus.inheritance if locus.inheritance != usual else None
        parts.setdefault(f"{kind}-tagged" if kind in groups else kind or "", []).append(locus)
    return parts


def _inheritance(stated: Inheritance | None, loci: list[Alignment]) -> Inheritance | None:
    """Returns the inheritance that the study states, or else the one that the loci share."""
    if not stated and len(tags := {each.inheritance for each in loci}) > 1:
        raise Problem("say how these loci are passed on, as in inheritance: autosomal")
    return stated or tags.pop()


def _design(mutation: object, loci: list[Alignment]) -> dict[str, Any]:
    """Returns the settings that the data decide: sites, sample sizes and base frequencies."""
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
        wanted = model.locus_sets[group].wanted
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


def _with_loci(
    model: Coalescent, with_genotypes: Coalescent | None, data: Sequences
) -> tuple[Coalescent, Parts]:
    """Returns the fitted model, and the loci of each of its sets.

    The data's populations must be in the model's order. `with_genotypes` is the model with only its
    earlier kinds of marker, fitted already.
    """
    groups = {name: x for name, x in model.groups.items() if name in model.sets_of(SEQUENCES)}
    settings = (with_genotypes or model).model_dump()
    settings["recombination_rate"] = model.recombination_rate
    settings["sex_ratio"] = settings["sex_ratio"] or data.sex_ratio
    parts = _divide(model, groups, data.loci)
    if not with_genotypes:
        sizes = np.max([np.diff(each.edges) for each in data.loci], axis=0).clip(1).tolist()
        samples = zip(model.populations, sizes, strict=True)
        settings |= {"samples": [x._asdict() | {"individuals": n} for x, n in samples]}
        settings |= {"loci": 0, "groups": {}}
    for name, loci in parts.items():
        if name:
            group = groups.get(name, LocusGroup(loci=1))
            with inside("groups", name):
                design = _design(group.mutation or model.mutation, loci)
                kind = _inheritance(group.inheritance, loci) or "autosomal"
            named = {"loci": [each.name for each in loci], "inheritance": kind}
            settings["groups"][name] = group.model_dump() | design | named
            continue
        settings |= {"loci": len(loci)} | _design(model.mutation, loci)
        stated = model.model_fields_set
        if "ploidy" not in stated:  # unless the file says more, a size counts gene copies
            settings["inheritance"] = _inheritance(None, loci) or "haploid"
            for key in {"ploidy", "linked"} - stated:  # the inheritance now decides them
                settings.pop(key, None)
    return Coalescent.model_validate(settings), parts


def by_tree(model: Coalescent, parts: Mapping[str, list[Alignment]]) -> list[Haplotypes]:
    """Returns the loci as the likelihoods take them, with linked ones joined end to end."""
    return [
        as_haplotypes(locus, group)
        for group, loci in parts.items()
        for locus in ([end_to_end(loci)] if model.locus_sets[group].is_on_one_tree else loci)
    ]


class SequenceFitter(Fitter):
    """Fits each of a study's models to its sequences, and records their statistics."""

    def __init__(self, data: Sequences, path: Path, record: FitToData) -> None:
        self._data, self._record = data, record
        self._used: list[Haplotypes] = []  # by the study's own scenario
        sizes = [f"{len(own)} in {name}" for name, own in data.labels().items()]
        record.notes += [f"Sequences of {path.name}: {some(sizes, 100)}."]
        record.notes += [each for each in data.notes if each not in record.notes]
        record.warnings += data.warnings

    def leave_out(self) -> None:
        self._report_unused({})

    def frequencies(self) -> Frequencies | None:
        return replace(NO_LOCI, alignments=self._used) if self._used else None

    def fit(self, model: Coalescent, earlier: Fitted | None, is_main: bool) -> Fitted:
        if earlier and set(earlier.pairing.populations) == set(self._data.populations):
            pairing = earlier.pairing._replace(in_order=False)  # it has been reported
        else:
            pairing = match_populations(model, self._data)
        data = self._data.in_order(pairing.populations)
        fitted, parts = _with_loci(model, earlier.model if earlier else None, data)
        self._record.keep(_statistics(fitted, parts))
        if is_main:
            self._data, self._used = data, by_tree(fitted, parts)
            self._record.report_pairing(pairing, fitted)
            self._report_unused(parts)
            for name, own in parts.items():
                self._report_loci(fitted.locus_sets[name], own)
        return Fitted(fitted, pairing)

    def _report_unused(self, parts: Parts) -> None:
        used = {each.name for loci in parts.values() for each in loci}
        if unused := [each.name for each in self._data.loci if each.name not in used]:
            message = f"sequence loci were left out: {some(unused)}"
            warning = Caution(Code.SEQUENCES_LEFT_OUT, message, "a group can take them")
            self._record.warnings.append(warning)

    def _report_loci(self, loci: LocusSet, own: list[Alignment]) -> None:
        kind = loci.inheritance or "unlinked"
        if kind not in ON_ONE_TREE and not loci.recombines:
            self._record.warnings += recombination_warnings(own)
        sizes = ", so sizes count gene copies" if kind == "haploid" else ""
        self._record.notes.append(f"Sequences at {some([x.name for x in own])} are {kind}{sizes}.")
