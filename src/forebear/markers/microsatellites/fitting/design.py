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
    """Returns `model` with its samples in the order of `main`'s, where that matters and is safe.

    A pair of samples then has one name in both, whichever order their demes are in.
    """
    order = [sample.name for sample in main.populations]
    own = {sample.name: sample for sample in model.populations}
    wanted = {name for part in model.locus_sets.values() for name in part.wanted}
    if wanted <= {*PER_POPULATION, *OVERALL} or own.keys() != set(order) or list(own) == order:
        return model
    # The positions of untyped genes count them in the order of the samples.
    if any(part.untyped for part in model.locus_sets.values()):
        return model
    samples = [own[name]._asdict() for name in order]
    return Coalescent.model_validate(model.model_dump(exclude_unset=True) | {"samples": samples})


def _design_of_loci(model: LocusSet, data: Genotypes) -> dict[str, Any]:
    """Returns the gaps, repeat units and ranges that one set of loci takes from its data."""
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
    """Gives a model the observed sample sizes, loci, ploidy and gaps.

    Returns:
        The new model, and the data of each of its sets of loci, by the set's name.
    """
    samples = [
        {"deme": sample.deme, "name": sample.name, "time": sample.time, "individuals": size}
        for sample, size in zip(model.populations, np.diff(data.edges).tolist(), strict=True)
    ]
    by_set = divide_loci(model, data)
    settings: dict[str, Any] = model.model_dump()
    settings.update(samples=samples, loci=0, untyped=[], groups={})
    if (by_set.keys() - {""} or model.inheritance) and not model.sex_ratio:
        settings["sex_ratio"] = data.sex_ratio
    for name, (inheritance, own) in by_set.items():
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
    return Coalescent.model_validate(settings), {name: own for name, (_, own) in by_set.items()}
