"""Keeping one individual of each clone, or of each family."""

from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import Source
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.genes import diploid_genes
from forebear.markers.microsatellites.kin.search import find_kin, one_of_each_group
from forebear.markers.microsatellites.kin.warnings import named_groups, surplus

KINDS_OF_KIN = ("clone", "family")


def one_of_each(source: Source, data: Genotypes) -> Genotypes:
    """Keeps only the best typed member of each clone or family, if --one-per asks for that."""
    if not (asked := source.options.one_per):
        return data
    genes = diploid_genes(data)
    if not len(genes):
        message = f"{option('one_per')} needs diploid individuals to find kin; leave it out"
        raise source.error(None, message)
    kin = find_kin(data)
    kept = one_of_each_group(genes, kin.clones)
    if kin.clones:
        source.warn(
            Code.DUPLICATES,
            f"{surplus(kin.clones)} duplicates, either typed twice or clones, were left out, and "
            f"one of each was kept (--one-per {asked}): {named_groups(data, kin.clones, ' = ')}",
        )
    if asked == "family" and kin.families:
        kept &= one_of_each_group(genes, kin.families)
        source.notes.append(
            f"{surplus(kin.families)} close kin were left out, and one of each family was kept: "
            + named_groups(data, kin.families, " + ")
        )
    thinned = data.keeping(kept)
    if emptied := [name for name in data.populations if name not in thinned.populations]:
        source.warn(Code.LEFT_OUT, f"only duplicates of others were in {some(emptied)}")
    if kept.all():
        source.notes.append(f"no two individuals are of one {asked}, so all were kept")
    return thinned
