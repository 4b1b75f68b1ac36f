"""MSA: rows of repeat units, flanks and loci; then population, d or h, group and the alleles."""

from forebear.cautions import Code
from forebear.data.groupings import Labels
from forebear.data.source import Source, index_of, is_whole
from forebear.files.delimited import DELIMITERS, Row
from forebear.markers.microsatellites.formats.draft import Draft, Individual

_LEADING = 3
_UNTYPED = ("nd", ".")


def _start(rows: list[Row]) -> int | None:
    """Of the data, whose second column says outbred or inbred."""
    marks = ["".join(row.cells[1:2]).lower() in ("d", "h") for row in rows]
    start = marks.index(True) if any(marks[:4]) else 0
    fits = start > 1 and rows[0].cells[0] in ("1", "2") and all(marks[start : start + 5])
    return start if fits else None


def _delimiter(source: Source) -> str | None:
    return next((mark for mark in DELIMITERS[:3] if _start(source.first_rows(mark))), None)


def recognises(source: Source) -> bool:
    return _delimiter(source) is not None


def read(source: Source) -> Draft:
    rows = source.rows(_delimiter(source) or DELIMITERS[0])
    if not (start := _start(rows)):
        raise source.error(
            1, "put 1 or 2 in the first cell, the loci in row 3, and d or h in column 2 below"
        )
    across, names, data = int(rows[0].cells[0]), rows[start - 1], rows[start:]
    loci, step = names.cells[_LEADING::across], 3 - across
    if not all(loci):
        raise source.error(
            names.line,
            f"give each locus a name, over {across} column(s), or put {step} in the first cell if "
            f"each has {step}",
        )
    units = rows[0].cells[_LEADING::across]
    stated = len(units) == len(loci) and all(map(is_whole, units)) and "0" not in units
    if len(data) % step:
        raise source.error(
            data[-1].line,
            "one column a locus needs two rows an individual; add the one that is lacking",
        )
    if any("".join(row.cells[1:2]).lower() == "h" for row in data):
        source.warn(
            Code.LAYOUT_GUESSED, "lines marked h (inbred) keep both alleles, where MSA drops one"
        )
    groups = Labels("3", "", ["".join(row.cells[2:3]) for row in data[::step]])
    if len(groups.sizes) > 1:
        source.notes.append(f"the groups of populations in column {groups} were left out")
    source.report_comments("# ", {row.line for row in rows})
    populations: dict[str, int] = {}
    individuals = []
    for first in range(0, len(data), step):
        own, width = data[first : first + step], _LEADING + across * len(loci)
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
        individuals.append(Individual(own[0].line, "", population, genotypes))
    source.refuse_totals(data[-step].line, data[-step].cells[0])
    return Draft(loci, list(populations), individuals, list(map(float, units)) if stated else None)
