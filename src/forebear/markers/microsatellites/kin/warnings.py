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
_IN_A_STUDY = "(in a study, `one_per:` under `data:`)"


def surplus(groups: Sequence[Sequence[int]]) -> int:
    """How many individuals would go, if one of each group were kept."""
    return sum(len(group) - 1 for group in groups)


def named_groups(data: Genotypes, groups: Sequence[Sequence[int]], between: str) -> str:
    """The largest groups, each with its first few members."""
    names = data.distinct_names()
    largest = sorted(groups, key=len, reverse=True)
    return some(
        [
            between.join(names[n] for n in x[:4]) + f" and {len(x) - 4} more" * (len(x) > 4)
            for x in largest
        ],
        5,
    )


def kin_warnings(data: Genotypes, kin: Kin | None = None) -> list[Caution]:
    """`kin` is what `find_kin` gives for the data, if that is at hand."""
    kin, warnings, count = kin or find_kin(data), [], len(data.individuals)
    if kin.clones:
        warnings.append(
            Caution(
                Code.DUPLICATES,
                f"{surplus(kin.clones)} of the {count} individuals are duplicates, either typed "
                f"twice or clones ({named_groups(data, kin.clones, ' = ')}), which makes "
                "effective sizes far too small and looks like a decline",
                f"keep one of each with --one-per clone {_IN_A_STUDY}",
            )
        )
    notable = [
        name
        for name, own in data.members().items()
        if name in kin.by_population
        and surplus(kin.by_population[name].families) >= max(_FEWEST, _NOTABLE * own.size)
    ]
    if notable:
        families = [each for name in notable for each in kin.by_population[name].families]
        where = f" in {some(notable, 5)}" * (len(data.populations) > 1)
        warnings.append(
            Caution(
                Code.RELATIVES,
                f"{sum(map(len, families))} individuals{where} form {len(families)} families of "
                f"full sibs, or parents and offspring ({named_groups(data, families, ' + ')}; "
                f"about {100 * FALSE_DISCOVERIES:g} % of such pairs are false); in a small "
                "population that is to be expected, but nests or litters that were sampled "
                "together make effective sizes too small and look like a decline",
                "see forebear check, and if so keep one of each with --one-per family "
                f"{_IN_A_STUDY}",
            )
        )
    if warnings and (extra := surplus(kin.clones) + surplus(kin.families)) >= _TOO_MANY * count:
        warnings.append(
            Caution(
                Code.MANY_RELATIVES,
                f"the {count} individuals stand for only {count - extra} unrelated ones, so no "
                "change of size can be established from them",
                "use --one-per family, or if the groups are hidden populations, separate them",
            )
        )
    return warnings
