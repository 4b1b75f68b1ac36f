import numpy as np
import pytest

from forebear.files import parquet
from forebear.files.atomic import replacing
from forebear.files.tsv import read_tsv, write_tsv

BATCH = {"draw": np.arange(3), "x": np.array([0.5, np.inf, -1])}


def test_parquet_round_trip_with_an_empty_batch(tmp_path):
    empty = {name: values[:0] for name, values in BATCH.items()}
    parquet.write_batches(tmp_path / "t", [BATCH, empty, BATCH], {"seed": 4})
    assert parquet.read_columns(tmp_path / "t")["x"].tolist() == [0.5, np.inf, -1] * 2
    assert parquet.read_about(tmp_path / "t").items() >= {"seed": 4, "format": 1}.items()


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "t"
    path.write_text("old")

    def fail():
        with replacing(path) as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        fail()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    write_tsv(tmp_path / "t", [{"name": "=1+1", "value": -2.0, "note": 'a\t"b"'}])
    assert "'=1+1\t-2\t" in (tmp_path / "t").read_text()
    assert read_tsv(tmp_path / "t") == [{"name": "=1+1", "value": "-2", "note": 'a\t"b"'}]
