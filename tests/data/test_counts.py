import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.studies import COUNTS

from forebear.data.counts import read_counts
from forebear.errors import ForebearError


def read(folder, content):
    path = folder / "counts.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_counts(path)


@pytest.mark.parametrize(
    "content",
    [
        COUNTS.encode("utf-16"),
        COUNTS.encode("utf-8-sig"),
        ("Générations observées\n\n" + COUNTS).encode("cp1252"),
        COUNTS.replace("\n", "\r\n").replace(",", ";").replace("22", "22,0"),
        COUNTS.replace(",", "\t").replace("\n", "\t\t\n\t\n"),
        COUNTS.replace(",\n", ",NA\n").replace(",", "   "),
        COUNTS.replace("F,MR,Mr", '"Females", Males original ,males_mutant'),
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    clean = read(tmp_path, COUNTS)
    assert (clean["F_1"], clean["MR_4"], clean["Mr_4"], clean["new_mutants_4"]) == (22, 37, 17, 2)
    assert read(tmp_path, content) == clean


def test_missing_generations_and_cells_have_no_entry(tmp_path):
    counts = read(tmp_path, "n,F,MR,Mr\n1,5,,3\n2,,,\n4,1,0,2\n")
    assert counts == {"F_1": 5, "Mr_1": 3, "F_4": 1, "MR_4": 0, "Mr_4": 2}


@given(st.integers(0, len(COUNTS)), st.integers(0, 9), st.binary(max_size=6))
def test_damage_gives_counts_or_a_clear_error(tmp_path_factory, at, cut, noise):
    raw = COUNTS.encode()
    with contextlib.suppress(ForebearError):
        counts = read(tmp_path_factory.getbasetemp(), raw[:at] + noise + raw[at + cut :])
        assert all(count >= 0 and count.is_integer() for count in counts.values())
