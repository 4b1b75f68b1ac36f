"""Whatever is added to a file is used, named as left out, or refused. It never just vanishes."""

import re

import numpy as np
import pytest
from support.alignment_files import FASTA, PLAIN, WITH_POPULATIONS
from support.genotype_files import FILES, HAPLOTYPES, MSVAR, OTHER_FILES

from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites import MICROSATELLITES
from forebear.markers.microsatellites.reading.read import _READERS as GENOTYPE_READERS
from forebear.markers.sequences.reading.read import _READERS as SEQUENCE_READERS
from forebear.markers.shared.reading import read_markers

SAMPLES = (
    {f"genotypes, {name}": text for name, text in (FILES | OTHER_FILES).items()}
    | {f"sequences, {name}": text for name, text in (PLAIN | WITH_POPULATIONS).items()}
    | {"msvar": MSVAR, "haplotypes": HAPLOTYPES, "genetree": "1 0 2\n0 1 1\n0 0 3\n"}
)
TABLES = {
    "bare": "n_1 n\nn_2 n\ns_1 s\ns_2 s\n",
    "headed": "id,population\nn_1,n\nn_2,n\ns_1,s\ns_2,s\n",
    "counted": "haplotype,population,count\nn_1,n,3\nn_2,n,1\ns_1,s,2\ns_2,s,4\n",
    "matrix": "haplotype,Ayr,Dee\nn_1,3,0\nn_2,1,0\ns_1,2,5\ns_2,0,4\n",
}
NAME = re.compile(r"\b([ns]_?[123]|[xy]|Oslo|Bergen)\b")


def understood(folder, text, is_table):
    """All that was read and all that was said, or None if the file is refused."""
    (folder / "data.txt").write_text(FASTA if is_table else text)
    (folder / "table").write_text(text)
    options = ReadOptions(population_table=str(folder / "table") if is_table else None)
    try:
        markers = read_markers(folder / "data.txt", options)
    except ForebearError:
        return None
    data = next(iter(markers.values()))
    if MICROSATELLITES in markers:
        held = [np.nan_to_num(data.alleles).tolist(), data.edges.tolist(), data.individuals]
    else:
        held = [(x.bases.tolist(), x.edges.tolist(), x.labels) for x in data.loci]
    return data.format, held, data.populations, data.notes, list(map(str, data.warnings))


def is_data(line):
    """True for a row of alleles, bases or counts, and false for titles, headings and settings."""
    if "(" in line or line.strip() in ("4 12 1", "n s"):  # a tree, and LDhat's and IMa's headers
        return False
    ends_in_values = re.search(r"[0-9]\D+[0-9]+\W*$|[ ,][ns]$", line)
    has_bases = re.search(r"(?i)[ACGTU.]{4}[ACGTU.-]", line)
    return bool(
        has_bases or (ends_in_values and (NAME.search(line) or not re.search("[a-z]{2}", line)))
    )


def with_a_row_more(text):
    """A copy of each row of data, put after it and at the end of the file."""
    lines = text.splitlines(keepends=True)
    for at, line in enumerate(lines):
        if is_data(line):
            copy = NAME.sub("extra", line, count=1)
            yield "".join([*lines[: at + 1], copy, *lines[at + 1 :]])
            yield text + copy


def with_a_column_more(text):
    """Of places, counts or coordinates, at the end of the rows or after their names."""
    for cells in (["Ayr", "Ayr", "Dee"], ["7", "1", "1", "3"], ["51.275", "50.913"]):
        for is_last in (True, False):
            lines = text.splitlines()
            for at, line in enumerate(lines):
                if is_data(line) and (gap := re.search(r"[,;\t ](?=[^,;\t ]*\s*$)", line)):
                    cell = gap[0] + cells[at % len(cells)]
                    name = NAME.search(line)
                    end = len(line) if is_last or not name else name.end()
                    lines[at] = line[:end] + cell + line[end:]
            yield "\n".join([*lines, ""])


def with_a_block_more(text):
    """The file twice over, and its second half twice."""
    lines = NAME.sub(r"extra_\1", text).splitlines(keepends=True)
    for start in (0, len(lines) // 2):
        if any(is_data(line.replace("extra_", "")) for line in lines[start:]):
            yield text + "".join(lines[start:])


def with_another_count(text):
    """Each whole number that stands alone in a row of data, raised by one."""
    start = 0
    for line in text.splitlines(keepends=True):
        for number in re.finditer(r"(?<![\w.-])[0-9]+(?![\w.])", line) if NAME.search(line) else ():
            raised = str(int(number[0]) + 1).zfill(len(number[0]))
            if is_data(line):
                yield text[: start + number.start()] + raised + text[start + number.end() :]
        start += len(line)


def test_every_reader_has_a_sample(tmp_path):
    formats = {understood(tmp_path, text, False)[0] for text in SAMPLES.values()}
    assert formats >= {*GENOTYPE_READERS, *SEQUENCE_READERS}


@pytest.mark.parametrize("name", SAMPLES | TABLES)
def test_nothing_added_to_a_file_goes_unnoticed(tmp_path, name):
    text, is_table = (SAMPLES | TABLES)[name], name in TABLES
    usual = understood(tmp_path, text, is_table)
    changes = with_a_row_more, with_a_column_more, with_a_block_more, with_another_count
    changed = {each for change in changes for each in change(text)} - {text}
    assert usual
    assert len(changed) > 3
    unnoticed = [each for each in sorted(changed) if understood(tmp_path, each, is_table) == usual]
    assert not unnoticed, unnoticed[0]
