"""Files beyond the limits are refused before they use much time or memory."""

import io
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest

# One process reads every file, because starting it takes longer than most refusals.
READER = """
import resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from pathlib import Path
from forebear.errors import ForebearError
from forebear.markers.microsatellites.reading.read import read_genotypes
for path in Path(sys.argv[1]).iterdir():
    start = time.process_time()
    try:
        outcome = read_genotypes(path).format
    except (ForebearError, MemoryError) as fault:
        outcome = repr(fault)
    print(path.name, time.process_time() - start, outcome, sep="\\t")
"""
MANY = 4000  # as many loci and individuals are too many genotypes, yet make a small file
HEADINGS = ",".join(f"L{number}x" for number in range(MANY))


def text(*parts):
    """Each part is a string and the number of times that it is written."""
    return lambda path: path.write_text("".join(part * times for part, times in parts))


def sparse(path):
    with path.open("wb") as file:
        file.truncate(201 * 2**20)


def workbook(*parts):
    def write(path):
        plain = io.BytesIO()
        openpyxl.Workbook().save(plain)
        with (
            zipfile.ZipFile(plain) as old,
            zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
        ):
            for name in old.namelist():
                head, found, tail = old.read(name).partition(b"</sheetData>")
                with new.open(name, "w") as file:
                    file.write(head)
                    for part, times in parts if found else ():
                        file.writelines([part] * times)
                    file.write(found + tail)

    return write


CASES = {
    "bytes": (sparse, "larger than 200 MB"),
    "lines": (text(("t\nA\nPop\n", 1), ("a, 1214\n", 10**6 + 1)), "1,000,000 lines"),
    "empty lines": (text(("A\n12\n", 1), ("\r", 3 * 10**6)), "1,000,000 lines"),
    "one line": (text(("12 ", 10**6)), "characters on one line"),
    "cells": (text(("1 " * 10**4 + "\n", 1001)), "10,000,000 cells"),
    "short rows": (
        text((f"id,{HEADINGS}\n", 1), ("a" + ",12" * MANY + "\n", 1), ("a,12\n", MANY)),
        "10,000,000 cells",
    ),
    "counts": (text(("DYS19,n\n", 1), ("14,900000\n", 2)), "too many"),
    "genalex": (
        text((f"{MANY},{MANY},1,{MANY}\nt\nInd,Pop,{HEADINGS}\n", 1), ("a,p,12\n", MANY)),
        "too many",
    ),
    "arlequin": (
        text(
            ("[Profile]\nHaplList={\nh", 1),
            (" 12", MANY),
            ("\n}\nSampleData={\n", 1),
            ("h 1\n", MANY),
            ("}\n", 1),
        ),
        "too many",
    ),
    "pairs": (text(("t\nA\n", 1), ("Pop\na, 1214\n", 5000)), "5000 populations cannot be used"),
    "migrate": (text(("1 1 .\n1000000 p\nx 12.14\n", 1)), "1000000 individuals are announced"),
    "msvar count": (text(("1\n2\n99999999999999 1\n0 1\n", 1)), "whole number up to"),
    "msvar alleles": (text(("1\n1000000\n1 1\n0 1\n", 1)), "is lacking"),
    "msvar genes": (text(("20\n", 1), ("1\n1000000\n0\n", 20)), "too many"),
    "zip bomb": (workbook((b" " * 2**20, 201)), "too large once unpacked"),
    "tag bomb": (
        workbook((b"<row>", 1), (b"<c/>" * 10**6, 10), (b"</row>", 1)),
        "too large once unpacked",
    ),
    "far row": (workbook((b'<row r="2000000000"><c><v>1</v></c></row>', 1)), "is too large"),
    "far columns": (workbook((b'<row><c r="XFD1"><v>1</v></c></row>', 1000)), "is too large"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oversize")
    for name, (write, _) in CASES.items():
        write(folder / name)
    done = subprocess.run(
        [sys.executable, "-c", READER, folder],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves address space
    )
    lines = (line.split("\t") for line in done.stdout.splitlines())
    return {name: (float(seconds), outcome) for name, seconds, outcome in lines}


@pytest.mark.parametrize("name", CASES)
def test_an_oversize_file_is_refused_quickly(outcomes, name):
    seconds, outcome = outcomes[name]
    assert CASES[name][1] in outcome
    assert seconds < 10
