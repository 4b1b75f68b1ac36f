"""The names of populations: those that the user gives, and labels that name none."""

from collections import Counter
from collections.abc import Mapping, Sequence
from unicodedata import normalize

from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.selection import find
from forebear.data.source import Source
from forebear.files.delimited import MISSING

_UNKNOWN = MISSING | {"-9", "-99", "-999", "n.a.", "n.d.", "missing"}


def renamed(source: Source, aliases: Mapping[str, str]) -> dict[str, str]:
    """Each population's name with its alias, in order. A renamed one has its old name as alias."""
    given, old = source.options.population_names, list(aliases)
    if not given:
        return dict(aliases)
    if isinstance(given, dict):
        found = {
            new: find(source, "population_names", [x], old, aliases) for new, x in given.items()
        }
        new_names = {at: new for new, own in found.items() for at in own}
        names = [new_names.get(at, name) for at, name in enumerate(old)]
    else:
        names = list(given)
    if not len(names) == len(set(names) - {""}) == len(old) or set(given) - set(names):
        raise source.error(
            None,
            f"{option('population_names')}: give each of the {len(old)} populations "
            f"({some(old)}) a name of its own, or rename some, as in north={old[0]}",
        )
    pairs = list(zip(names, old, strict=True))
    source.notes.append(
        f"populations were named: {some([f'{b} as {a}' for a, b in pairs if a != b])}"
    )
    return {new: aliases[name] if new == name else name for new, name in pairs}


def check_labels(source: Source, populations: Sequence[str]) -> None:
    """Refuses a population whose label means unknown, unless an option asks for it by name."""
    options = source.options
    pooled = options.pool.values() if isinstance(options.pool, dict) else ()
    asked = {*(options.populations or ()), *(options.population_names or ())}
    asked |= {name for own in pooled for name in own}
    unknown = [name for name in populations if name.lower() in _UNKNOWN and name not in asked]
    if unknown and populations[1:] and options.pool != "all":
        raise source.error(
            None,
            f"some individuals' population is {unknown[0]!r}, which usually means missing; leave "
            f"them out with {option('exclude_populations')}, or if it is a population, name it, as "
            f"in --population-names North_America={unknown[0]}",
        )


def report_near_names(source: Source, populations: list[str]) -> None:
    plain = [normalize("NFKC", name).casefold().strip(" .") for name in populations]
    spellings = Counter(plain)
    if alike := [name for name, key in zip(populations, plain, strict=True) if spellings[key] > 1]:
        source.warn(
            Code.SIMILAR_NAMES,
            f"populations with nearly the same name were kept apart: {some(alike)}",
            "spell them alike if they are one",
        )


def numbered_loci(count: int) -> list[str]:
    return [f"locus{number + 1}" for number in range(count)]
