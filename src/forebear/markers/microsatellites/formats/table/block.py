"""Where a table's data are, among titles, banners, rows of units, legends and notes.

The data are found first, as the rows that most resemble each other. The headings are then the
nearest row above that could name their columns.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from forebear.data.headings import PARENT, role_name
from forebear.data.naming import numbered_loci
from forebear.data.source import MOST_CELLS, Source
from forebear.files.delimited import DELIMITERS, Row
from forebear.files.tsv import restore
from forebear.markers.microsatellites.formats.table.cells import holds_alleles

_MOST_ROWS_ABOVE = 50
# Under the loci's names: which copy, the unit of the sizes, or the dye.
_SUBHEADING = re.compile(
    r"(allele|al?)?[ ._#]*[12ab]|[fr]|\(?(bp|nt|size|repeats?)\)?|(6-?)?fam|hex|ned|vic|pet|tet",
    re.IGNORECASE,
)
_ABOUT_LOCI = re.compile(
    r"(repeat[ _]?)?(motif|unit|type|length|period)s?( ?\(bp\))?:?|repeats?|dyes?|(size )?range|"
    r"multiplex|panel",
    re.IGNORECASE,
)


class DataBlock(NamedTuple):
    """A table's data, with a heading for each column and a line number for each row."""

    headings: list[str]
    lines: list[int]
    cells: list[tuple[str, ...]]  # by column


def _filled(row: Row, columns: list[int]) -> list[str]:
    """Returns the row's cells in these columns, without those that are empty."""
    return list(filter(None, map(row.cell, columns)))


def _names_a_label(cell: str) -> bool:
    """True if the cell is a heading of individuals or of populations."""
    return role_name(cell) in ("id_column", "population_column")


def _has_label_heading(row: Row) -> bool:
    return any(map(_names_a_label, row.cells))


@dataclass
class _Shape:
    """What a row of data looks like."""

    source: Source
    numeric: list[int]  # columns
    labels: list[int]  # the columns that always hold text
    width: int
    is_even: bool  # whether all such rows are that wide

    def is_data(self, row: Row) -> bool:
        """True if the row has its labels, and at least two thirds of its values are alleles."""
        values, labels = _filled(row, self.numeric), _filled(row, self.labels)
        alleles = sum(holds_alleles(self.source, cell) for cell in values)
        return (
            3 * alleles >= 2 * len(values) > 0
            and bool(labels or not self.labels)
            and not self.is_subheading(row)
        )

    def is_subheading(self, row: Row) -> bool:
        """True for a row that describes the loci: their copies, units, dyes or the like."""
        values, labels = _filled(row, self.numeric), _filled(row, self.labels)
        if labels and _ABOUT_LOCI.fullmatch(labels[0]):
            return True
        if len(values) > 2 and not any(cell.strip("-:") for cell in row.cells):
            return True  # a rule, or a row of units with none to give
        unlabelled = not labels or all(map(_names_a_label, labels))
        is_text = not all(holds_alleles(self.source, cell) for cell in values)
        marks = all(map(_SUBHEADING.fullmatch, values)) and len(set(values)) < len(values)
        return marks and (is_text or (unlabelled and bool(self.labels)))


def _shape(source: Source, rows: list[Row]) -> _Shape | None:
    """Learns what a row of data looks like, from those with about the usual number of alleles."""
    headings = next((row.cells for row in rows if _has_label_heading(row)), [])
    named = {n for n, cell in enumerate(headings) if _names_a_label(cell)}
    unnamed = ([x for n, x in enumerate(row.cells) if x and n not in named] for row in rows)
    counts = [sum(holds_alleles(source, cell) for cell in cells) for cells in unnamed]
    if not any(counts):
        return None
    usual = median(count for count in counts if count)
    body = [row for row, count in zip(rows, counts, strict=True) if count >= 0.6 * usual]
    if len(body) > 2 and _has_label_heading(body[0]):
        del body[0]  # headings, with numbers for the names of loci
    numeric, labels = [], []
    for n in range(max(len(row.cells) for row in body)):
        cells = [cell for row in body for cell in _filled(row, [n])]
        alleles = sum(holds_alleles(source, cell) for cell in cells)
        # Names such as 7_1 look like genotypes, but one name that does not gives them away.
        if cells and alleles >= len(cells) / (1 if n in named else 2):
            numeric.append(n)
        elif 3 * len(cells) > 2 * len(body):
            labels.append(n)
    (width, _), *others = Counter(len(row.cells) for row in body).most_common()
    return _Shape(source, numeric, labels, width, not others)


