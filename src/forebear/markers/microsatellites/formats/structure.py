"""STRUCTURE: label columns, then alleles in one row or two. The file does not state its layout.

So three numbers are inferred: `leading`, the columns of labels; `rows_each`, the rows of an
individual; and `across`, the columns of a locus.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from itertools import dropwhile, groupby, pairwise, takewhile

import numpy as np

from forebear.cautions import Code
from forebear.data.groupings import Labels, choose_grouping, named_with_sizes
from forebear.data.headings import find_column, role, rows_per_individual, shared_stem
from forebear.data.naming import numbered_loci
from forebear.data.options import option, some
from forebear.data.source import ONE_POPULATION, SHORTEST_FRAGMENT, Source, index_of, is_whole
from forebear.files.delimited import Row
from forebear.markers.microsatellites.formats.draft import DraftIndividual, GenotypeDraft
from forebear.markers.microsatellites.ladder import distinct_alleles
from forebear.markers.microsatellites.reading.suspects import rises_by_row

_MOST_LEADING, _PEDIGREE = 8, 6  # columns
_NEARLY_ALL = 0.7
_PROBABILITY = re.compile(r"0?\.[0-9]+|[01](\.0*)?")


def _is_data(source: Source, cells: list[str]) -> bool:
    """True if the row ends in alleles."""
    alleles = min(len(cells) // 2, max(3, len(cells) - _MOST_LEADING))
    return len(cells) > 1 and None not in map(source.value, cells[-alleles:])


def _without_phases(rows: list[Row]) -> list[Row]:
    """Drops the row of phase probabilities that may follow each individual's one or two rows."""

    def is_phase(at: int) -> bool:
        cells = rows[at].cells
        return all(map(_PROBABILITY.fullmatch, cells)) and (
            len(cells) < len(rows[at - 1].cells) or "." in "".join(cells)
        )

    for period in (2, 3):
        places = set(takewhile(is_phase, range(len(rows) - 1, period - 2, -period)))
        # Up to three rows come before the individuals.
        if len(places) > 1 and len(rows) - period * len(places) <= 3:
            return [row for at, row in enumerate(rows) if at not in places]
    return rows


def _words(source: Source, last: int | None = None) -> list[Row]:
    """Splits the lines into cells, up to the line numbered `last`.

    Commas and semicolons divide columns only in a file that spaces do not divide.
    """
    lines = [line for _, line in source.lines[:300]]
    spaced = 2 * sum(len(line.split()) > 2 and not re.search(r"[,;]\s", line) for line in lines)
    sparse = sum(line.count(",") + line.count(";") for line in lines) <= len(lines)
    word = r'[^\s"]+' if spaced > len(lines) and sparse else r'[^\s,;"]+'
    return _with_empty_cells(source, source.split_lines(word, last))


def _with_empty_cells(source: Source, rows: list[Row]) -> list[Row]:
    """Writes `?` for empty cells, where those alone make the rows differ in their words."""
    data = [row for row in rows if _is_data(source, row.cells)]
    if len({len(row.cells) for row in data}) < 2:
        return rows
    lines = dict(source.lines)
    for mark in "\t,;":
        cells = {
            row.line: [x.strip(' "') or "?" for x in lines[row.line].split(mark)] for row in data
        }
        if set(map(len, cells.values())) == {max(len(row.cells) for row in data)}:
            return [Row(line, cells.get(line, words)) for line, words in rows]
    return rows


