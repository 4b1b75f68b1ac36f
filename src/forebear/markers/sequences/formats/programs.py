"""The sequence loci of Arlequin, MIGRATE, IMa and DIYABC, whose files can hold genotypes too."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

from forebear.cautions import Code
from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.naming import numbered_loci
from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats import arlequin, genepop, ima
from forebear.markers.sequences.formats.draft import AlignmentDraft, DraftLocus, Entry, distinct

_NAME_WIDTH = 10  # columns, in MIGRATE and IMa
_REPEATS_AND_BASES = re.compile(r"\s*([0-9]+\s+)+[A-Za-z?-]+")
_INHERITANCE_BY_SCALAR: dict[float, Inheritance] = {
    1.0: "autosomal",
    0.75: "x",
    0.25: "mitochondrial",
}


def read_arlequin(source: Source) -> AlignmentDraft:
    """Reads an Arlequin project of DNA as one locus, with a population for each sample."""
    haplotypes: dict[str, str] = {}
    samples: list[tuple[str, list[Entry]]] = []
    settings: arlequin.Settings = {}
    for kind, start, settings, rows in arlequin.blocks(source):
        between = dict.fromkeys(re.findall(r"^\W$", settings.get("locusseparator", "")), "")
        marks = str.maketrans(between | {settings.get("missingdata", "?")[:1] or "?": "?"})
        if settings.get("frequency", "ABS").upper() != "ABS":
            cure = "export with Frequency=ABS"
            raise source.error(start, f"relative frequencies are not read; {cure}")
        if kind == "hapllist":
            haplotypes |= {name: "".join(text).translate(marks) for _, (name, *text) in rows}
            continue
        ploidy = 2 if settings.get("genotypicdata") == "1" else 1
        if ploidy == 2 and settings.get("gameticphase") == "0":
            raise source.error(start, "the sequences are unphased; phase them, with GameticPhase=1")
        if len(rows) % ploidy:
            cure = "give each individual two lines, or set GenotypicData=0"
            raise source.error(rows[-1].line, f"this sample has an odd number of sequences; {cure}")
        sample = []
        for at in range(0, len(rows), ploidy):
            line, (name, *cells) = rows[at]
            count = source.count("".join(cells[:1]), line, "the number of individuals")
            text = "".join(cells[1:]).translate(marks) or haplotypes.get(name, "")
            sample.append(Entry(line, name, text, copies=count))
            for line, cells in rows[at + 1 : at + ploidy]:
                sample.append(Entry(line, name, "".join(cells).translate(marks), copies=count))
        announced = source.count(settings.get("samplesize", "0"), start, "the SampleSize")
        if announced not in (0, found := sum(each.copies for each in sample)):
            source.check_announced(start, announced, found // ploidy, "individuals")
        samples.append((settings.get("samplename", ""), sample))
    sampled = {each.name for _, sample in samples for each in sample}
    arlequin.report_unused(source, haplotypes, sampled)
    if is_whole(stated := settings.get("nbsamples", "")) and samples:
        source.check_populations(int(stated[:9]), len(samples))
    names = distinct([name for name, _ in samples], "pop")
    named = zip(names, samples, strict=True)
    entries = [each._replace(population=name) for name, (_, sample) in named for each in sample]
    return AlignmentDraft(
        [DraftLocus(source.path.stem, entries)], names_may_repeat=True, is_counted=True
    )


def _name_and_bases(line: str, sites: int) -> tuple[str, str]:
    """Splits a line into its name and its bases, in whichever way gives `sites` bases.

    A name should have ten columns, and may touch the bases or hold spaces. But in many files it is
    the first word, of any length.
    """
    name, *rest = line.split()
    free, fixed = "".join(rest), "".join(line[_NAME_WIDTH:].split())
    is_free = len(fixed) != sites and (len(free) == sites or (len(name) > _NAME_WIDTH and rest))
    return (name, free) if is_free else (line[:_NAME_WIDTH].strip(), fixed)


def _by_parts(source: Source, number: int, line: str, sizes: list[int]) -> list[Entry] | None:
    """Returns an entry for each locus if spaces divide the line into its loci, or else None.

    A locus of the wrong length is then left out, and need not shift those after it.
    """
    name, *parts = line.split()
    if len(parts) != len(sizes):
        return None
    wrong = [n for n, part in enumerate(parts) if len(part) != sizes[n]]
    if 2 * len(wrong) >= len(sizes):
        return None
    for n in wrong:
        source.warn(
            Code.LEFT_OUT,
            f"line {number}: {name} has {len(parts[n])} sites at locus {n + 1} where {sizes[n]} "
            "are announced, and was left out there",
            "align it (MIGRATE would read on, out of step)",
        )
        parts[n] = "?" * sizes[n]
    return [Entry(number, name, part) for part in parts]


def _migrate_rows(
    source: Source, lines: Iterator[tuple[int, str]], count: int, sizes: list[int], start: int
) -> Iterator[list[Entry]]:
    """Takes `count` individuals from the lines, and yields the entries of each, by locus.

    `sizes` are the loci's numbers of sites, and `start` is the line that announced the count.
    """
    for found in range(count):
        number, line = next(lines, (0, ""))
        if not line:
            source.check_announced(start, count, found, "sequences")
        if parts := _by_parts(source, number, line, sizes):
            yield parts
            continue
        name, text = _name_and_bases(line, sites := sum(sizes))
        while len(text) < sites and (line := next(lines, (0, ""))[1]):  # it may run on
            text += "".join(line.split())
        if len(text) != sites:
            cure = "align it, or correct that number"
            raise source.error(number, f"{name} has not the {sites} sites announced; {cure}")
        yield [Entry(number, name, text[a:b]) for a, b in pairwise(accumulate(sizes, initial=0))]


def read_migrate(source: Source) -> AlignmentDraft:
    """Reads MIGRATE's sequences or SNPs.

    If the loci's lengths are in brackets, all loci are on each individual's line. If not, a
    population has one locus after another.
    """
    lines = (each for each in source.lines if not each[1].startswith("#"))
    first, header = next(lines, (1, ""))
    number, lengths = next(lines, (2, ""))
    counts = [*re.findall(r"[0-9]+", header), "", ""][:2]
    announced, count = (source.count(each, first, "a count") for each in counts)
    side_by_side = "(" in lengths
    groups = re.findall(r"\(([^)]*)\)", lengths) if side_by_side else lengths.split()
    part_lengths = [re.findall("[0-9]+", group) for group in groups]
    sizes = [sum(source.count(x, number, "a length") for x in parts) for parts in part_lengths]
    if count != len(re.findall("[0-9]+", lengths)):  # it may count the linked parts of each locus
        source.check_width(number, len(sizes), count, "numbers of sites")
    count = len(sizes)
    source.report_comments("#")
    samples: list[tuple[str, list[list[Entry]]]] = []
    for number, line in lines:
        words = line.split()
        leading = count if all(map(str.isdecimal, [*words, ""][:count])) else 1
        what = "the size of the next population"
        members = [source.count(word, number, what) for word in words[:leading]]
        if side_by_side:
            rows = list(_migrate_rows(source, lines, members[0], sizes, number))
            by_locus = [[row[n] for row in rows] for n in range(count)]
        else:
            by_locus = [
                [entry for (entry,) in _migrate_rows(source, lines, genes, [sites], number)]
                for genes, sites in zip(members * (count // leading), sizes, strict=True)
            ]
        samples.append((" ".join(words[leading:]), by_locus))
    source.check_populations(announced, len(samples))
    names = distinct([name for name, _ in samples], "pop")
    named = [(name, by_locus) for name, (_, by_locus) in zip(names, samples, strict=True)]
    loci = []
    for n, locus in enumerate(numbered_loci(count)):
        entries = [x._replace(population=name) for name, by_locus in named for x in by_locus[n]]
        are_snps = "n" in (header[0] + groups[n]).lower()  # whose constant sites are not listed
        loci.append(DraftLocus(locus, entries, has_every_site=not are_snps))
    return AlignmentDraft(loci, names_may_repeat=True, is_counted=True)


def _inheritance(source: Source, block: ima.Block) -> Inheritance | None:
    """Returns the inheritance of an IMa locus, or None if its scalar is not a usual one.

    The scalar is the word after the mutation model. With none there, IMa takes 1.
    """
    first_row = block.lines[0][0]
    number, head = next((n, x) for n, x in reversed(source.lines) if n < first_row and x[0] != "#")
    word = "".join(head.split()[len(block.sizes) + 3 :][:1]) or "1"
    try:
        kind = _INHERITANCE_BY_SCALAR.get(float(word.replace(",", ".")))
    except ValueError:
        cure = "give 1 for an autosome, 0.75 for X, or 0.25 for mitochondria or Y"
        raise source.error(number, f"{word[:40]!r} is no inheritance scalar; {cure}") from None
    if not kind:
        source.warn(Code.LEFT_OUT, f"the inheritance scalar of {block.name} is not used")
    return kind


def read_ima(source: Source) -> AlignmentDraft:
    """Reads the loci of an IMa file, apart from those of the stepwise model, S."""
    blocks, populations = ima.blocks(source)
    ima.report_unread(source, blocks)
    names = distinct(populations, "pop")
    loci, has_repeats = [], False
    for block in blocks:
        if block.model == "S" or not block.lines:
            continue
        homes = [name for name, size in zip(names, block.sizes, strict=True) for _ in range(size)]
        entries = []
        for (number, line), home in zip(block.lines, homes, strict=True):
            if _REPEATS_AND_BASES.fullmatch(line[_NAME_WIDTH:]):  # numbers of repeats come first
                line, has_repeats = line[:_NAME_WIDTH] + line.split()[-1], True
            entries.append(Entry(number, *_name_and_bases(line, block.length), home))
        locus = DraftLocus(block.name, entries, block.length, has_every_site=block.model == "H")
        locus.inheritance = _inheritance(source, block)
        loci.append(locus)
    if has_repeats:
        source.warn(Code.LEFT_OUT, "microsatellites that are linked to a sequence were left out")
    return AlignmentDraft(loci, names_may_repeat=True, is_counted=True)


def read_diyabc(source: Source) -> AlignmentDraft:
    """Reads the sequence loci of DIYABC's Genepop file.

    A genotype is written <[copy][copy]>, with empty brackets if it is untyped.
    """
    tagged, populations, _, records = genepop.layout(source)
    loci, names = [], distinct(populations, "pop")
    for n, heading in enumerate(tagged):
        if not any("<[" in record.codes[n] for record in records):
            continue
        entries = [
            Entry(record.line, record.name, text, names[record.population])
            for record in records
            for text in re.findall(r"\[([^\]]+)\]", record.codes[n])
        ]
        tag = genepop.TAG.search(heading)
        kind = TAGS[tag[1].upper()] if tag else None
        loci.append(DraftLocus(genepop.TAG.sub("", heading), entries, inheritance=kind))
    ratio = genepop.sex_ratio(source)
    return AlignmentDraft(loci, names_may_repeat=True, is_counted=True, sex_ratio=ratio)
