"""GENETIX: two counts, each locus with its alleles, then each population with its size."""

import re

from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats.draft import GenotypeDraft
from forebear.markers.microsatellites.formats.packed import PackedRow, unpack

_NAME_WIDTH = 10


def recognises(source: Source) -> bool:
    if len(source.first_words) < 7:
        return False
    loci, populations, name, alleles = (row.cells for row in source.first_words[:4])
    return (
        all(is_whole(row[0]) and not is_whole("".join(row[1:2])) for row in (loci, populations))
        and len(name) < 3
        and all(map(is_whole, alleles))
    )


def _record(source: Source, line: int, text: str, population: int, loci: int) -> PackedRow:
    """Splits an individual's line into its name and its genotypes at so many `loci`.

    A name has ten columns and may be anything, even blank. Many files use another width.
    """
    codes = text[_NAME_WIDTH:].split()
    fits = len(codes) == loci and all(re.fullmatch("[0-9]{6}", code) for code in codes)
    if fits and text[_NAME_WIDTH].isspace() and "\t" not in text[:_NAME_WIDTH]:
        return PackedRow(line, text[:_NAME_WIDTH].strip(' ",;'), population, codes)
    words = re.findall(r'[^\s,;"]+', text)
    if len(words) == loci and len(words[0]) > _NAME_WIDTH:  # a full-width name touches the data
        words[:1] = words[0][:_NAME_WIDTH], words[0][_NAME_WIDTH:]
    name = words[:-loci]
    if len(words) <= loci or (len(name) > 1 and re.fullmatch("[0-9]{6}", name[-1])):
        source.check_width(line, len(words) - 1, loci)
    return PackedRow(line, " ".join(name), population, words[-loci:])


def read(source: Source) -> GenotypeDraft:
    rows = source.words[::-1]  # taken from the end
    texts = dict(source.lines)
    untrimmed = source.text.split("\n")

    def take(what: str) -> tuple[int, list[str]]:
        if not rows:
            raise source.error(
                source.lines[-1][0],
                f"the file ends before {what}; correct the counts above, or restore what is lost",
            )
        return rows.pop()

    def take_count(what: str) -> tuple[int, list[str]]:
        line, cells = take(what)
        return source.count(cells[0], line, what), cells[1:]

    count, _ = take_count("the number of loci")
    announced, _ = take_count("a count of populations")
    loci = []
    for _ in range(max(count, 1)):
        loci.append(" ".join(take("a locus's name")[1]))
        alleles, listed = take_count(f"the number of alleles of {loci[-1]}")
        while len(listed) < alleles:
            listed += take(f"the alleles of {loci[-1]}")[1]
    populations: list[str] = []
    records = []
    while rows:
        populations.append(texts[rows.pop().line].strip('"'))
        for _ in range(take_count(f"the size of population {populations[-1][:40]}")[0]):
            line = take(f"the last individual of {populations[-1]}")[0]
            population = len(populations) - 1
            records.append(_record(source, line, untrimmed[line - 1], population, len(loci)))
    source.check_populations(announced, len(populations))
    return GenotypeDraft(loci, populations, unpack(source, loci, records), merge_populations=True)
