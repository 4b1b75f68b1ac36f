"""Genotypes written as one run of digits, such as 0409 or 120124."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from forebear.cautions import Code
from forebear.data.options import option, some
from forebear.data.source import Genotype, Source, is_whole
from forebear.markers.microsatellites.formats.draft import DraftIndividual

_UNTYPED = (math.nan, math.nan)


class PackedRow(NamedTuple):
    """An individual whose genotypes are still as written, with one code for each locus."""

    line: int
    name: str
    population: int
    codes: list[str]


def split_code(source: Source, code: str, digits: int, line: int, locus: str) -> Genotype:
    """Parses a code into two alleles of so many digits each. Leading zeros may be left out."""
    if source.is_missing(code):
        return _UNTYPED
    if not is_whole(code) or len(code) > 2 * digits:
        raise source.error(
            line,
            f"{code[:40]!r} at {locus} is not two alleles of {digits} digits; correct it, "
            f"or write {'0' * 2 * digits} if it is untyped",
        )
    code = code.zfill(2 * digits)
    return source.genotype((code[:digits], code[digits:]), line, locus)


def _first_lines(records: Sequence[PackedRow], column: int) -> dict[str, int]:
    """Returns each code at a locus, with the first line that has it."""
    lines: dict[str, int] = {}
    for record in records:
        lines.setdefault(record.codes[column], record.line)
    return lines


def _widths(
    source: Source, records: Sequence[PackedRow], column: int, locus: str
) -> dict[int, int]:
    """Returns each length of typed code at a locus, with the first line that has it."""
    widths: dict[int, int] = {}
    for code, line in _first_lines(records, column).items():
        if source.is_missing(code):
            continue
        if not is_whole(code) or len(code) > 6:
            raise source.error(
                line,
                f"{code[:40]!r} at {locus} is not a genotype; write 2 or 3 digits an allele, "
                "with zeros if it is untyped",
            )
        widths.setdefault(len(code), line)
    return widths


def unpack(
    source: Source,
    loci: Sequence[str],
    records: Sequence[PackedRow],
    digits: int | None = None,
    sex_linked: Collection[int] = (),
) -> list[DraftIndividual]:
    """Parses every individual's codes into genotypes.

    Args:
        source: The file, with its options.
        loci: The names of the loci.
        records: The individuals.
        digits: The digits of an allele, if the file states them. Otherwise each locus's codes show
            its digits and its ploidy.
        sex_linked: The positions of the loci at which a male may have one allele.
    """
    for record in records:
        source.check_width(record.line, len(record.codes), len(loci))
    widths = [_widths(source, records, column, locus) for column, locus in enumerate(loci)]
    columns, padded, unsure = [], [], []
    for column, (locus, seen) in enumerate(zip(loci, widths, strict=True)):
        widest = max(seen, default=0)
        allele_digits = digits or (3 if widest > 4 else 2)
        haploid = widest <= (digits or (2 if source.options.ploidy == 2 else 3))
        male_digits = allele_digits if column in sex_linked else 0
        short = [width for width in seen if width < 2 * allele_digits and width != male_digits]
        if not digits and not haploid and short:
            if min(short) < 2 * allele_digits - 1:
                raise source.error(
                    seen[min(short)],
                    f"{locus} has {min(short)} digits here but {widest} on line {seen[widest]}; "
                    "write all its genotypes with the same number, leading zeros included",
                )
            padded.append(locus)
        if haploid and widest == 3:
            unsure.append(locus)
        columns.append(
            {
                code: source.genotype([code], line, locus)
                if haploid or len(code) == male_digits
                else split_code(source, code, allele_digits, line, locus)
                for code, line in _first_lines(records, column).items()
            }
        )
    if padded and unsure:
        raise source.error(
            None,
            f"leading zeros are lost, so the 3 digits of {some(unsure)} could be one allele or "
            f"two; restore the zeros, or set {option('ploidy')} to 2",
        )
    if padded:
        source.warn(
            Code.LAYOUT_GUESSED, f"genotypes one digit short got a leading zero at {some(padded)}"
        )
    return [
        DraftIndividual(line, name, population, list(map(dict.__getitem__, columns, codes)))
        for line, name, population, codes in records
    ]
