"""MSA: rows of repeat units, flanks and loci; then population, d or h, group and the alleles."""

from forebear.cautions import Code
from forebear.data.groupings import Labels
from forebear.data.source import Source, index_of, is_whole
from forebear.files.delimited import DELIMITERS, Row
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft

_LEADING = 3
_UNTYPED = ("nd", ".")


def _first_data_row(rows: list[Row]) -> int | None:
    """Returns the position of the first row whose second column says outbred (d) or inbred (h)."""
    marks = [row.cell(1).lower() in ("d", "h") for row in rows]
    start = marks.index(True) if any(marks[:4]) else 0
    fits = start > 1 and rows[0].cells[0] in ("1", "2") and all(marks[start : start + 5])
    return start if fits else None


def _delimiter(source: Source) -> str | None:
    return next((mark for mark in DELIMITERS[:3] if _first_data_row(source.first_rows(mark))), None)


def recognises(source: Source) -> bool:
    return _delimiter(source) is not None


def read(source: Source) -> GenotypeDraft:
    rows = source.rows(_delimiter(source) or DELIMITERS[0])
    if not (start := _first_data_row(rows)):
        raise source.error(
            1, "put 1 or 2 in the first cell, the loci in row 3, and d or h in column 2 below"
        )
    across = int(rows[0].cells[0])  # columns for each locus
    rows_each = 2 if across == 1 else 1
    names, data = rows[start - 1], rows[start:]
    loci = names.cells[_LEADING::across]
    if not all(loci):
        raise source.error(
            names.line,
            f"give each locus a name, over {across} column(s), or put {rows_each} in the first "
            f"cell if each has {rows_each}",
        )
    units = rows[0].cells[_LEADING::across]
    stated = len(units) == len(loci) and all(map(is_whole, units)) and "0" not in units
    if len(data) % rows_each:
        raise source.error(
            data[-1].line,
            "one column a locus needs two rows an individual; add the one that is lacking",
        )
    if any(row.cell(1).lower() == "h" for row in data):
        source.warn(
            Code.LAYOUT_GUESSED, "lines marked h (inbred) keep both alleles, where MSA drops one"
        )
    groups = Labels("3", "", [row.cell(2) for row in data[::rows_each]])
    if len(groups.sizes) > 1:
        source.notes.append(f"the groups of populations in column {groups} were left out")
    source.report_comments("# ", {row.line for row in rows})
    populations: dict[str, int] = {}
    individuals = []
    width = _LEADING + across * len(loci)
    for first in range(0, len(data), rows_each):
        own = data[first : first + rows_each]
        for line, cells in own:
            source.check_width(line, max(len(cells), width) - _LEADING, width - _LEADING, "alleles")
            if not cells[0] or cells[0] != own[0].cells[0]:
                raise source.error(line, "give each row its population, the same for an individual")
        copies = [
            ["" if cell.lower() in _UNTYPED else cell for cell in row.cells] + [""] * width
            for row in own
        ]
        genotypes = [
            source.genotype((c[at + k] for c in copies for k in range(across)), own[0].line, locus)
            for at, locus in zip(range(_LEADING, width, across), loci, strict=True)
        ]
        population = index_of(populations, own[0].cells[0])
        individuals.append(DraftIndividual(own[0].line, "", population, genotypes))
    source.refuse_totals(data[-rows_each].line, data[-rows_each].cells[0])
    return GenotypeDraft(
        loci, list(populations), individuals, list(map(float, units)) if stated else None
    )
