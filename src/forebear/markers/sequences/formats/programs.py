"""The sequence loci of Arlequin, MIGRATE, IMa and DIYABC, whose files can hold genotypes too."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise

from forebear.cautions import Code
from forebear.data.inheritance import TAGS, Inheritance
from forebear.data.naming import numbered_loci
from forebear.data.source import Source, is_whole
from forebear.markers.microsatellites.formats import arlequin, genepop, ima
from forebear.markers.sequences.formats.draft import Draft, DraftLocus, Entry, distinct

_NAME_WIDTH = 10
_JOINT = re.compile(r"\s*([0-9]+\s+)+[A-Za-z?-]+")
_SCALARS: dict[float, Inheritance] = {1.0: "autosomal", 0.75: "x", 0.25: "mitochondrial"}


def read_arlequin(source: Source) -> Draft:
    listed: dict[str, str] = {}
    samples: list[tuple[str, list[Entry]]] = []
    settings: arlequin.Settings = {}
    for kind, start, settings, rows in arlequin.blocks(source):
        between = dict.fromkeys(re.findall(r"^\W$", settings.get("locusseparator", "")), "")
        marks = str.maketrans(between | {settings.get("missingdata", "?")[:1] or "?": "?"})
        if settings.get("frequency", "ABS").upper() != "ABS":
            raise source.error(
                start, "relative frequencies are not read; export with Frequency=ABS"
            )
        if kind == "hapllist":
            listed |= {name: "".join(text).translate(marks) for _, (name, *text) in rows}
            continue
        copies, own = 2 if settings.get("genotypicdata") == "1" else 1, []
        if copies == 2 and settings.get("gameticphase") == "0":
            raise source.error(start, "the sequences are unphased; phase them, with GameticPhase=1")
        if len(rows) % copies:
            cure = "give each individual two lines, or set GenotypicData=0"
            raise source.error(rows[-1].line, f"this sample has an odd number of sequences; {cure}")
        for at in range(0, len(rows), copies):
            line, (name, *cells) = rows[at]
            count = source.count("".join(cells[:1]), line, "the number of individuals")
            text = "".join(cells[1:]).translate(marks) or listed.get(name, "")
            own.append(Entry(line, name, text, copies=count))
            for line, cells in rows[at + 1 : at + copies]:
                own.append(Entry(line, name, "".join(cells).translate(marks), copies=count))
        announced = source.count(settings.get("samplesize", "0"), start, "the SampleSize")
        if announced not in (0, found := sum(each.copies for each in own)):
            source.check_announced(start, announced, found // copies, "individuals")
        samples.append((settings.get("samplename", ""), own))
    arlequin.report_unused(source, listed, {each.name for _, own in samples for each in own})
    if is_whole(stated := settings.get("nbsamples", "")) and samples:
        source.check_populations(int(stated[:9]), len(samples))
    names = distinct([name for name, _ in samples], "pop")
    entries = [
        e._replace(population=x) for x, (_, own) in zip(names, samples, strict=True) for e in own
    ]
    return Draft([DraftLocus(source.path.stem, entries)], names_may_repeat=True, is_counted=True)


def _named(line: str, sites: int) -> tuple[str, str]:
    """A name has ten columns, and may touch the sequence or hold spaces. Many files free it."""
    name, *rest = line.split()
    free, fixed = "".join(rest), "".join(line[_NAME_WIDTH:].split())
    is_free = len(fixed) != sites and (len(free) == sites or (len(name) > _NAME_WIDTH and rest))
    return (name, free) if is_free else (line[:_NAME_WIDTH].strip(), fixed)


def _by_parts(source: Source, number: int, line: str, sizes: list[int]) -> list[Entry] | None:
    """Where spaces divide the loci, one of the wrong length need not shift those after it."""
    name, *parts = line.split()
    wrong = [
        n for n, (part, size) in enumerate(zip(parts, sizes, strict=False)) if len(part) != size
    ]
    if len(parts) != len(sizes) or 2 * len(wrong) >= len(sizes):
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
    """Each individual's loci."""
    for found in range(count):
        number, line = next(lines, (0, ""))
        if not line:
            source.check_announced(start, count, found, "sequences")
        if parts := _by_parts(source, number, line, sizes):
            yield parts
            continue
        name, text = _named(line, sites := sum(sizes))
        while len(text) < sites and (line := next(lines, (0, ""))[1]):  # it may run on
            text += "".join(line.split())
        if len(text) != sites:
            cure = "align it, or correct that number"
            raise source.error(number, f"{name} has not the {sites} sites announced; {cure}")
        yield [Entry(number, name, text[a:b]) for a, b in pairwise(accumulate(sizes, initial=0))]