def _layout(source: Source, words: list[Row]) -> tuple[list[str], list[Row]]:
    """Returns the names of the loci, if given, and the rows of individuals."""
    rows = _without_phases([row for row in words if not row.cells[0].startswith("#")])
    data = [row for row in rows if _is_data(source, row.cells)]
    if not data:
        return [], []
    # Ties go to the wider: rows of map distances or recessive alleles have no labels.
    counts = Counter(len(row.cells) for row in data[:200])
    width = max(counts, key=lambda cells: (counts[cells], cells))
    start = rows.index(next(row for row in data if len(row.cells) == width))
    if start and len(rows[start - 1].cells) != len(rows[0].cells):
        labelled = source.value(rows[start - 1].cells[0]) is None
        if labelled and _is_data(source, rows[start - 1].cells):
            start -= 1
    above = [row for row in rows[:start] if not _is_data(source, row.cells)] or rows[:start][:1]
    if any(_is_data(source, r.cells) and source.value(r.cells[0]) is None for r in rows[:start]):
        return [], rows  # a damaged individual, which the check of widths will name
    names = above[-1].cells if above else []
    # Map distances start with -1. They name no locus, but do count them.
    return (numbered_loci(len(names)) if names[:1] == ["-1"] else names), rows[start:]


def _without_distances(source: Source, rows: list[Row]) -> list[Row]:
    """Drops a first row of map distances, which starts with -1.

    In a file without labels it is as wide as an individual's.
    """
    (first, *rest), others = rows[0].cells, rows[1:]
    if first != "-1" or not others:
        return rows
    seen = [
        any(row.cells[n] == cell for row in others)
        for n, cell in enumerate(rest, 1)
        if not source.is_missing(cell)
    ]
    untyped_elsewhere = any("-1" in row.cells for row in others)
    if 2 * sum(seen) < len(seen) or not (seen or untyped_elsewhere):
        return others
    source.warn(
        Code.LAYOUT_GUESSED,
        f"line {rows[0].line} starts with -1 like a row of map distances, but was read as alleles",
        "if it holds distances, delete it",
    )
    return rows


def _report_skipped(source: Source, names: list[str], unused: list[Row]) -> None:
    """Names the rows that hold no individual, and warns if one seems to list recessive alleles."""
    skipped = [row for row in unused if row.cells != names]
    if skipped:
        listed = some([str(row.line) for row in skipped])
        source.notes.append(
            f"line(s) {listed} hold no individual's alleles (but map distances, say), and were "
            "skipped"
        )
    for line, cells in skipped:
        codes = len(cells) == len(names) and None not in map(source.value, cells)
        are_distances_or_phases = cells[0] == "-1" or all(map(_PROBABILITY.fullmatch, cells))
        if codes and not are_distances_or_phases and not all(map(source.is_missing, cells)):
            source.warn(
                Code.LAYOUT_GUESSED,
                f"line {line} seems to name recessive alleles, but genotypes were read as "
                "codominant",
                f"give a null allele's code to {option('missing')}",
            )


def _refuse_polyploids(source: Source, labels: list[str], line: int) -> None:
    runs = [len(list(run)) for _, run in groupby(labels)]
    guessed = source.options.rows_per_individual is None and source.options.ploidy is None
    if guessed and len(runs) > 1 and len(set(runs)) == 1 and 2 < runs[0] <= 8:
        raise source.error(
            line,
            f"each name is on {runs[0]} rows, and polyploids are not read; if each row is an "
            f"individual, set {option('rows_per_individual')} to 1",
        )


def _without_labels(names: list[str]) -> list[str]:
    """Drops the first headings, as far as they name labels and not loci."""
    return list(dropwhile(role, names))