class _Located(NamedTuple):
    shape: _Shape
    delimiter: str
    header: Row
    first_line: int  # of what follows the headings


def _heading_row(shape: _Shape, rows: list[Row]) -> int | None:
    """Returns the position of the row of headings, or None if no row above the data is one."""
    first_data = next((n for n, row in enumerate(rows) if shape.is_data(row)), 0)
    # A first row that names its label columns holds headings, even if its loci are numbers.
    if _has_label_heading(rows[first_data]) and not any(map(_has_label_heading, rows[:first_data])):
        first_data += 1
    above = rows[: min(first_data, _MOST_ROWS_ABOVE)]
    if first_data == len(rows) or not above:
        return None
    naming = [n for n, x in enumerate(above) if _filled(x, shape.numeric) or _has_label_heading(x)]
    naming = [n for n in naming if not shape.is_subheading(rows[n])] or naming or [len(above) - 1]
    # An individual with a mistyped allele must not pass for the headings.
    while len(naming) > 1:
        upper, lower = rows[naming[-2]], rows[naming[-1]]
        is_labelled = _filled(lower, shape.labels) and not _has_label_heading(lower)
        alike = len(upper.cells) == len(lower.cells) == shape.width
        like_data = alike and any(holds_alleles(shape.source, cell) for cell in lower.cells)
        if not (is_labelled and (_has_label_heading(upper) or like_data)):
            break
        naming.pop()
    return naming[-1]


def _without_headings(shape: _Shape, delimiter: str, rows: list[Row]) -> _Located | None:
    """Locates a table that has no headings, which cells such as 120/124 can do without."""
    loci = [n for n in shape.numeric if any("/" in row.cell(n) for row in rows)]
    if not (loci and shape.is_even and shape.is_data(rows[0])):
        return None
    names = dict(zip(loci, numbered_loci(len(loci)), strict=True))
    header = Row(0, [names.get(n, "") for n in range(shape.width)])
    return _Located(shape, delimiter, header, rows[0].line)


def _locate(source: Source, delimiter: str) -> _Located | None:
    """Finds the headings and the start of the data, under one delimiter."""
    rows = source.first_rows(delimiter)
    shape = _shape(source, rows)
    if not (shape and shape.numeric):
        return None
    if (at := _heading_row(shape, rows)) is None:
        return _without_headings(shape, delimiter, rows)
    cells = list(rows[at].cells)
    for upper in rows[max(at - 2, 0) : at]:  # the labels' headings may be level with a banner
        if _has_label_heading(upper):
            for n in set(shape.labels) & set(range(min(len(upper.cells), len(cells)))):
                cells[n] = cells[n] or upper.cells[n]
    words = [cell for cell in cells if cell and not holds_alleles(source, cell)]
    if not words or 2 * len(cells) <= shape.width:
        return None
    following = at + 1
    while following < len(rows) - 1 and shape.is_subheading(rows[following]):
        following += 1
    return _Located(shape, delimiter, Row(rows[at].line, cells), rows[following].line)


def locate(source: Source) -> _Located | None:
    """Finds the table, by the delimiter that gives the most columns of alleles under headings."""

    def merit(found: _Located) -> tuple[bool, bool, bool, int]:
        shape, headings = found.shape, len(found.header.cells)
        # Spaces inside names and remarks make rows of unequal widths.
        is_regular = found.delimiter != " " or shape.is_even
        # A row of headings that holds spaces and dashes can pass for the only row of data.
        rows = [row for row in source.first_rows(found.delimiter) if row.line >= found.first_line]
        is_divided = 2 * sum(len(row.cells) > 1 for row in rows) > len(rows) or shape.width == 1
        fits_headings = 1 < shape.width <= headings + 1
        return is_divided, fits_headings, is_regular, min(headings, len(shape.numeric))

    marks = [mark for mark in DELIMITERS if mark == DELIMITERS[0] or mark in source.head]
    return max(filter(None, (_locate(source, mark) for mark in marks)), key=merit, default=None)


