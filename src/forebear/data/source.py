"""A file's text as every reader is given it, and the notes and warnings that it gathers."""

import math
import re
import sys
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import Path

from forebear.cautions import Caution, Code
from forebear.data.options import ReadOptions, option, some
from forebear.errors import ForebearError
from forebear.files.delimited import MISSING, Row, split_rows

MOST_INDIVIDUALS = 10**6
MOST_GENOTYPES = 10**7
MOST_CELLS = 10**7
ONE_POPULATION = "all"
LARGEST_ALLELE = 9999
# PCR products are longer than this, so smaller numbers are usually counts of repeats.
SHORTEST_FRAGMENT = 60
_HEAD_LINES, _FEWEST_HEAD_LINES, _HEAD_CHARACTERS = 300, 60, 200_000
_NUMBER = re.compile(r"'?\+?([0-9]{1,9}(?:[.,][0-9]{1,20}(?:[eE]\+0?[0-3])?)?)")
_UNTYPED = re.compile(r"'?(?:[-−](?:1|9{1,3})(?:[.,]0+)?|0+(?:[.,]0+)?|\?+|\*+|-+)")
_DATA_LIKE = re.compile(r"([\s,;/.]+[0-9]{2,6}){3,}$|[ACGT]{10}")

Genotype = tuple[float, ...]  # an individual's alleles at one locus, NaN where untyped


