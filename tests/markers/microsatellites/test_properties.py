"""Any data survive writing and reading; any damage gives a result or a message."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from support.genotype_files import FILES, HAPLOTYPES, MSVAR

from forebear.cautions.stored import in_words
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.describe import describe
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.markers.microsatellites.write import write_csv, write_genepop

PLAIN_NAMES = ["north", "=1+1", "<script>", "[bold]", "Río Claro", "7", "-9", "NA", "a.b", "# 1"]
SAMPLES = FILES | {"msvar": MSVAR, "table of haplotypes": HAPLOTYPES}
SCRAPS = ["", "\n", " ", "\t", ",", ";", '"', "0", "-9", "9" * 12, "Pop\n", "x", ".", "}", "²", "/"]


@st.composite
def data_sets(draw, sizes, names):
    populations = draw(st.lists(st.sampled_from(names), min_size=1, max_size=3, unique=True))
    edges = np.cumsum([0, *(draw(st.integers(1, 3)) for _ in populations)])
    ploidy = np.array(draw(st.lists(st.integers(1, 2), min_size=1, max_size=4)))
    shape = (ploidy.size, int(edges[-1]), int(ploidy.max()))
    alleles = draw(arrays(float, shape, elements=sizes | st.just(np.nan)))
    # Ploidy shows only in a whole genotype.
    alleles[:, draw(st.integers(0, edges[-1] - 1))] = draw(
        arrays(float, shape[::2], elements=sizes)
    )
    alleles[ploidy == 1, :, 1:] = np.nan
    return replace(Genotypes.from_repeats(alleles, edges, populations), ploidy=ploidy)


def assert_same(read, written):
    assert_array_equal(read.alleles, written.alleles)
    assert_array_equal(read.ploidy, written.ploidy)
    assert_array_equal(read.edges, written.edges)
    assert (read.loci, read.populations) == (written.loci, written.populations)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("genotypes") / "data"


@given(data_sets(st.integers(1, 999), PLAIN_NAMES), st.sampled_from(["", "Pop", "a, b\nc", "1 2"]))
def test_genepop_round_trip(path, data, title):
    write_genepop(data, path, title)
    read = read_genotypes(path)
    assert_same(read, data)
    assert_array_equal(read.repeats(), data.repeats())
    assert read.individuals == data.individuals


@settings(max_examples=200)
@given(
    data_sets(
        st.integers(1, 9999) | st.integers(10, 400).map(lambda tenths: tenths / 10),
        [*PLAIN_NAMES, 'a,"b";c', "Pop"],
    )
)
def test_csv_round_trip(path, data):
    write_csv(data, path)
    # Unless it is asked for by name, a population called NA is taken for a missing label.
    read = read_genotypes(path, ReadOptions(populations=data.populations))
    assert_same(read, data)
    assert read.individuals == data.individuals
    assert ",=" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [0, 1000, 13.2])
def test_genepop_refuses_what_it_cannot_hold(tmp_path, size):
    with pytest.raises(ForebearError, match=f"locus1 has {size}"):
        write_genepop(Genotypes.from_repeats([[[size]]], [0, 1], ["a"]), tmp_path / "out", "")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", SAMPLES)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 400), st.sampled_from([0, 1, 2, 7, 30, 400]), st.sampled_from(SCRAPS)
        ),
        min_size=1,
        max_size=3,
    ),
    st.booleans(),
)
def test_damage_gives_a_result_or_a_message(path, name, edits, named):
    text = SAMPLES[name]
    for place, length, scrap in edits:
        start = place % (len(text) + 1)
        text = text[:start] + scrap + text[start + length :]
    assume(text != SAMPLES[name])
    path.write_text(text, encoding="utf-8")
    try:
        data = read_genotypes(path, ReadOptions(format=name.split()[0] if named else None))
        outcome = json.dumps(in_words(describe(data)), allow_nan=False)
    except ForebearError as fault:
        outcome = str(fault)
    assert outcome.startswith(('{"format"', str(path)))
