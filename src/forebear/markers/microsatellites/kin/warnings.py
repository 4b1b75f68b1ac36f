"""What every method says of duplicates and families, since all take individuals as random draws."""

from collections.abc import Sequence

from forebear.cautions import Caution, Code
from forebear.data.options import some
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.kin.relatives import FALSE_DISCOVERIES
from forebear.markers.microsatellites.kin.search import Kin, find_kin

# Shares of the individuals that would go, if one of each group were kept.
_NOTABLE, _TOO_MANY = 0.05, 0.2
_FEWEST = 2  # a lone pair of kin is found by chance in one sample in twenty
_MOST_NAMED = 4  # members of one group
_IN_A_STUDY = "(in a study, `one_per:` under `data:`)"


def surplus(groups: Sequence[Sequence[int]]) -> int:
    """Returns how many individuals would go, if one of each group were kept."""
    return sum(len(group) - 1 for group in groups)


def named_groups(data: Genotypes, groups: Sequence[Sequence[int]], between: str) -> str:
    """Lists the largest groups for a message, each by its first few names with this between."""
    names = data.distinct_names()
    listed = []
    for group in sorted(groups, key=len, reverse=True):
        rest = f" and {len(group) - _MOST_NAMED} more" if len(group) > _MOST_NAMED else ""
        listed.append(between.join(names[member] for member in group[:_MOST_NAMED]) + rest)
    return some(listed, 5)


def kin_warnings(data: Genotypes, kin: Kin | None = None) -> list[Caution]:
    """Warns of duplicates and families. `kin` is what `find_kin` gives, if that is at hand."""
    kin = kin or find_kin(data)
    count = len(data.individuals)
    warnings = []
    if kin.clones:
        message = (
            f"{surplus(kin.clones)} of the {count} individuals are duplicates, either typed "
            f"twice or clones ({named_groups(data, kin.clones, ' = ')}), which makes "
            "effective sizes far too small and looks like a decline"
        )
        cure = f"keep one of each with --one-per clone {_IN_A_STUDY}"
        warnings.append(Caution(Code.DUPLICATES, message, cure))
    members = data.members()
    notable = [
        name
        for name, kinship in kin.by_population.items()
        if surplus(kinship.families) >= max(_FEWEST, _NOTABLE * members[name].size)
    ]
    if notable:
        families = [each for name in notable for each in kin.by_population[name].families]
        where = f" in {some(notable, 5)}" if len(data.populations) > 1 else ""
        message = (
            f"{sum(map(len, families))} individuals{where} form {len(families)} families of "
            f"full sibs, or parents and offspring ({named_groups(data, families, ' + ')}; "
            f"about {100 * FALSE_DISCOVERIES:g} % of such pairs are false); in a small "
            "population that is to be expected, but nests or litters that were sampled "
            "together make effective sizes too small and look like a decline"
        )
        cure = f"see forebear check, and if so keep one of each with --one-per family {_IN_A_STUDY}"
        warnings.append(Caution(Code.RELATIVES, message, cure))
    if warnings and (extra := surplus(kin.clones) + surplus(kin.families)) >= _TOO_MANY * count:
        message = (
            f"the {count} individuals stand for only {count - extra} unrelated ones, so no "
            "change of size can be established from them"
        )
        cure = "use --one-per family, or if the groups are hidden populations, separate them"
        warnings.append(Caution(Code.MANY_RELATIVES, message, cure))
    return warnings