def _without_legend(shape: _Shape, rows: list[Row]) -> list[Row]:
    """Drops the rows at the end that have no allele, unless they look like untyped individuals."""
    source = shape.source

    def is_typed(row: Row) -> bool:
        cells = _filled(row, shape.numeric)
        return any(holds_alleles(source, cell) and not source.is_missing(cell) for cell in cells)

    end = len(rows)
    while end > 1 and not is_typed(rows[end - 1]):
        end -= 1
    steps = {b.line - a.line for a, b in pairwise(rows[:end])} or {1}
    most_words = max(len(row.cells[0].split()) for row in rows[:end])
    for at in range(end, len(rows)):
        row, values = rows[at], _filled(rows[at], shape.numeric)
        set_apart = row.line - rows[at - 1].line > max(steps)
        unlike = len(_filled(row, shape.labels)) < len(shape.labels)
        unlike |= len(row.cells) == 1 < shape.width and not holds_alleles(source, row.cells[0])
        prose = len(row.cells[0].split()) > most_words + 1 or row.cells[0].endswith(":")
        has_codes = bool(values) and all(map(source.is_missing, values))
        mistyped = len(values) == len(shape.numeric) and not set_apart
        if (set_apart or unlike or prose) and not (mistyped or (has_codes and not unlike)):
            source.notes.append(f"lines from {row.line} on were taken as notes under the table")
            return rows[:at]
    return rows


def _over_every_column(source: Source, headings: list[str], rows: list[Row]) -> list[str]:
    """Returns the headings, with an empty one for each column that has none."""

    def beyond(row: Row) -> list[str]:
        return [cell for cell in row.cells[len(headings) :] if cell]

    longer = [row for row in rows if any(holds_alleles(source, cell) for cell in beyond(row))]
    if longer and len(headings) > 1 and not headings[-2] and headings[-3:-2] != [""]:
        headings = [*headings, ""]  # the last locus's second column
    elif len(longer) == len(rows) and all(headings):
        # R leaves out the heading of its row names.
        first = {row.cells[0] for row in rows}
        named = role_name(headings[0]) == "id_column"
        shifted = not named or all(not holds_alleles(source, row.cells[1]) for row in rows)
        headings = ["", *headings] if len(first) == len(rows) and shifted else [*headings, ""]
    elif longer and len(headings) > 2 and not any(headings[-3:-1]):
        headings = [*headings, *[""] * (max(len(row.cells) for row in longer) - len(headings))]
    elif 2 * len(longer) > len(rows) and not all(headings[1:]):
        headings = [*headings, ""]  # as above, with a lone column before the last locus
    remarks = [row for row in rows if beyond(row)]
    if remarks and not any(holds_alleles(source, cell) for row in remarks for cell in beyond(row)):
        headings = [*headings, *[""] * (max(len(row.cells) for row in remarks) - len(headings))]
    return headings


def read_block(source: Source) -> DataBlock:
    """Returns the table's data by column, and notes what was skipped above and below them."""
    if not (found := locate(source)):
        raise source.error(
            None,
            "no headings above rows of alleles; name the loci in a first row, and give each "
            "individual a row under it",
        )
    shape, delimiter, header, first_line = found
    every = source.rows(delimiter)
    source.report_comments("# ", {row.line for row in every})
    written = next((row.cells for row in every if row.line == header.line), None)
    rows = [row for row in every if row.line >= first_line and row.cells != written]
    if not rows:
        raise source.error(header.line, "nothing under the headings; add a row for each individual")
    if not header.line:
        source.notes.append("the table has no headings, so its loci are numbered")
    if header.line > source.lines[0][0]:
        source.notes.append(f"the headings are on line {header.line}; lines above were skipped")
    if any(header.line < row.line < first_line for row in every[: _MOST_ROWS_ABOVE + 5]):
        source.notes.append(f"the data begin on line {first_line}, under further rows of headings")
    rows = _without_legend(shape, rows)
    headings = [restore(cell) for cell in header.cells]
    # Between spaces a remark cannot be told from a name of two words.
    full = _over_every_column(source, headings, rows)
    headings = full if delimiter != " " or len(full) == shape.width else headings
    if len(rows) * len(headings) > MOST_CELLS:
        raise source.error(None, f"over {MOST_CELLS:,} cells; split the table")
    parents = [n for n, heading in enumerate(headings) if PARENT.fullmatch(heading)]
    for row in rows:
        # Between spaces an empty cell leaves no trace, but only offspring have their parents named.
        if delimiter == " " and parents and len(row.cells) == len(headings) - len(parents):
            for position in parents:
                row.cells.insert(position, "")
        short = len(row.cells) < len(headings) and delimiter == " "  # which cell is lacking?
        if len(row.cells) > len(headings) or short:
            raise source.error(
                row.line,
                f"{len(row.cells)} cells under {len(headings)} headings; give each column one "
                "cell, and quote cells that hold the delimiter",
            )
    padded = (row.cells + [""] * (len(headings) - len(row.cells)) for row in rows)
    return DataBlock(headings, [row.line for row in rows], list(zip(*padded, strict=True)))
