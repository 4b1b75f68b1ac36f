"""Choosing a part of the data, and saving what was understood."""

import json

import numpy as np
import pytest
from support.genotype_files import FILES
from support.studies import forebear as run_command
from support.studies import succeeds

import forebear
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.study.data import reading_options

THREE = FILES["table"] + "w1,west,0/0,0/0,201/204\nw2,west,120/122,98/98,204/204\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.csv").write_text(THREE)
    return tmp_path / "a.csv"


def read(path, **options):
    return read_genotypes(path, reading_options(options))


@pytest.mark.parametrize(
    ("options", "loci", "members"),
    [
        ({"loci": [3, "Bb"], "populations": ["2-3"]}, "Cc Bb", {"south": "s1 s2", "west": "w1 w2"}),
        ({"exclude_loci": [1], "exclude_populations": ["north", 2]}, "Bb Cc", {"west": "w1 w2"}),
        ({"pool": "all", "exclude_populations": [1]}, "Aa.1 Bb Cc", {"all": "s1 s2 w1 w2"}),
        ({"pool": {"far": ["west", 1]}}, "Aa.1 Bb Cc", {"far": "n1 n2 n3 w1 w2", "south": "s1 s2"}),
        ({"max_missing_locus": 0.2, "pool": "all"}, "Aa.1 Cc", {"all": "n1 n2 n3 s1 s2 w1 w2"}),
        ({"max_missing_individual": 0, "pool": "all"}, "Aa.1 Bb Cc", {"all": "n1 n3 s1 s2 w2"}),
    ],
)
def test_what_is_chosen(path, options, loci, members):
    whole, data = read(path), read(path, **options)
    assert data.loci == loci.split()
    assert {
        k: " ".join(data.individuals[n] for n in own) for k, own in data.members().items()
    } == members
    rows = [whole.loci.index(name) for name in data.loci]
    columns = [whole.individuals.index(name) for name in data.individuals]
    np.testing.assert_array_equal(data.alleles, whole.alleles[rows][:, columns])


def test_a_subsample_follows_its_seed_and_favours_nobody(path):
    drawn = [read(path, subsample=1, subsample_seed=seed).individuals[0] for seed in range(90)]
    assert drawn[1] == read(path, subsample=1).individuals[0]
    assert all(abs(drawn.count(name) - 30) < 4 * np.sqrt(20) for name in ("n1", "n2", "n3"))
    assert "south (2), west (2)" in str(read(path, subsample=3).warnings[0])


def test_a_population_is_still_chosen_by_its_last_individual(tmp_path):
    (tmp_path / "a.gen").write_text(FILES["genepop"])
    assert read(tmp_path / "a.gen").populations == ["n", "s"]
    assert read(tmp_path / "a.gen", populations=["s2", "n"]).populations == ["s", "n"]


@pytest.mark.parametrize("name", ["saved.gen", "saved.csv"])
def test_what_was_understood_is_saved_but_never_over_a_file(path, name):
    saved, options = path.with_name(name), ("--pool", "far=north+west", "--exclude-loci", "2")
    first = json.loads(succeeds("stats", path, "--json", "--write", saved, *options).stdout)
    assert forebear.stats(saved)["populations"] == first["populations"]
    assert "exists already" in run_command("stats", path, "--write", path).stderr
    assert path.read_text() == THREE
