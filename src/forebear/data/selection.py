"""The loci, populations and individuals that a user's options name."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from forebear.arrays import Flags
from forebear.data.options import option, some
from forebear.data.source import ONE_POPULATION, Source
from forebear.errors import suggest


def positions(wanted: Sequence[str], names: Sequence[str], aliases: Mapping[str, str]) -> list[int]:
    """Returns the positions in `names` of those wanted, each once, in the order asked for.

    Each may be a name, an alias, a number counted from 1, or a range of numbers; they are tried in
    that order. `aliases` has the alias of each name.

    Raises:
        LookupError: If one is not found. Its message says how to cure that.
    """
    known = {aliases[name]: n for n, name in enumerate(names) if name in aliases}
    known |= {name: n for n, name in enumerate(names)}
    # Where names are numbers, a mistyped name must not pass for a position.
    numbered = any(name.isdecimal() and name != str(n) for n, name in enumerate(names, 1))
    found: list[int] = []
    for name in map(str, wanted):
        span = None if numbered else re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", name)
        if name in known:
            found.append(known[name])
        elif span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            found += range(int(span[1]) - 1, int(span[2] or span[1]))
        else:
            cure = f"numbers go from 1 to {len(names)}" if span else suggest(name, names)
            raise LookupError(f"no {name!r}; {cure}")
    return list(dict.fromkeys(found))


def find(
    source: Source,
    key: str,
    wanted: Sequence[str],
    names: Sequence[str],
    aliases: Mapping[str, str],
) -> list[int]:
    """Returns `positions`, or refuses the file in the name of the option `key`."""
    try:
        return positions(wanted, names, aliases)
    except LookupError as fault:
        raise source.error(None, f"{option(key)}: {fault}") from None


def choose(source: Source, what: str, names: list[str], aliases: Mapping[str, str]) -> list[int]:
    """Returns the positions of the loci or populations that the options keep, in their order.

    `what` is `loci` or `populations`, and `aliases` has the alias of each name.
    """
    wanted = getattr(source.options, what)
    unwanted = getattr(source.options, f"exclude_{what}")
    chosen = find(source, what, wanted, names, aliases) if wanted else range(len(names))
    excluded = set(find(source, f"exclude_{what}", unwanted or [], names, aliases))
    if not (kept := [position for position in chosen if position not in excluded]):
        raise source.error(None, f"{option(f'exclude_{what}')} leaves no {what}; exclude fewer")
    return kept


def pools_of(
    source: Source, populations: list[str], aliases: Mapping[str, str]
) -> dict[str, list[str]]:
    """Returns the old populations in each new one, after --pool.

    A population in no pool is its own, and a pool stands where its first member stood.
    """
    asked = source.options.pool or {}
    pools = asked if isinstance(asked, dict) else {ONE_POPULATION: populations}
    pool_of: dict[str, str] = {}
    for pool, parts in pools.items():
        names = [populations[n] for n in find(source, "pool", parts, populations, aliases)]
        if twice := [name for name in names if pool_of.setdefault(name, pool) != pool]:
            message = f"{option('pool')}: {twice[0]} is in two pools; keep it in one"
            raise source.error(None, message)
        done = "were pooled as" if names[1:] else "was named"
        source.notes.append(f"{some(names)} {done} {pool}")
    if taken := [pool for pool in pools if pool in populations and pool not in pool_of]:
        raise source.error(None, f"{option('pool')}: {taken[0]} is a population; use another name")
    joined: dict[str, list[str]] = {}
    for name in populations:
        joined.setdefault(pool_of.get(name, name), []).append(name)
    return joined


def excluded_individuals(source: Source, *namings: Sequence[str]) -> Flags:
    """Flags the individuals that --exclude-individuals names.

    Each of the `namings` has a name for every individual, and any of them may be used.
    """
    asked = {str(name) for name in source.options.exclude_individuals or ()}
    if unknown := sorted(asked.difference(*namings)):
        cure = suggest(unknown[0], namings[0][:200])
        raise source.error(None, f"{option('exclude_individuals')}: no {unknown[0]!r}; {cure}")
    found = np.array([bool(asked.intersection(own)) for own in zip(*namings, strict=True)])
    if found.all():
        raise source.error(None, f"{option('exclude_individuals')} leaves nobody; exclude fewer")
    source.notes.append(f"{found.sum()} individual(s) were left out by name: {some(sorted(asked))}")
    return found
