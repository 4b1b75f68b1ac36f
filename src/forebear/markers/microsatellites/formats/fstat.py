"""FSTAT: four numbers, the loci, then a population number and genotypes for each individual."""

from forebear.cautions import Code
from forebear.data.source import Source, index_of, is_whole
from forebear.markers.microsatellites.formats.draft import GenotypeDraft
from forebear.markers.microsatellites.formats.packed import PackedRow, unpack


def _has_header(source: Source) -> bool:
    head = source.first_words[0].cells
    return len(head) == 4 and all(map(is_whole, head)) and head[3] in ("1", "2", "3")


def recognises(source: Source) -> bool:
    if not _has_header(source):
        return False
    count = int(source.words[0].cells[1][:9])
    first = [cell for row in source.words[count + 1 : count + 2] for cell in row.cells]
    if len(first) == count + 1 and all(map(is_whole, first)):
        return True
    # GenAlEx may also start with four numbers, but its third line has a heading for each column.
    locus_rows = source.words[1 : 2 if count == 1 else 3]
    return all(len(row.cells) < 3 and row.cell(1).lower() != "pop" for row in locus_rows)


def read(source: Source) -> GenotypeDraft:
    head, *rows = source.words
    if not _has_header(source):
        raise source.error(
            head.line,
            "start with the numbers of populations and loci, the highest allele, and the digits "
            "of an allele (1 to 3)",
        )
    announced, count, highest, digits = (source.count(c, head.line, "a count") for c in head.cells)
    loci = [" ".join(row.cells) for row in rows[:count]]
    labels: dict[str, int] = {}
    records = []
    for line, (label, *codes) in rows[count:]:
        if not is_whole(label):
            raise source.error(
                line,
                f"{label!r} is not a population number; number the populations, or correct the "
                "number of loci on line 1",
            )
        records.append(PackedRow(line, "", index_of(labels, label.lstrip("0") or "0"), codes))
    source.check_populations(announced, len(labels))
    individuals = unpack(source, loci, records, digits)
    for one in individuals:
        if above := [size for genotype in one.genotypes for size in genotype if size > highest]:
            source.warn(
                Code.HEADER_DISAGREES,
                f"line {one.line} has allele {above[0]:g}, but the header says that {highest} is "
                "the highest",
                f"check that alleles have {digits} digit(s)",
            )
            break
    return GenotypeDraft(loci, list(labels), individuals)
