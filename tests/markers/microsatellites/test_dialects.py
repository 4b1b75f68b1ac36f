"""What each format's own program allows beyond the usual layout."""

import datetime

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.reading.read import read_genotypes

TWO = [[[12, 14], [12, 12]], [[20, 21], [np.nan, np.nan]]]


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "data").write_text(text)
        return read_genotypes(tmp_path / "data", ReadOptions(**options))

    return read


def arlequin(profile, data, name='"p"'):
    return (
        f"[Profile]\nDataType=MICROSAT\nGenotypicData=1\n{profile}\n[Data]\n[[Samples]]\n"
        f"SampleName={name}\nSampleSize= 2\nSampleData= {{\n\n{data}\n}}\n"
    )


def genalex(headings, first="12,14,20,21", second="12,12,0,0"):
    return f"2,2,1,2\nCats,,,p\nInd,Pop,{headings}\nx,p,{first}\ny,p,{second}\n"


ARLEQUIN = "x 1 12 20\n14 21\ny 1 12 ?\n12 ?"
STRUCTURE = "x 1 12 14 20 21\ny 1 12 12 -9 -9\n"
DIALECTS = {
    "arlequin tabs": arlequin(
        "LocusSeparator=TAB\nMissingData='~'", ARLEQUIN.replace(" ", "\t").replace("?", "~")
    ),
    "arlequin dots": arlequin("LocusSeparator='.'", "x 1 12.20\n14.21\ny 1 12.?\n12.?"),
    "arlequin wide code": arlequin("MissingData='N'", ARLEQUIN.replace("?", "NN")),
    "fstat long names": "1 2 21 2\nEst locus 1\nB\n1 1214 2021\n1 1212 0\n",
    "genalex from R": genalex("A,X,B,X.1"),
    "genalex from pandas": genalex("A,Unnamed: 3,B,Unnamed: 5"),
    "genalex numbered loci": genalex("101,,102,"),
    "genepop name alone": "t\nA\nB\nPop\nx,\n 1214 2021\ny,\n1212 0000\n",
    "genepop odd title": "[Profile] of cats\nA\nB\nPop\nx, 1214 2021\ny, 1212 0000\n",
    "genetix odd names": (
        "2\n1\n7\n2 012 014\n8\n2 020 021\n1\n2\n"
        "x 200412   012014 020021\n           012012 000000\n"
    ),
    "migrate lone alleles": "1 2 . t\n2 p\nx         12.14 20.21\ny         12 ?\n",
    "migrate run on": "1 2 . t\n2 p\nfish 1    12.14\n 20.21\nfish 2    12.12\n?.?\n",
    "migrate tight header": "1 2. t\n2 p\nx 12.14 20.21\ny 12.12 ?.?\n",
    "migrate full names": "a 1 2 / t\n2 p\nabcdefghij12/14 20/21\nabcdefghik12/12 ?/?\n",
    "structure phases": "A B\nx 1 12 14 20 21\n0.5 1.0\ny 1 12 12 -9 -9\n1 1\n",
    "structure two rows and phases": (
        "A B\n-1 2.5\nx 1 12 20\nx 1 14 21\n0.5 0.5\ny 1 12 -9\ny 1 12 -9\n0.5 1.0\n"
    ),
}


@pytest.mark.parametrize("name", DIALECTS)
def test_dialects(read, name):
    data = read(DIALECTS[name])
    assert data.format == name.split()[0]
    assert_array_equal(data.alleles, TWO)
    assert not data.warnings


def test_arlequin_without_separators(read):
    data = read(arlequin("LocusSeparator=NONE", "x 1 13\n24\ny 1 1?\n1?"))
    assert data.alleles[:, 0].tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("name", ["'Bay #1'", '"Bay #1"', "Bay 1 # north"])
def test_arlequin_names_are_whole(read, name):
    assert read(arlequin("", ARLEQUIN, name)).populations[0].replace("#", "") == "Bay 1"


@pytest.mark.parametrize(
    ("above", "loci"), [("-1 5.5", ["locus1", "locus2"]), ("7 8\n-1 5", ["7", "8"])]
)
def test_map_distances_name_no_locus(read, above, loci):
    assert read(f"{above}\n{STRUCTURE}").loci == loci


def test_map_distances_without_labels_are_no_individual(read):
    found = read("-1 5 7 9\n12 20 31 33\n13 21 30 33\n12 22 31 35\n", leading_columns=0)
    assert found.alleles[0, :, 0].tolist() == [12, 13, 12]
    assert any("map distances" in note for note in found.notes)


def test_genalex_columns(read):
    assert_array_equal(read(genalex("Af,Ar,Bf,Br"), ploidy=2).alleles, TWO)
    assert read(genalex("Af,Ar,Bf,Br"), ploidy=1).loci == ["Af", "Ar"]
    assert read(genalex("L1,L2,,X,Y", "12,20,,3,4", "13,21,,5,6")).loci == ["L1", "L2"]
    regions = "1,3,2,2,1,1,3\nt,,,p,q,,R\nPop,Region,A,\np,R,12,14\np,R,13,13\nq,R,13,15\n"
    assert read(regions).populations == ["p", "q"]


@pytest.mark.parametrize(("line", "units"), [("2", [2, 2]), ("2,4", [2, 4])])
def test_migrate_units(read, line, units):
    assert list(read(f"1 2 . t\n#@M {line}\n1 p\nx 120.124 200.204\n").motifs) == units


@pytest.mark.parametrize(
    "text", ["1\n2\n1 2\n0 3\n2nd try\n", "1\n2 1 2 0 3\n", "1\n2\n1 2\n-1 2\n"]
)
def test_msvar_is_a_stream_of_numbers(read, text):
    data = read(text)
    assert (data.alleles.ravel().tolist(), data.warnings) == ([0, 3, 3], [])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (arlequin("", ARLEQUIN.replace("?", "0")), "zeros were read as untyped"),
        ("A B\n" + STRUCTURE.replace("21", "0"), "zeros were read as untyped"),
        ("A B\n-9 21\n" + STRUCTURE, "line 2 seems to name recessive alleles"),
        ("1 1 14 3\nA\n1 1214\n", "line 3 has allele 214"),
        ("1\n2\n1 2\n0 3\n1\n5\n0\n", "loci from line 5 on were left out"),
    ],
)
def test_doubts_are_reported(read, text, warning):
    assert warning in str(read(text).warnings[0])


@pytest.mark.parametrize("cell", [datetime.datetime(2020, 11, 14), datetime.time(11, 14)])
def test_a_date_or_time_in_a_workbook_is_no_allele(tmp_path, cell):
    book = openpyxl.Workbook()
    for row in [("id", "DYS385"), ("a", "13-15"), ("b", cell), ("c", "14-14")]:
        book.active.append(row)
    book.save(tmp_path / "book")
    with pytest.raises(ForebearError, match=r"line 3: .* is not an allele of DYS385"):
        read_genotypes(tmp_path / "book")
