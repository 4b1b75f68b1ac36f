"""MIGRATE: the counts and the alleles' delimiter, then each population under its size and name."""

import re

from forebear.genotypes.container import numbered_loci
from forebear.genotypes.readers.source import Draft, Individual, Source

_HEADER = re.compile(r"(?:[mb]\s+)?([0-9]+)\s+([0-9]+)\s+([^\w\s])(?:\s.*)?", re.IGNORECASE)
_NAME_WIDTH = 10


def _lines(source: Source) -> list[tuple[int, str]]:
    # Untrimmed: names have a fixed width, and the delimiter may be a comma.
    lines = enumerate(source.text.split("\n"), 1)
    return [(n, line.rstrip()) for n, line in lines if line.strip() and not line.startswith("#")]


def recognises(source: Source) -> bool:
    lines = _lines(source)
    return len(lines) > 2 and bool(_HEADER.fullmatch(lines[0][1].strip()))


def _motifs(source: Source, loci: int) -> list[float] | None:
    """A line that starts #@M says that alleles are fragment lengths, and gives the units."""
    for number, line in source.lines:
        if line.startswith("#@M"):
            units = [source.count(word, number, "a repeat unit") for word in line[3:].split()]
            source.check_width(number, sum(map(bool, units)), loci, "repeat units")
            return [float(unit) for unit in units if unit]
    return None


def _split(line: str, loci: int, delimiter: str) -> tuple[str, list[str]]:
    words, fixed = line.split(), line[_NAME_WIDTH:].split()
    if len(words) == loci + 1:
        return words[0], words[1:]
    if len(fixed) == loci and all(delimiter in word for word in fixed):
        return line[:_NAME_WIDTH].strip(), fixed
    return words[0], words[1:]


def read(source: Source) -> Draft:
    lines = _lines(source)
    header = _HEADER.fullmatch(lines[0][1].strip()) if lines else None
    if not header:
        raise source.error(
            1, "start with the numbers of populations and loci, and the delimiter, as in `2 10 .`"
        )
    announced, count = (source.count(header[n], lines[0][0], "a count") for n in (1, 2))
    loci, delimiter = numbered_loci(count), header[3]
    populations: list[str] = []
    individuals = []
    position = 1
    while position < len(lines):
        number, line = lines[position]
        size, *title = line.split()
        members = source.count(size, number, "the size of the next population")
        if count > 1 and title[: count - 1] == [size] * (count - 1):  # a size for each locus
            title = title[count - 1 :]
        block = lines[position + 1 : position + 1 + members]
        source.check_announced(number, members, len(block), "individuals")
        for number, line in block:
            name, cells = _split(line, count, delimiter)
            source.check_width(number, len(cells), count)
            genotypes = [
                tuple(source.allele(part, number, locus) for part in cell.split(delimiter))
                for locus, cell in zip(loci, cells, strict=True)
            ]
            individuals.append(Individual(number, name, len(populations), genotypes))
        populations.append(" ".join(title))
        position += 1 + members
    source.check_populations(announced, len(populations))
    return Draft(loci, populations, individuals, _motifs(source, count))
