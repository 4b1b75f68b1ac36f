"""Formats, dialects, options and refusals, on small files."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal
from support.genotype_files import ALLELES, FILES, HAPLOTYPES, LOCI, MSVAR

from forebear.data.options import ReadOptions
from forebear.markers.microsatellites.describe import describe
from forebear.markers.microsatellites.reading.read import read_genotypes

NAN = np.nan


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_genotypes(path, ReadOptions(**options))

    return read


SAVED = {
    "clean": lambda text: text,
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: "\ufeff" + text.replace("\n", "\r\n"),
    "blank rows": lambda text: text.replace("\n", "\n\n"),
    "trailing tabs": lambda text: text.replace("\n", "\t\t\n"),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_genotypes(read, name, saved):
    data = read(SAVED[saved](FILES[name]))
    assert data.format == name.split()[0]
    assert_array_equal(data.alleles, ALLELES)
    assert (list(data.edges), list(data.motifs)) == ([0, 3, 5], [2, 4, 3])
    assert data.loci in (LOCI, ["locus1", "locus2", "locus3"])
    assert not data.warnings


@pytest.mark.parametrize("name", ["genalex", "table"])
def test_workbooks(read, tmp_path, name):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("cats")
    for line in FILES[name].splitlines():
        sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")])
    book.save(tmp_path / "book")
    raw = (tmp_path / "book").read_bytes()
    assert_array_equal(read(raw).alleles, ALLELES)


TWO = [[[12, 14], [12, 12]], [[20, 21], [NAN, NAN]]]


@pytest.mark.parametrize(
    "text",
    [
        "\nA\nB\n  pOp \nx, 1214 2021\nx, 1212 0000\n",
        "t\nA, B\nPOP\n, 012014 2021\n, 012012 0\n",
        "t\nA B\nPop north\nx, 1214\n 2021\ny, 1212\n 0000\n",
        "t <NM=1.0NF>\nA <A>\nS <M>\nB <A>\nPOP\nx, 1214 <[AC]> 2021\ny, 1212 <[]> 0000\n",
        "A\nB\nPop\nx, 1214 2021\ny, 1212 0000\n",
        "1 2 21 2\nA\nB\n1 1214 2021\n1 1212 0\n",
        "A B\n-1 10\nx 1 0 12 14 20 21\ny 1 0 12 12 -9 -9\n",
        "\t\tA\tB\nx\t1\t12\t20\nx\t1\t14\t21\ny\t1\t12\t-9\ny\t1\t12\t-9\n",
        "id,pop,A,B\nx,p,12,20\nx,p,14,21\ny,p,12,\ny,p,12,\n",
        "My cats, 2020\n\nid;sex;A;;B;\nx;f;12;14;20;21\ny;m;12;12;;\n",
        '"A","A.1","B","B.1"\n"1",12,14,20,21\n"2",12,12,NA,NA\n',
        "id,A,B\nx,12 14,20 - 21\ny,12-12,-9 -9\n",
        "# typed in May\nA_2,A_1,B_2,B_1\n1.2E+01,14,20,21\n12,12.0,0,0\n",
        "ID Pop A B\nx 1 12 14 20 21\ny 1 12 12 -9 -9\n",
        "id,A,B\nx,012014,020021\ny,012012,000000\n",
        'id,A,B\nx,"12,14",20|21\ny,12 12,?\n',
        "id\tpop\tA\t\tB\nx\tp\t12\t14\t20\t21\ny\tp\t12\t12\t0\t0\n",
    ],
)
def test_dialects(read, text):
    data = read(text)
    assert data.loci == ["A", "B"]
    assert_array_equal(data.alleles, TWO)


@pytest.mark.parametrize("end", ['"two\nlines, closed"', '"open', '\n\n"A note, in\ntwo lines\n'])
def test_a_quote_that_swallows_no_row_does_no_harm(read, end):
    assert_array_equal(read(f"id,A,B,notes\nx,12/14,20/21,\ny,12/12,0/0,{end}").alleles, TWO)


def test_repeated_names_and_untyped_individuals_keep_their_places(read):
    data = read("t\nA\nB\nPop\na, 0000 0000\nx, 1214 0000\nPop\nx, 1200 0000\n")
    assert (data.populations, data.individuals) == (["x", "x_2"], ["a", "x", "x"])
    assert_array_equal(data.alleles[0], [[NAN, NAN], [12, 14], [12, NAN]])
    assert [locus["genes"] for locus in describe(data)["loci"]] == [3, 0]
    assert len(data.warnings) == 4


def test_spellings_of_one_population(read):
    data = read("pop,A\nR\u00edo,12\nRi\u0301o,13\nR\u00cdO,14\n")
    assert list(data.edges) == [0, 2, 3]
    assert "nearly the same name" in str(data.warnings[0])
    assert read("pop,A\nRío,12\n".encode("cp1252")).populations == ["Río"]


def test_structure_with_a_locus_name_lacking(read):
    assert "may hold alleles" in str(read(FILES["structure"].replace(" Cc", "")).warnings[0])


def test_mixed_ploidy(read):
    data = read("t\nX <X>\nY <Y>\nPop\nf, 120122 000\nm, 124 201\n")
    assert_array_equal(data.alleles, [[[120, 122], [124, NAN]], [[NAN, NAN], [201, NAN]]])
    assert list(data.ploidy) == [2, 1]


@pytest.mark.parametrize("text", [HAPLOTYPES, HAPLOTYPES.replace(",", ";").replace(".", ",")])
def test_y_haplotypes(read, text):
    data = read(text)
    assert data.loci == ["DYS19", "DYS385a", "DYS385b", "DYS458"]
    assert list(data.edges) == [0, 4, 7]
    expected = [[14, 11, 14, 17.2], [15, 14, 14, 16], [14, 11, 13.2, NAN]]
    assert_array_equal(data.alleles[:, [0, 3, 4], 0].T, expected)
    assert [group["haplotypes"] for group in describe(data)["populations"]] == [2, 2]


def test_dys385_in_two_columns_and_dys389(read):
    text = "DYS385a DYS385b DYS389I DYS389II\n14 11 13 29\n12 13 14 31\n"
    assert read(text).alleles[:, 0, 0].tolist() == [11, 14, 13, 29]
    assert read(text, subtract_dys389=True).alleles[3, :, 0].tolist() == [16, 17]


def test_msvar_counts_genes_and_has_no_haplotypes(read):
    report = describe(read(MSVAR))
    assert [(locus["genes"], locus["alleles"]) for locus in report["loci"]] == [(10, 3), (8, 2)]
    assert report["populations"][0]["haplotypes"] is None


def test_arlequin_haplotype_list(read):
    data = read(
        "[Profile]\nDataType=MICROSAT\nGenotypicData=0\nMissingData='N'\n[Data]\n"
        'HaplList={\nh1 12 20\nh2 13 N\n}\nSampleName="a"\nSampleSize=3\nSampleData={\nh2 2\nh1 1}'
    )
    assert_array_equal(data.alleles[..., 0], [[13, 13, 12], [NAN, NAN, 20]])


def test_too_short_a_repeat_unit_is_pointed_out(read):
    text = "A\n" + "".join(f"{size}/{size}\n" for size in range(100, 124, 2)) + "103/104\n"
    assert "longer repeat unit" in str(read(text, motif="gcd").warnings[0])
    assert not any("longer" in str(warning) for warning in read(text).warnings)


def test_off_ladder_alleles_stay_distinct_and_unrounded(read):
    data = read("A\n101/103\n105/106\n", motif=2)
    assert data.repeats().ravel().tolist() == [50, 51, 52, 52.5]
    assert "A (106)" in str(data.warnings[0])
    assert list(read("A\n100/108\n116/116\n", motif="gcd").motifs) == [8]


def test_ranks_have_no_size_statistics_unless_asked(read):
    text = "t\nA\nPop\na, 0102\na, 0101\nPop\nb, 0303\nb, 0203\n"
    assert describe(read(text))["rho_st"] is None
    assert describe(read(text, sizes=True))["rho_st"] > 0


def test_options_override_guesses(read):
    data = read(FILES["table"], loci=["Cc", "Bb"], populations=["south"], motif={"Cc": 1})
    assert_array_equal(data.alleles, ALLELES[[2, 1], 3:])
    assert list(data.motifs) == [1, 4]
    assert np.isnan(read(FILES["genepop"], missing=120).alleles[0, 1]).all()
    assert read(FILES["table"], population_column="none").populations == ["all"]
    assert read(HAPLOTYPES, count_column="none", ignore_columns=[3]).alleles.shape == (2, 4, 1)
    assert read("a 12 13\nb 14 15\n", ploidy=1, leading_columns=1).alleles.shape == (2, 2, 1)
    twice = FILES["genetix"].replace("south", "north")
    assert read(twice).populations == ["north"]
    assert read(twice, merge_populations=False).populations == ["north", "north_2"]
