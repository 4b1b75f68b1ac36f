"""A model given the sample sizes, loci and gaps of real genotypes."""

from typing import Any

import numpy as np

from forebear.data.options import some
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.fitting.division import divide_loci
from forebear.markers.microsatellites.mutation import is_in_bases
from forebear.markers.microsatellites.statistics.names import OVERALL, PER_POPULATION
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.locus_set import LocusSet
from forebear.settings.base import Problem
from forebear.settings.faults import inside


def in_the_order_of(main: Coalescent, model: Coalescent) -> Coalescent:
    """So that a pair of samples has one name in both, whichever order their demes are in."""
    order = [sample.name for sample in main.populations]
    own = {sample.name: sample for sample in model.populations}
    wanted = {name for part in model.locus_sets.values() for name in part.wanted}
    if wanted <= {*PER_POPULATION, *OVERALL} or own.keys() != set(order) or list(own) == order:
        return model
    if any(
        part.untyped for part in model.locus_sets.values()
    ):  # these count genes in the order of the samples
        return model
    samples = [own[name]._asdict() for name in order]
    return Coalescent.model_validate(model.model_dump(exclude_unset=True) | {"samples": samples})


def _design_of_loci(model: LocusSet, data: Genotypes) -> dict[str, Any]:
    """Of one part of a model, whose loci the data are."""
    gaps = np.isnan(data.alleles).reshape(len(data.loci), -1)
    untyped = [np.flatnonzero(locus).tolist() for locus in gaps] if gaps.any() else []
    design: dict[str, Any] = {"untyped": untyped}
    if is_in_bases(model.mutation):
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
            design = _design_of_loci(model.locus_sets[name] if stated else model, own)
        settings["groups"][name] = stated | design | {"loci": own.loci, "inheritance": inheritance}
    return Coalescent.model_validate(settings), {name: own for name, (_, own) in by_part.items()}