def read_migrate(source: Source) -> Draft:
    """With loci in brackets, all are on each individual's line. Without, they come in turn."""
    lines = (each for each in source.lines if not each[1].startswith("#"))
    (first, header), (number, lengths) = next(lines, (1, "")), next(lines, (2, ""))
    counts = [*re.findall(r"[0-9]+", header), "", ""][:2]
    announced, count = (source.count(each, first, "a count") for each in counts)
    side_by_side = "(" in lengths
    groups = re.findall(r"\(([^)]*)\)", lengths) if side_by_side else lengths.split()
    sizes = [
        sum(source.count(x, number, "a length") for x in re.findall("[0-9]+", g)) for g in groups
    ]
    if count != len(re.findall("[0-9]+", lengths)):  # it may count the linked parts of each locus
        source.check_width(number, len(sizes), count, "numbers of sites")
    count = len(sizes)
    source.report_comments("#")
    samples: list[tuple[str, list[list[Entry]]]] = []
    for number, line in lines:
        words = line.split()
        leading = count if all(map(str.isdecimal, [*words, ""][:count])) else 1
        members = [
            source.count(x, number, "the size of the next population") for x in words[:leading]
        ]
        if side_by_side:
            rows = list(_migrate_rows(source, lines, members[0], sizes, number))
            by_locus = [[row[n] for row in rows] for n in range(count)]
        else:
            own = zip(members * (count // leading), sizes, strict=True)
            by_locus = [
                [x for (x,) in _migrate_rows(source, lines, n, [k], number)] for n, k in own
            ]
        samples.append((" ".join(words[leading:]), by_locus))
    source.check_populations(announced, len(samples))
    named = list(zip(distinct([name for name, _ in samples], "pop"), samples, strict=True))
    # An n marks SNPs, whose constant sites are not listed.
    are_snps = ["n" in (header[0] + group).lower() for group in groups]
    loci = [
        DraftLocus(
            locus,
            [each._replace(population=x) for x, (_, own) in named for each in own[n]],
            has_every_site=not are_snps[n],
        )
        for n, locus in enumerate(numbered_loci(count))
    ]
    return Draft(loci, names_may_repeat=True, is_counted=True)


def _inheritance(source: Source, block: ima.Block) -> Inheritance | None:
    """From the word after the model. With none there, IMa takes 1."""
    number, head = next(
        each for each in reversed(source.lines) if each[0] < block.lines[0][0] and each[1][0] != "#"
    )
    word = "".join(head.split()[len(block.sizes) + 3 :][:1]) or "1"
    try:
        kind = _SCALARS.get(float(word.replace(",", ".")))
    except ValueError:
        cure = "give 1 for an autosome, 0.75 for X, or 0.25 for mitochondria or Y"
        raise source.error(number, f"{word[:40]!r} is no inheritance scalar; {cure}") from None
    if not kind:
        source.warn(Code.LEFT_OUT, f"the inheritance scalar of {block.name} is not used")
    return kind


def read_ima(source: Source) -> Draft:
    blocks, populations = ima.blocks(source)
    ima.report_unread(source, blocks)
    loci, names, has_repeats = [], distinct(populations, "pop"), False
    for block in blocks:
        if block.model == "S" or not block.lines:
            continue
        homes = [name for name, size in zip(names, block.sizes, strict=True) for _ in range(size)]
        entries = []
        for (number, line), home in zip(block.lines, homes, strict=True):
            if _JOINT.fullmatch(line[_NAME_WIDTH:]):  # numbers of repeats come first
                line, has_repeats = line[:_NAME_WIDTH] + line.split()[-1], True
            entries.append(Entry(number, *_named(line, block.length), home))
        kind = _inheritance(source, block)
        loci.append(
            DraftLocus(block.name, entries, block.length, block.model == "H", inheritance=kind)
        )
    if has_repeats:
        source.warn(Code.LEFT_OUT, "microsatellites that are linked to a sequence were left out")
    return Draft(loci, names_may_repeat=True, is_counted=True)


def read_diyabc(source: Source) -> Draft:
    """A sequence locus is written <[copy][copy]>, with empty brackets if untyped."""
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
    return Draft(loci, names_may_repeat=True, is_counted=True, sex_ratio=ratio)
