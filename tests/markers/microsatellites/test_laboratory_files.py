"""Invented genotypes, laid out as laboratories' files are. expected.json has the right readings."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import layouts

from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.ladder import distinct_alleles
from forebear.markers.microsatellites.reading.read import read_genotypes

INPUTS = Path(__file__).parent / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())
REFUSALS = {
    "migrate_no_delimiter.txt": "delimiter between alleles",
    "polyploid_four_columns.csv": "polyploid",
    "unbinned_sizes.csv": "unbinned.*--bin",
}
# Where two readings are near: what the refusal must name, and the options that settle it.
AMBIGUOUS = {"hierfstat_one_digit.txt": ("could be one allele.*--ploidy", {"ploidy": 2})}


def reading(name, **options):
    if "options" in EXPECTED[name]:
        options["ploidy"] = int(EXPECTED[name]["options"][1])
    data = read_genotypes(INPUTS / name, ReadOptions(**options))
    return np.diff(data.edges).tolist(), [distinct_alleles(locus).size for locus in data.alleles]


@pytest.mark.parametrize("name", [name for name in EXPECTED if "refuse" not in EXPECTED[name]])
def test_it_is_read_right(name):
    options = {}
    if name in AMBIGUOUS:
        assert EXPECTED[name]["ambiguous"]
        words, options = AMBIGUOUS[name]
        with pytest.raises(ForebearError, match=words):
            reading(name)
    assert reading(name, **options) == (EXPECTED[name]["populations"], EXPECTED[name]["alleles"])


@pytest.mark.parametrize("name", [name for name in EXPECTED if "refuse" in EXPECTED[name]])
def test_it_is_refused_for_its_own_reason(name):
    with pytest.raises(ForebearError, match=REFUSALS[name]):
        reading(name)


@pytest.mark.parametrize("first_seed", range(0, 300, 100))
def test_a_data_set_reads_the_same_however_it_is_laid_out(tmp_path, first_seed):
    for seed in range(first_seed, first_seed + 100):
        rng = np.random.default_rng(seed)
        alleles, homes = layouts.genotypes(rng)
        (path := tmp_path / f"layout-{seed}").write_bytes(layouts.laid_out(rng, alleles, homes))
        data = read_genotypes(path)
        assert np.nan_to_num(data.alleles).tolist() == alleles.tolist(), path
        assert np.diff(data.edges).tolist() == np.bincount(homes).tolist(), path


@pytest.mark.parametrize(
    ("column", "sign"),
    [(lambda n: 100 + n // 10, "one allele in each population"), (lambda n: 100 + n, "rises")],
)
def test_a_locus_that_looks_like_a_label_is_pointed_out(tmp_path, column, sign):
    rng = np.random.default_rng(1)
    rows = [
        "Pop\n" * (n % 10 == 0)
        + f"i{n}, {column(n)} {120 + 2 * rng.integers(4)} {200 + 2 * rng.integers(4)}"
        for n in range(20)
    ]
    (path := tmp_path / "a.gen").write_text("title\nA\nB\nC\n" + "\n".join(rows))
    assert any(sign in str(warning) for warning in read_genotypes(path).warnings)
    assert not read_genotypes(path, ReadOptions(exclude_loci=["A"])).warnings


@pytest.mark.parametrize(
    "text",
    [
        "Pop,A1,B2\n1,911.0,1214.0\n1,909.0,1212.0\n2,1012.0,1315.0\n",
        'Pop,A1,B2\n1,911,"1,214"\n1,909,"1,212"\n2,"1,012","1,315"\n',
        "Pop,A1,B2\n-,-,-\n1,911,1214\n1,909,1212\n2,1012,1315\n",
        "```csv\nPop,A1,B2\n1,911,1214\n1,909,1212\n2,1012,1315\n```\n",
        'Pop,East,A1,B2\n1,"412,045",9/11,12/14\n1,"412,870",9/9,12/12\n2,"413,099",10/12,13/15\n',
        "Pop,A1,x,B2,x.1\n1,9,11,12,14\n1,9,9,12,12\n2,10,12,13,15\n",
    ],
)
def test_what_spreadsheets_and_scripts_do_to_a_table(tmp_path, text):
    (path := tmp_path / "a.csv").write_text(text)
    data = read_genotypes(path)
    assert data.alleles.tolist() == [[[9, 11], [9, 9], [10, 12]], [[12, 14], [12, 12], [13, 15]]]
    assert data.edges.tolist() == [0, 2, 3]


def test_two_loci_under_one_heading_are_pointed_out(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "id,A,\n" + "".join(f"i{n},{120 + n % 3},201\n" for n in range(8))
    )
    assert any("like two loci" in str(warning) for warning in read_genotypes(path).warnings)


@pytest.mark.parametrize("text", ["{}", "id,pop,A,B\n{}"])
@pytest.mark.parametrize("named_every", [1, 4])
def test_a_table_may_lack_headings_and_name_each_population_once(tmp_path, text, named_every):
    homes = [("Ayr", "Bute")[n // 4] * (n % named_every == 0) for n in range(8)]
    rows = [f"b{n},{home},{120 + 2 * (n % 3)}/124,201/205\n" for n, home in enumerate(homes)]
    (path := tmp_path / "a.csv").write_text(text.format("".join(rows)))
    data = read_genotypes(path, ReadOptions(motif=2))
    assert (data.populations, data.edges.tolist()) == (["Ayr", "Bute"], [0, 4, 8])
    assert data.alleles[:, 1].tolist() == [[122, 124], [201, 205]]
    assert len(data.warnings) == (named_every > 1)
