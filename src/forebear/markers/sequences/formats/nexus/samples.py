"""How many individuals have each sequence of a NEXUS file, and in which populations.

PopART's TRAITS or GeoTags give both. Otherwise DnaSP's comments give the counts, and sets of taxa
the populations.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from forebear.arrays import Ints
from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import ONE_POPULATION, Source, is_whole
from forebear.markers.sequences.formats.draft import AlignmentDraft, Entry
from forebear.markers.sequences.formats.nexus.blocks import NexusBlock, words

_FREQUENCY = re.compile(r"\[\s*([^\s\[\]:]+):\s+([0-9]{1,7})(\s[^\]]*)?\]")
_SEXES = {"male", "female", "m", "f", "males", "females", "unknown"}
_FEWEST_FOR_FACTORS = 4  # sequences; in fewer, two populations may have equal counts by chance
Counts = Counter[tuple[str, str]]  # by sequence and population


def _labelled_rows(block: NexusBlock, names: Sequence[str]) -> list[tuple[int, list[str]]]:
    """Returns the numbered rows of a block's matrix, each starting with a sequence's name.

    Rows that have no labels are taken to be in the order of the sequences.
    """
    rows = matrix.rows() if (matrix := block.find("matrix")) else []
    if block.settings("format").get("labels", "yes").lower() != "no":
        return rows
    padded = [*names, *[""] * len(rows)]
    return [(line, [name, *cells]) for name, (line, cells) in zip(padded, rows, strict=False)]


def _factors(counts: Ints) -> list[range]:
    """Splits the traits into runs that each count every individual once, as places and sexes do.

    `counts` is (sequence, trait). If there are no such runs, all traits are one.
    """
    traits = counts.shape[1]
    if len(counts) < _FEWEST_FOR_FACTORS:
        return [range(traits)]
    totals, running = counts.sum(axis=1), counts.cumsum(axis=1)
    for factors in range(traits // 2, 1, -1):
        ends = [
            np.flatnonzero((running * factors == totals[:, None] * k).all(axis=0))
            for k in range(1, factors + 1)
        ]
        edges = [0, *(int(each[-1]) + 1 for each in ends if each.size)]
        if len(edges) == factors + 1 and min(np.diff(edges)) > 1:
            return [range(*each) for each in pairwise(edges)]
    return [range(traits)]


def _by_traits(source: Source, block: NexusBlock, names: Sequence[str]) -> Counts:
    """Returns the counts of a TRAITS block. Of several factors, the first but sex is used."""
    labels = words(command.text) if (command := block.find("traitlabels")) else []
    missing = block.settings("format").get("missing", "?")
    table = {}
    for line, (name, *cells) in _labelled_rows(block, names):
        numbers = ["0" if cell == missing else cell for cell in cells]
        is_sound = len(numbers) == len(labels) and all(is_whole(x) and len(x) < 8 for x in numbers)
        if name not in names or name in table or not is_sound:
            cure = f"give each sequence one row, with its name and {len(labels)} counts"
            raise source.error(line, f"the traits of {name} are not understood; {cure}")
        table[name] = list(map(int, numbers))
    factors = _factors(np.array(list(table.values())).reshape(len(table), len(labels)))
    used, *others = sorted(factors, key=lambda own: {labels[n].lower() for n in own} <= _SEXES)
    if others:
        source.warn(
            Code.POPULATIONS_GUESSED,
            f"the traits count each individual {len(factors)} times, so "
            f"{some([labels[n] for n in used])} were taken as the populations, and "
            f"{some([labels[n] for x in others for n in x])} left out",
            f"give others with {option('population_table')}",
        )
    return Counter({(name, labels[n]): row[n] for n in used for name, row in table.items()})


def _by_geotags(source: Source, block: NexusBlock, names: Sequence[str]) -> Counts:
    """Returns the counts of a GeoTags block, whose clusters are the populations.

    A row has a name, a latitude and a longitude, and perhaps a count and the number of a cluster.
    """
    labels = words(command.text) if (command := block.find("clustlabels")) else []
    counts, rows = Counts(), _labelled_rows(block, names)
    are_clustered = all(len(cells) == 5 for _, cells in rows)
    for line, (name, *cells) in rows:
        if name not in names or not 2 <= len(cells) <= 4:
            cure = "give a sequence's name, latitude, longitude, and perhaps count and cluster"
            raise source.error(line, f"the GeoTags of {name} are not understood; {cure}")
        cluster = source.count(cells[3], line, "a cluster") if are_clustered else 0
        population = labels[cluster - 1] if 0 < cluster <= len(labels) else f"cluster{cluster}"
        copies = source.count(cells[2], line, "a count") if cells[2:] else 1
        counts[name, population if are_clustered else ONE_POPULATION] += copies
    source.notes.append("the GeoTags' latitudes and longitudes were left out")
    if not are_clustered and len({tuple(cells[1:3]) for _, cells in rows}) > 1:
        message = "the GeoTags give places but no clusters, so all sequences are one population"
        source.warn(Code.LEFT_OUT, message, f"give populations with {option('population_table')}")
    return counts


def _by_comments(source: Source, draft: AlignmentDraft, names: Sequence[str]) -> dict[str, int]:
    """Returns the counts in DnaSP's comments, such as `[Hap_1:  14  1-14]`.

    Such a comment may come again with the carriers' names, which are put in the draft.
    """
    counts, known = {}, set(names)
    for name, count, rest in _FREQUENCY.findall(source.text):
        if name in known:
            counts[name] = int(count)
            if len(listed := rest.split()) == int(count) and not re.fullmatch(r"[\s0-9-]*", rest):
                draft.carriers[name] = listed
    if counts and (lacking := [name for name in names if name not in counts]):
        message = f"the comments give no count for {some(lacking)}, so each counts once"
        source.warn(Code.LAYOUT_GUESSED, message, "add one, as in [Hap_1: 14]")
    return counts


def _by_sets(
    source: Source, entries: list[Entry], sets: Mapping[str, Sequence[str]]
) -> list[Entry]:
    """Returns the entries with sets of taxa as populations, if each is in exactly one."""
    set_of = {member: name for name, members in sets.items() for member in members}
    if sum(map(len, sets.values())) == len(set_of) == len(entries):
        source.notes.append("populations are the file's sets of taxa")
        return [each._replace(population=set_of[each.name]) for each in entries]
    if sets and not (source.options.population_table or source.options.populations_from_names):
        source.warn(
            Code.LEFT_OUT,
            f"the sets of taxa ({some(list(sets))}) overlap or leave some out, so all sequences "
            "are one population",
            f"give populations with {option('population_table')}",
        )
    return entries


def _counted(
    source: Source, entries: list[Entry], counts: Counts, stated: Mapping[str, int]
) -> list[Entry]:
    """Returns an entry for each sequence and population, and warns if `stated` totals differ."""
    known, totals = {each.name: each for each in entries}, Counter[str]()
    for (name, _), copies in counts.items():
        totals[name] += copies
    if lacking := [name for name in known if not totals[name]]:
        source.warn(Code.LEFT_OUT, f"left out, as the traits do not count them: {some(lacking)}")
    if unequal := [name for name, copies in stated.items() if totals[name] != copies]:
        message = f"the comments give other counts for {some(unequal)}, and were not followed"
        source.warn(Code.HEADER_DISAGREES, message, "check the traits")
    return [known[name]._replace(population=x, copies=n) for (name, x), n in counts.items() if n]


def fill_in(
    source: Source,
    blocks: list[NexusBlock],
    sets: Mapping[str, Sequence[str]],
    draft: AlignmentDraft,
) -> None:
    """Gives the draft's sequences their populations and their numbers of copies."""
    (locus,) = draft.loci
    names = [each.name for each in locus.entries]
    stated = _by_comments(source, draft, names)
    tables = [each for kind in ("traits", "geotags") for each in blocks if each.name == kind]
    tables = [each for each in tables if each.find("matrix")]
    if not tables or len(set(names)) < len(names):  # a repeated name is refused later
        entries = [each._replace(copies=stated.get(each.name, 1)) for each in locus.entries]
        locus.entries = _by_sets(source, entries, sets)
        if stated:
            draft.is_counted = True
            source.notes.append("numbers of copies are those of DnaSP's comments")
        return
    used, *others = tables
    counts = (_by_traits if used.name == "traits" else _by_geotags)(source, used, names)
    locus.entries = _counted(source, locus.entries, counts, stated)
    draft.names_may_repeat = True
    draft.is_counted = max(counts.values(), default=0) > 1
    title = used.name.upper()
    source.notes.append(f"populations and numbers of copies are those of the {title} block")
    other_blocks = [f"the {each.name.upper()} block" for each in others]
    if unused := other_blocks + [f"the set {name}" for name in sets]:
        message = f"other groupings were left out: {some(unused)}"
        source.warn(Code.LEFT_OUT, message, f"to use one, give it as {option('population_table')}")