def _has_a_heading_for_each_cell(source: Source, rows: list[Row]) -> bool:
    """True if a delimiter makes the first row about as wide as a middle one, as in a table.

    Spaces inside cells may still make the rows differ in their number of words.
    """
    lines = dict(source.lines[:400])
    first, last = (lines.get(row.line, "") for row in (rows[0], rows[len(rows) // 2]))
    return any(
        first.count(mark) > 2 and abs(last.count(mark) - first.count(mark)) <= 1 for mark in ",;\t"
    )


def recognises(source: Source) -> bool:
    words = _words(source, source.head.count("\n") + 1)
    names, rows = _layout(source, words)
    if not rows or rows[0].line > 50 or "genemarker" in source.head[:2000].lower():
        return False
    if names and any(len(row.cells[-1]) > 4 and is_whole(row.cells[-1]) for row in rows[:5]):
        return False  # packed genotypes
    # A table has a heading over every column, and its cells may be empty or hold spaces.
    last = next((row.line for row in words if row.cells == names), rows[0].line - 1)
    heading = next((line for number, line in source.lines[::-1] if number <= last), "")
    labels = len(names) - len(_without_labels(names))
    spaced = not any(mark in heading for mark in (",", ";", '"', "\t\t"))
    if labels and spaced and len(rows[0].cells) == 2 * len(names) - labels > len(names) + 1:
        return True
    texts = (row.cells for row in source.first_words[:50] if not _is_data(source, row.cells))
    if any(role(cell) for cells in texts if not cells[0].startswith("#") for cell in cells[:2]):
        return False
    if not names:
        return _is_data(source, rows[0].cells) or not _has_a_heading_for_each_cell(source, rows)
    return (
        len(names) < len(rows[0].cells)
        and not any(map(role, names))
        and not any(mark in heading for mark in ',;"')
        and ("\t\t" not in heading or len(rows[0].cells) - 2 * len(names) in (1, 2, 3))
        and len({len(row.cells) for row in rows}) <= 2
        and not source.options.count_column
    )


def _is_label(source: Source, column: Sequence[str], position: int, smallest: float) -> bool:
    """True if the column at this position holds labels and not alleles.

    `smallest` is the least allele in the later columns, which surely hold loci.
    """
    values = [source.value(cell) for cell in column]
    numbers = np.array(values, dtype=np.float64)
    distinct = len(set(column))
    largest = distinct_alleles(numbers).max(initial=0)
    runs = 1 + sum(a != b for a, b in pairwise(column))
    if values.count(None) * 2 > len(values) or set(column) <= {"0", "1"} or rises_by_row(numbers):
        return True
    if position < 2 and (runs == distinct or largest <= distinct):
        return not (position and distinct == 1 and largest >= SHORTEST_FRAGMENT)  # a fixed allele
    grouped = distinct > 1 and runs <= min(2 * distinct + 1, len(column) / 4)
    return grouped or (smallest >= SHORTEST_FRAGMENT and 0 < largest < smallest / 2)


def _is_nearly_fixed(column: Sequence[str], neighbours: Sequence[Sequence[str]]) -> bool:
    """True if most cells are one fragment's size, which the locus's other column has too."""
    ((commonest, count),) = Counter(column).most_common(1)
    is_size = is_whole(commonest) and SHORTEST_FRAGMENT <= int(commonest) < 1000
    return (
        is_size and count >= _NEARLY_ALL * len(column) and any(commonest in x for x in neighbours)
    )


def _is_pedigree(rows: list[Row]) -> bool:
    """True for PLINK's first columns: family, individual, father, mother, sex and phenotype."""
    if len(rows[0].cells) < _PEDIGREE + 2 or len(rows[0].cells) % 2:
        return False
    _, names, fathers, mothers, sexes, states = map(
        set, zip(*(x.cells[:_PEDIGREE] for x in rows), strict=True)
    )
    are_parents = "0" in fathers & mothers and fathers | mothers <= {"0", *names}
    return are_parents and sexes <= {*"012"} and states <= {*"012", "-9"}


def _guess_leading(source: Source, rows: list[Row], rows_each: int) -> int:
    """Guesses how many columns come before the alleles.

    Labels are text, flags, serial numbers, codes in runs, or far too small to be alleles.
    """
    if rows_each == 1 and _is_pedigree(rows):
        return _PEDIGREE
    width = len(rows[0].cells)
    later = {cell for row in rows for cell in row.cells[max(width // 2, width - 6) :]}
    sizes = distinct_alleles(np.array([source.value(cell) for cell in later], dtype=np.float64))
    smallest = sizes[0] if sizes.size else 0.0
    leading = 0
    for position in range(min(_MOST_LEADING, width - 1)):
        column = [row.cells[position] for row in rows]
        if rows_each == 2 and column[::2] != column[1::2]:
            break
        neighbours = [
            [row.cells[n] for row in rows] for n in (position - 1, position + 1) if n >= 0
        ]
        may_be_fragment = rows_each == 1 and smallest >= SHORTEST_FRAGMENT
        if may_be_fragment and _is_nearly_fixed(column, neighbours):
            break
        if _is_label(source, column, position, smallest):
            leading = position + 1
        elif position and not any(source.value(cell) is None for cell in rows[0].cells[position:]):
            break
    return leading


def _usual_columns(rows: list[Row], leading: int, rows_each: int) -> list[int | None]:
    """Returns the columns of names and of populations: the first two, unless their cells differ."""
    individuals = len(rows) // rows_each
    distinct = [len({row.cells[n] for row in rows}) for n in range(min(leading, 2))]
    if leading == 1 and distinct[0] <= individuals / 3:
        return [None, 0]
    if leading > 1 and individuals == distinct[1] > 3:  # the second names individuals
        return [1, 0 if distinct[0] < individuals else None]
    return [n if n < leading else None for n in range(2)]


def _population_column(
    source: Source, columns: Mapping[int, Labels], usual: int | None, could_be_alleles: bool
) -> int | None:
    """Returns the usual column of populations, or another if that one cannot hold them.

    `columns` has every label column but the names, by position.
    """
    if usual is None or usual not in columns:
        return None
    chosen = columns[usual]
    if not chosen.could_be_populations:
        varied = [each for each in columns.values() if len(each.sizes) > 1]
        other = choose_grouping(varied, partial(source.error, None))
        return int(other.name) - 1 if other else None
    runs = len(list(groupby(chosen.cells)))
    most = max(chosen.sizes.values())
    is_scattered = runs > len(chosen.sizes) and most >= _NEARLY_ALL * len(chosen.cells)
    if could_be_alleles and is_scattered and all(map(is_whole, chosen.sizes)):
        raise source.error(
            None,
            f"column {chosen} could be the populations, or a locus that hardly varies; give the "
            f"number of label columns to {option('leading_columns')}",
        )
    return usual


def _label_columns(
    source: Source, rows: list[Row], leading: int, rows_each: int, is_named: bool
) -> tuple[int | None, int | None]:
    """Returns the columns of names and of populations, and names the other label columns.

    `is_named` says that the file names its loci.
    """
    options = source.options
    label, group = _usual_columns(rows, leading, rows_each)
    if options.id_column is not None:
        label = find_column(source, "id_column", options.id_column, [""] * leading)
    columns = {
        n: Labels(str(n + 1), "", [row.cells[n] for row in rows[::rows_each]])
        for n in range(leading)
        if n != label
    }
    if options.population_column is not None:
        group = find_column(source, "population_column", options.population_column, [""] * leading)
    else:
        is_guessed = not is_named and options.leading_columns is None
        group = _population_column(source, columns, group, is_guessed)
    unused = [each for n, each in columns.items() if n != group]
    if listed := some(list(map(named_with_sizes, unused))):
        message = f"label columns left out: {listed}"
        # Flags, and further copies of the populations, are usual in these files.
        varied = [each for each in unused if len(each.sizes) > 1]
        if any(group not in columns or not x.joins_groups_of(columns[group]) for x in varied):
            source.warn(Code.LEFT_OUT, message, "--population-column can name one of populations")
        else:
            source.notes.append(message)
    return label, group


def _shape(source: Source, names: list[str], rows: list[Row], rows_each: int) -> tuple[int, int]:
    """Returns the number of leading columns, and the number of columns for each locus."""
    width = len(rows[0].cells)
    leading = source.options.leading_columns
    across = 1 if rows_each == 2 or source.options.ploidy == 1 else 2
    if names and across == 2 and source.options.ploidy is None:
        fewest_labels = 1 if leading is None and len(names) < 3 else leading or 0
        across = 2 if width - fewest_labels >= 2 * len(names) else 1
    if leading is None:
        leading = width - across * len(names) if names else _guess_leading(source, rows, rows_each)
        if names and leading > (labels := max(2, _guess_leading(source, rows, rows_each))):
            # Two columns to spare are more likely a locus without a name.
            each, rest = divmod(width - labels, len(names))
            if rows_each == 1 and len(names) > 1 and (each - 2) * len(names) > 2 and not rest:
                raise source.error(
                    rows[0].line,
                    f"{each} columns for each locus, and polyploids are not read; if the first "
                    f"{leading} columns are labels, confirm with {option('leading_columns')}",
                )
            source.warn(
                Code.LEFT_OUT,
                f"column {leading} was skipped, as no locus name is left for it, but it may hold "
                "alleles",
                "check the names, or confirm with --leading-columns",
            )
    alleles = width - leading
    if leading < 0 or alleles < 1 or alleles % across or (names and alleles != across * len(names)):
        loci = f"the {len(names)} loci named; correct the names, or" if names else "loci;"
        raise source.error(
            rows[0].line,
            f"{width} columns do not divide into labels and {loci} give the number of label "
            f"columns to {option('leading_columns')}, or for haploids set --ploidy to 1",
        )
    return leading, across


def read(source: Source) -> GenotypeDraft:
    words = _words(source)
    names, rows = _layout(source, words)
    if not rows:
        raise source.error(None, "no rows of alleles; write a label, then numbers, on each")
    for row in rows:
        source.check_width(row.line, len(row.cells), len(rows[0].cells), "columns")
    rows = _without_distances(source, rows)
    used = {row.line for row in rows}
    source.report_comments("#")
    unused = [row for row in words if row.line not in used and not row.cells[0].startswith("#")]
    _report_skipped(source, names, unused)
    names = _without_labels(names)
    stems = list(map(shared_stem, names[::2], names[1::2]))
    named_in = 1 if _is_pedigree(rows) else 0
    labels = [row.cells[named_in] if source.options.leading_columns != 0 else "" for row in rows]
    _refuse_polyploids(source, labels, rows[0].line)
    rows_each = rows_per_individual(source, labels, [row.line for row in rows])
    if rows_each == 1 and len(names) > 2 and len(names) % 2 == 0 and all(stems):
        names = [stem or "" for stem in stems]
    leading, across = _shape(source, names, rows, rows_each)
    loci = names or numbered_loci((len(rows[0].cells) - leading) // across)
    written = {cell for row in rows for cell in row.cells[leading:]}
    if "-9" in written:
        source.report_zeros(written, "-9")
    label, group = _label_columns(source, rows, leading, rows_each, bool(names))
    source.notes.append(
        f"{rows_each} row(s) an individual (--rows-per-individual), "
        f"{rows_each * across} allele(s) a locus (--ploidy), {leading} column(s) before the "
        f"alleles (--leading-columns), populations in column "
        f"{'none' if group is None else group + 1} (--population-column)"
    )
    populations: dict[str, int] = {}
    individuals = []
    for first in range(0, len(rows), rows_each):
        own = rows[first : first + rows_each]
        line, cells = own[0]
        if group is not None and own[-1].cells[group] != cells[group]:
            raise source.error(
                line,
                "the next row names another population; correct it, or set "
                f"{option('population_column')} to another column or to none",
            )
        genotypes = [
            source.genotype((row.cells[at + k] for row in own for k in range(across)), line, locus)
            for at, locus in zip(range(leading, len(cells), across), loci, strict=True)
        ]
        population = index_of(populations, ONE_POPULATION if group is None else cells[group])
        name = "" if label is None else cells[label]
        individuals.append(DraftIndividual(line, name, population, genotypes))
    return GenotypeDraft(loci, list(populations), individuals, has_labels=True)