@dataclass
class Source:
    """One file or sheet being read: its text, the user's options, and what to tell the user.

    A `line` given to any method is a line number, counted from 1, for the message of a refusal.
    """

    path: Path
    text: str
    options: ReadOptions
    notes: list[str] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    sheet: str | None = None
    _alleles: dict[str, float | None] = field(default_factory=dict)
    _genotypes: dict[tuple[str, ...], Genotype] = field(default_factory=dict)

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The numbered lines that hold anything, without a spreadsheet's padding."""
        trimmed = (line.rstrip(" \t,;").strip() for line in self.text.split("\n"))
        return [(number, line) for number, line in enumerate(trimmed, 1) if line]

    @cached_property
    def words(self) -> list[Row]:
        """The same lines split into words, for formats in which no cell is empty."""
        return self.split_lines(r'[^\s,;"]+')

    @cached_property
    def first_words(self) -> list[Row]:
        """The words of the first lines, which are enough to recognise a format by."""
        return self.split_lines(r'[^\s,;"]+', self.head.count("\n") + 1)

    def split_lines(self, word: str, last: int | None = None) -> list[Row]:
        """Returns each line's matches of the pattern `word`, up to the line numbered `last`."""
        # Interned, since a large file is a few hundred different words, millions of times over.
        lines = takewhile(lambda each: last is None or each[0] <= last, self.lines)
        split = ((n, list(map(sys.intern, re.findall(word, line)))) for n, line in lines)
        return [Row(number, words) for number, words in split if words]

    @cached_property
    def head(self) -> str:
        """The first few hundred lines that hold anything, or fewer if they are very long."""
        end = 0
        for count, found in enumerate(re.finditer(r"^.*[^\s,;].*", self.text, re.MULTILINE)):
            end = found.end()
            if count >= _HEAD_LINES or (count > _FEWEST_HEAD_LINES and end > _HEAD_CHARACTERS):
                break
        return self.text[:end]

    def first_rows(self, delimiter: str) -> list[Row]:
        """Returns the first rows in cells, without comments, for trying out a delimiter."""
        rows = split_rows(self.head, delimiter, self.path, trial=True)
        return [row for row in rows if not self._is_comment(row.cells)]

    def rows(self, delimiter: str) -> list[Row]:
        """Returns every row in cells, without comments."""
        rows = split_rows(self.text, delimiter, self.path)
        return [row for row in rows if not self._is_comment(row.cells)]

    def _is_comment(self, cells: list[str]) -> bool:
        """True if the row starts with `# ` and does not end in a genotype, as a name's would."""
        last = cells[-1].rpartition("/")[2]
        return cells[0].startswith("# ") and (len(cells) == 1 or self.value(last) is None)

    @cached_property
    def _missing(self) -> frozenset[str]:
        given = self.options.missing
        codes = [] if given is None else given if isinstance(given, list) else [given]
        return MISSING | {_plain_code(str(code)) for code in codes}

    def is_missing(self, text: str) -> bool:
        """True if the text is a code for untyped: a usual one, or one given to --missing."""
        return _plain_code(text) in self._missing or bool(_UNTYPED.fullmatch(text))

    def value(self, text: str) -> float | None:
        """Returns the text as a number, NaN if it means untyped, or None if it is neither."""
        if text not in self._alleles:
            number = _NUMBER.fullmatch(text)
            size = round(float(number[1].replace(",", ".")), 5) if number else None
            self._alleles[text] = math.nan if self.is_missing(text) else size
        return self._alleles[text]

    def allele(self, text: str, line: int, locus: str) -> float:
        """Returns the text as an allele, or NaN if it means untyped. Refuses anything else."""
        value = self.value(text)
        too_fine = value is not None and abs(value - round(value, 2)) > 0 and not self.options.bin
        if too_fine and SHORTEST_FRAGMENT <= (value or 0) <= LARGEST_ALLELE:
            cure = f"correct it, or if sizes are unbinned, use {option('bin')}"
            raise self.error(line, f"{text!r} is not an allele of {locus}; {cure}")
        if value is None or value > LARGEST_ALLELE or too_fine:
            raise self.error(
                line,
                f"{text[:40]!r} is not an allele of {locus}; correct it, or if it means "
                f"untyped, give it to {option('missing')}",
            )
        return value

    def genotype(self, texts: Iterable[str], line: int, locus: str) -> Genotype:
        """Parses one individual's alleles at a locus.

        Equal genotypes are one object, which keeps a large file small in memory.
        """
        if (key := tuple(texts)) not in self._genotypes:
            self._genotypes[key] = tuple(self.allele(text, line, locus) for text in key)
        return self._genotypes[key]

    def count(self, text: str, line: int, what: str) -> int:
        """Parses a whole number, or refuses it. `what` says in words what it should be."""
        number = re.fullmatch(r"'?([0-9]{1,7})([.,]0{1,2})?", text)
        if not number or int(number[1]) > MOST_INDIVIDUALS:
            raise self.error(
                line,
                f"{text[:40]!r} should be {what}; give a whole number up to {MOST_INDIVIDUALS}",
            )
        return int(number[1])

    def check_width(self, line: int, found: int, expected: int, what: str = "genotypes") -> None:
        """Refuses a row with too few or too many entries."""
        if found == expected:
            return
        is_short = found < expected
        cure = (
            "give every locus an entry, untyped ones too" if is_short else "remove the extra ones"
        )
        message = f"{found} {what} where {expected} are expected; {cure}, or correct the header"
        raise self.error(line, message)

    def check_announced(self, line: int, announced: int, found: int, what: str) -> None:
        """Refuses a file that holds more or fewer of something than its header says."""
        if announced != found:
            raise self.error(
                line,
                f"{announced} {what} are announced but {found} follow; correct the number, "
                "or restore what is lost",
            )

    def check_populations(self, announced: int, found: int) -> None:
        """Warns if the file holds more or fewer populations than its header says."""
        if announced != found:
            self.warn(
                Code.HEADER_DISAGREES,
                f"the header announces {announced} populations but the file holds {found}, "
                "which were read",
                "check that it is whole",
            )

    def check_size(self, line: int | None, individuals: int, loci: int) -> None:
        """Refuses counts that would make the data too large to hold in memory."""
        if individuals > MOST_INDIVIDUALS or individuals * loci > MOST_GENOTYPES:
            raise self.error(
                line, f"{individuals:,} individuals at {loci} loci are too many; check the counts"
            )

    def refuse_totals(self, line: int, *labels: str) -> None:
        """Refuses a row labelled as a total or a mean.

        It is for formats that are typed in spreadsheets. Elsewhere Sum is a name like any other.
        """
        if {label.lower() for label in labels} & {"total", "sum", "mean", "average"}:
            raise self.error(line, "this looks like a row of totals; remove or rename it")

    def report_zeros(self, texts: Iterable[str], code: str) -> None:
        """Warns if zeros were read as untyped, in a file whose own code for that is `code`."""
        if self.options.missing is None and any(text and not text.strip("0") for text in texts):
            self.warn(
                Code.LAYOUT_GUESSED,
                f"zeros were read as untyped, although the file's code for that is {code}",
                "confirm with --missing 0, or if 0 is an allele, add 1 to every allele",
            )

    def report_comments(self, marks: str | tuple[str, ...], used: Container[int] = ()) -> None:
        """Tells the user of the lines that were skipped because they start with a mark.

        `used` has the numbers of lines that were read in spite of their mark.
        """
        skipped = [(n, x) for n, x in self.lines if x.startswith(marks) and n not in used]
        if data_like := [str(n) for n, line in skipped if _DATA_LIKE.search(line)]:
            message = f"line(s) {some(data_like)} look like data, but were skipped as comments"
            self.warn(Code.LEFT_OUT, message, "remove their first character if they are data")
        elif skipped:
            self.notes.append(f"line(s) {some([str(n) for n, _ in skipped])} are comments")

    def warn(self, code: Code, message: str, cure: str = "") -> None:
        self.warnings.append(Caution(code, message, cure))

    def error(self, line: int | None, message: str) -> ForebearError:
        """Returns a refusal that names the file, and any sheet and line."""
        sheet = f", sheet {self.sheet!r} (--sheet)" if self.sheet else ""
        return ForebearError(f"{self.path}{sheet}{f', line {line}' if line else ''}: {message}")


def _plain_code(text: str) -> str:
    return text.lstrip("0") if text.isdecimal() else text.lower()


def is_whole(text: str) -> bool:
    """True if the text is ASCII digits and nothing else."""
    return text.isascii() and text.isdecimal()


def index_of(labels: dict[str, int], label: str) -> int:
    """Returns the label's number in order of first appearance, adding it to `labels` if new."""
    return labels.setdefault(label, len(labels))


def joined_alleles(parts: Sequence[Sequence[Genotype]]) -> list[Genotype]:
    """Joins each individual's alleles from several columns or rows into one genotype."""
    known: dict[tuple[Genotype, ...], Genotype] = {}  # so that equal genotypes are one object
    return [known.get(k) or known.setdefault(k, sum(k, ())) for k in zip(*parts, strict=True)]
