"""The loci of real genotypes, divided between a model's own and its groups."""

from dataclasses import replace

import numpy as np

from forebear.data.inheritance import Inheritance, ploidy_of
from forebear.data.options import some
from forebear.errors import suggest
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.groups import LocusGroup
from forebear.settings.base import Problem
from forebear.settings.faults import inside

Part = tuple[Inheritance | None, Genotypes]  # one set of loci: how it is passed on, and its data


def _inheritances(data: Genotypes) -> list[Inheritance | None]:
    """Returns how each locus is passed on: None for a haploid one that the file does not tag."""
    usual: dict[int, Inheritance | None] = {1: None, 2: "autosomal"}
    tagged = zip(map(data.inheritance.get, data.loci), data.ploidy, strict=True)
    # In a haplodiploid species every locus is passed on as the X is.
    return ["x" if (tag, n) == ("haploid", 2) else tag or usual[n] for tag, n in tagged]


def _loci_of_group(group: LocusGroup, data: Genotypes) -> list[int]:
    """Returns the positions of the loci that a group names, or else of those tagged like it."""
    if not isinstance(group.loci, list):
        tagged = [at for at, kind in enumerate(_inheritances(data)) if kind == group.inheritance]
        if group.inheritance in (None, "autosomal") or not tagged:
            raise Problem(f"with a data file, name them, as in loci: [{data.loci[-1]}]", "loci")
        return tagged
    places = {str(at + 1): at for at in range(len(data.loci))}
    places |= {name: at for at, name in enumerate(data.loci)}
    for name in group.loci:
        if name not in places:
            raise Problem(f"the data have no locus {name}; {suggest(name, data.loci)}", "loci")
    return [places[name] for name in group.loci]


def _part(data: Genotypes, members: list[int], inheritance: Inheritance | None) -> Part:
    """Returns the loci at these positions, with as many copies as that inheritance gives."""
    own = data.at_loci(np.array(members))
    ploidy = int(own.ploidy.max())
    if inheritance and data.has_individuals:
        ploidy = ploidy_of(inheritance)
    if inheritance in (None, "autosomal") and (own.ploidy != ploidy).any():
        haploid = [locus for locus, n in zip(own.loci, own.ploidy, strict=True) if n == 1]
        raise Problem(
            f"there is one allele an individual at {some(haploid)}; say why, as in groups: "
            f"{{y: {{loci: [{haploid[0]}], inheritance: y}}}}, or choose with loci: [...] under "
            "data:"
        )
    if ploidy == 1 and (np.abs(own.alleles[..., 0] - own.alleles[..., -1]) > 0).any():
        raise Problem(
            f"{inheritance} loci have one copy, but these have heterozygotes; make it autosomal",
            "inheritance",
        )
    padded = np.pad(own.alleles, [(0, 0), (0, 0), (0, 1)], constant_values=np.nan)
    own = replace(own, alleles=padded[..., :ploidy], ploidy=np.full(len(members), ploidy))
    return inheritance, own


def divide_loci(model: Coalescent, data: Genotypes) -> dict[str, Part]:
    """Returns the inheritance and the data of each of a model's sets of loci, by name.

    The loci that no group takes are the model's own, under the empty name. Where the file's tags
    show those to be of several kinds, each further kind is a group too.
    """
    kinds = _inheritances(data)
    free = list(range(len(data.loci)))  # the loci in no group so far
    parts = {}
    for name, group in model.groups.items():
        with inside("groups", name):
            members = _loci_of_group(group, data)
            for at in members:
                if at not in free:
                    raise Problem(f"{data.loci[at]} is named twice; keep it in one group", "loci")
                free.remove(at)
            found = {kinds[at] for at in members}
            if not group.inheritance and (None in found or len(found) > 1):
                raise Problem("say how these loci are passed on, as in inheritance: y")
            parts[name] = _part(data, members, group.inheritance or found.pop())
    others = dict.fromkeys(kinds[at] for at in free)
    is_mixed = bool(parts) or len(others) > 1
    for kind in others:
        if is_mixed and kind and kind != (model.inheritance or "autosomal"):
            name = f"{kind}-tagged" if kind in parts else kind
            parts[name] = _part(data, [at for at in free if kinds[at] == kind], kind)
            free = [at for at in free if kinds[at] != kind]
    beside_groups: Inheritance | None = "autosomal" if parts else None
    return ({"": _part(data, free, model.inheritance or beside_groups)} if free else {}) | parts


def inheritance_beside_sequences(data: Genotypes, linked: bool) -> Inheritance | None:
    """Returns how haploid microsatellites are passed on; None if any is diploid, or nothing says.

    Alone, their sizes can count gene copies. Beside sequences both must count the same individuals.
    """
    if data.ploidy.max() > 1:
        return None
    if len(tags := {data.inheritance.get(locus) for locus in data.loci}) == 1 and None not in tags:
        return tags.pop()
    if not data.has_individuals:
        return "autosomal"
    return "y" if linked else None
