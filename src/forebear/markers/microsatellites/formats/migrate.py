"""MIGRATE: the counts and the alleles' delimiter, then each population under its size and name."""

import math
import re
from collections import deque

from forebear.data.naming import numbered_loci
from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_HEADER = re.compile(r"(?:[amb]\s*)?([0-9]+)\s+([0-9]+)\s*([^\w\s])(?:\s.*)?", re.IGNORECASE)
_NAME_WIDTH = 10


def _lines(source: Source) -> list[tuple[int, str]]:
    # Untrimmed: names have a fixed width, and the delimiter may be a comma.
    lines = enumerate(source.text.split("\n"), 1)
    return [(n, line.rstrip()) for n, line in lines if line.strip() and not line.startswith("#")]


def _lost_delimiter(lines: list[tuple[int, str]]) -> str | None:
    """Returns the delimiter that the data use, if the first line has the counts but lacks it."""
    counts = re.match(r"\s*(?:[amb]\s*)?[0-9]+\s+([0-9]{1,5})(\s+\D|\s*$)", lines[0][1], re.I)
    if not counts or not re.match(r"\s*[0-9]+(\s|$)", lines[1][1]):
        return None
    marks = re.findall(r"[0-9?]([./,:;-])[0-9?]+(?=\s|$)", lines[2][1])
    return marks[0] if len(set(marks)) == 1 and len(marks) == int(counts[1]) else None


def recognises(source: Source) -> bool:
    lines = _lines(source)
    return len(lines) > 2 and bool(_HEADER.fullmatch(lines[0][1].strip()) or _lost_delimiter(lines))


def _motifs(source: Source, loci: int) -> list[float] | None:
    """Returns the repeat units from a line that starts #@M, which marks fragment lengths."""
    for number, line in source.lines:
        if line.startswith("#@M"):
            words = re.findall(r"[^\s,;]+", line[3:])
            units = [source.count(word, number, "a repeat unit") for word in words]
            units += units[-1:] * (loci - len(units))  # the last one holds for the rest
            source.check_width(number, sum(map(bool, units)), loci, "repeat units")
            return [float(unit) for unit in units if unit]
    return None


def _has_letters(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d]|_", cell) for cell in cells)


def _split(line: str, loci: int, delimiter: str) -> tuple[str, list[str]]:
    """Splits an individual's line into its name and its genotypes.

    A name has ten columns and may hold spaces, but many files only put a space after it.
    """
    words = line.split()
    name, fixed = line[:_NAME_WIDTH], line[_NAME_WIDTH:].split()
    paired = bool(fixed) and all(delimiter in word for word in fixed)
    if len(words[0]) > _NAME_WIDTH:
        is_fixed = paired and len(words) <= loci
    else:
        cut = line[_NAME_WIDTH - 1 : _NAME_WIDTH + 1]
        in_word = len(cut.strip()) == 2
        free = "\t" in name or any(delimiter in word for word in name.split()[1:])
        # `Lake Ab12x120.124` can only be the name `Lake Ab12x`.
        name_runs_on = in_word and _has_letters(words[1:2]) and not _has_letters(fixed)
        only_fixed_fits = len(fixed) == loci and (len(words) != loci + 1 or name_runs_on)
        is_fixed = paired and (only_fixed_fits or not (free or in_word))
    return (name.strip(), fixed) if is_fixed else (words[0], words[1:])


def _names_touch_the_data(lines: list[tuple[int, str]], loci: int, delimiter: str) -> bool:
    """True if cutting names at ten columns brings the first locus's two alleles closer overall.

    `Heathpen 1120.124` is then pen 1 with allele 120.
    """
    gain = 0.0
    for _, line in lines:
        readings = _split(line, loci, delimiter)[1], line[_NAME_WIDTH:].split()
        pairs = [cells[0].split(delimiter) for cells in readings if len(cells) == loci]
        if len(pairs) == 2 and all(len(pair) == 2 and all(map(is_whole, pair)) for pair in pairs):
            free, fixed = (abs(int(a[:9]) - int(b[:9])) for a, b in pairs)
            gain += math.log1p(free) - math.log1p(fixed)
    return gain > 0


def _continues(source: Source, line: str, delimiter: str) -> bool:
    """True if the line has only genotypes, and so continues the individual above."""
    parts = line.replace(delimiter, " ").split()
    return delimiter in line.split()[0] and all(source.value(part) is not None for part in parts)


def _fill_homozygotes(source: Source, individuals: list[DraftIndividual], loci: int) -> None:
    """Doubles each lone allele, as MIGRATE does, but leaves haploid a locus with nothing else."""
    doubled = 0
    for locus in range(loci):
        if any(len(one.genotypes[locus]) > 1 for one in individuals):
            for one in individuals:
                if len(genotype := one.genotypes[locus]) == 1:
                    one.genotypes[locus] = genotype * 2
                    if not math.isnan(genotype[0]):
                        doubled += 1
    if doubled:
        source.notes.append(f"{doubled} lone allele(s) are homozygotes, as in MIGRATE")


def read(source: Source) -> GenotypeDraft:
    lines = _lines(source)
    header = _HEADER.fullmatch(lines[0][1].strip()) if lines else None
    if not header and len(lines) > 2 and (mark := _lost_delimiter(lines)):
        raise source.error(
            lines[0][0],
            "MIGRATE's first line lacks the delimiter between alleles; write it after the two "
            f"counts, as in `2 10 {mark} title`",
        )
    if not header:
        raise source.error(
            1, "start with the numbers of populations and loci, and the delimiter, as in `2 10 .`"
        )
    announced, count = (source.count(header[n], lines[0][0], "a count") for n in (1, 2))
    loci = numbered_loci(count)
    delimiter = header[3]
    populations: list[str] = []
    individuals: list[DraftIndividual] = []
    touching = _names_touch_the_data(lines[1:], count, delimiter)
    unread = deque(lines[1:])
    while unread:
        number, line = unread.popleft()
        size, *title = line.split()
        if size.startswith(("(", "[")):
            raise source.error(
                number,
                "loci in brackets are not read; keep microsatellites only, without this line",
            )
        members = source.count(size, number, "the size of the next population")
        if count > 1 and title[: count - 1] == [size] * (count - 1):  # a size for each locus
            title = title[count - 1 :]
        first = number
        for found in range(members):
            if not unread:
                source.check_announced(first, members, found, "individuals")
            number, line = unread.popleft()
            name, cells = _split(line, count, delimiter)
            if touching and len(fixed := line[_NAME_WIDTH:].split()) == count:
                name, cells = line[:_NAME_WIDTH].strip(), fixed
            while len(cells) < count and unread and _continues(source, unread[0][1], delimiter):
                cells += unread.popleft()[1].split()
            source.check_width(number, len(cells), count)
            genotypes = [
                source.genotype(cell.removesuffix(delimiter).split(delimiter), number, locus)
                for locus, cell in zip(loci, cells, strict=True)
            ]
            individuals.append(DraftIndividual(number, name, len(populations), genotypes))
        populations.append(" ".join(title))
    source.report_comments("#", {n for n, line in source.lines if line.startswith("#@M")})
    _fill_homozygotes(source, individuals, count)
    source.check_populations(announced, len(populations))
    return GenotypeDraft(loci, populations, individuals, _motifs(source, count))
