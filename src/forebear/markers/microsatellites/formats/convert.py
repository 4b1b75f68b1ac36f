"""CONVERT: a title, `npops =`, `nloci =`, the loci, then individuals under lines of `pop =`."""

import re

from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_SETTING = re.compile(r'"?(npops|nloci|pop)\s*=[\s,;]*"?(.*?)"?', re.IGNORECASE)


def _counts(source: Source) -> dict[str, tuple[int, str]]:
    """Returns the line number and the value of each setting near the top, by its key."""
    found = ((number, _SETTING.fullmatch(line)) for number, line in source.lines[:10])
    return {each[1].lower(): (number, each[2]) for number, each in found if each}


def recognises(source: Source) -> bool:
    return {"npops", "nloci"} <= _counts(source).keys()


def read(source: Source) -> GenotypeDraft:
    if not recognises(source):
        raise source.error(1, "start with a title, then the lines `npops = 2` and `nloci = 10`")
    counts = _counts(source)
    announced, count = (source.count(counts[k][1], counts[k][0], k) for k in ("npops", "nloci"))
    start = max(counts["npops"][0], counts["nloci"][0])
    texts = dict(source.lines)
    draft = GenotypeDraft([], [], [])
    for line, cells in (row for row in source.words if row.line > start):
        if setting := _SETTING.fullmatch(texts[line]):
            source.check_announced(start, count, len(draft.loci), "loci")
            draft.populations.append(setting[2].strip())
        elif not draft.populations:
            draft.loci += cells
        else:
            name, alleles = cells[: -2 * count], cells[-2 * count :]
            # A name may hold spaces, but a further number is an allele too many.
            if not name or (name[1:] and is_whole(name[-1]) and "\t" not in texts[line]):
                source.check_width(line, len(cells) - 1, 2 * count, "alleles")
            genotypes = [
                source.genotype(alleles[2 * n : 2 * n + 2], line, locus)
                for n, locus in enumerate(draft.loci)
            ]
            population = len(draft.populations) - 1
            draft.individuals.append(DraftIndividual(line, " ".join(name), population, genotypes))
    if draft.individuals:
        last = draft.individuals[-1]
        source.refuse_totals(last.line, last.name, draft.populations[last.population])
    source.check_populations(announced, len(draft.populations))
    return draft
