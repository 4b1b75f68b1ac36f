"""Which population each sequence is from, by a table or by its name."""

import re
from collections import Counter
from pathlib import Path

from forebear.data.genotypes.formats.source import Source, is_whole
from forebear.data.genotypes.options import NO_COLUMN, option, some
from forebear.data.sequences.formats.draft import Draft, Entry
from forebear.errors import ForebearError, suggest
from forebear.files.delimited import DELIMITERS, MISSING, Row, split_rows
from forebear.files.text import decode, read_bytes
from forebear.files.workbook import is_workbook, read_sheets

_PATTERNS = {"prefix": r"^[^\W\d_]+|^\d+", "suffix": r"[^\W_]+$"}
_POPULATION = re.compile(r"pop(ulation)?s?([ _.]?(id|name))?", re.IGNORECASE)
_COUNT = re.compile(r"counts?|copies|n|freq(uency)?", re.IGNORECASE)
Homes = dict[str, list[tuple[str, int]]]  # by name: populations, and the copies in each


def _by_names(source: Source, names: list[str], pattern: str) -> Homes:
    asked = option("populations_from_names")
    try:
        compiled = re.compile(_PATTERNS.get(pattern, pattern))
    except re.error as fault:
        cure = "give prefix, suffix or a regular expression"
        raise ForebearError(f"option {asked}: {fault}; {cure}") from None
    homes = {}
    for name in names:
        found = compiled.search(name)
        if not (found and (home := found[min(compiled.groups, 1)])):
            cure = f"give another pattern, or use {option('population_table')}"
            raise source.error(None, f"{asked} finds no population in {name!r}; {cure}")
        homes[name] = [(home, 1)]
    return homes


def _rows(path: Path, names: set[str]) -> tuple[list[Row], int]:
    """Under the sheet and delimiter that find most names; and the column that has them."""
    raw = read_bytes(path)
    texts = read_sheets(raw, path, None).values() if is_workbook(raw) else [decode(raw, path).text]
    best: tuple[int, list[Row], int] = 0, [], 0
    for text in texts:
        for delimiter in DELIMITERS:
            rows = split_rows(text, delimiter, path, trial=True)
            cells = {each for row in rows if len(row.cells) > 1 for each in enumerate(row.cells)}
            for column, count in Counter(n for n, cell in sorted(cells) if cell in names).items():
                best = max(best, (count, rows, column), key=lambda each: each[0])
    if not best[0]:
        raise ForebearError(
            f"{path}: no row has a sequence's name, such as {min(names)}; give a row for each, "
            "with its name and its population"
        )
    return best[1:]


def _column(path: Path, key: str, given: str | int, headings: list[str]) -> int:
    if str(given) in headings:
        return headings.index(str(given))
    if is_whole(str(given)) and 1 <= int(given) <= len(headings):
        return int(given) - 1
    raise ForebearError(f"{path}: {option(key)}: no column {given!r}; {suggest(given, headings)}")


def _columns(source: Source, path: Path, headings: list[str], named: int) -> tuple[int, int | None]:
    """Of the populations, and of the counts."""
    home, count = source.options.population_column, source.options.count_column
    others = [n for n in range(len(headings)) if n != named]
    counted = next((n for n in others if _COUNT.fullmatch(headings[n])), None)
    if count is not None:
        counted = None if count == NO_COLUMN else _column(path, "count_column", count, headings)
    if home is not None:
        return _column(path, "population_column", home, headings), counted
    others = [n for n in others if n != counted]
    if len(likely := [n for n in others if _POPULATION.fullmatch(headings[n])] or others) != 1:
        listed = some([headings[n] for n in likely]) or "no column"
        raise ForebearError(
            f"{path}: the populations could be in {listed}; choose with "
            f"{option('population_column')}"
        )
    return likely[0], counted


def _by_table(source: Source, names: list[str], path: Path) -> Homes:
    rows, named = _rows(path, known := set(names))
    start = next(n for n, row in enumerate(rows) if known & {*row.cells[named : named + 1]})
    width = max(len(row.cells) for row in rows[start:])
    # The first full row is the headings, unless it has a value that the rows below have too.
    values = {each for row in rows[start:] for each in enumerate(row.cells)}
    above = next((row.cells for row in rows[:start] if len(row.cells) >= width), [])
    has_headings = above and not values & set(enumerate(above))
    headings = above if has_headings else [str(n + 1) for n in range(width)]
    home, counted = _columns(source, path, headings, named)
    homes: Homes = {}
    for line, cells in rows[start:]:
        cells = cells + [""] * len(headings)
        if (name := cells[named]) not in known or cells[home].lower() in MISSING - {"na"}:
            continue
        if counted is not None and not is_whole(cells[counted]):
            raise ForebearError(f"{path}, line {line}: give a whole number of copies of {name}")
        if counted is None and name in homes:
            raise ForebearError(
                f"{path}, line {line}: {name} is listed twice; keep one row, or if it is a "
                "haplotype that several have, add a column headed count"
            )
        homes.setdefault(name, []).append(
            (cells[home], 1 if counted is None else int(cells[counted]))
        )
    if lacking := [name for name in names if name not in homes]:
        raise ForebearError(
            f"{path}: no population for {some(lacking)}; add a row for each (an outgroup's can be "
            "left out again with --exclude-populations)"
        )
    copies = "" if counted is None else f", and copies from column {headings[counted]}"
    source.notes.append(f"populations are from column {headings[home]} of {path.name}{copies}")
    return homes


def place(source: Source, draft: Draft) -> None:
    """In the populations that the options give, in place of the file's own."""
    table, pattern = source.options.population_table, source.options.populations_from_names
    if table and pattern:
        raise ForebearError(
            f"give {option('population_table')} or --populations-from-names, not both"
        )
    names = list(dict.fromkeys(each.name for locus in draft.loci for each in locus.entries))
    if table:
        homes = _by_table(source, names, Path(table))
    elif pattern:
        homes = _by_names(source, names, pattern)
    else:
        return

    def placed(entry: Entry) -> list[Entry]:
        own = homes[entry.name]
        return [entry._replace(population=home, copies=entry.copies * n) for home, n in own]

    for locus in draft.loci:
        locus.entries = [each for entry in locus.entries for each in placed(entry)]
