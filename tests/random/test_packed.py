"""Packed tuples read in a kernel as they do in Python."""

import inspect
from typing import Any, NamedTuple

import numpy as np
import pytest

from forebear.random.jit import kernel
from forebear.random.packed import Packed


class Inner(NamedTuple):
    table: Any
    weight: float


class Outer(NamedTuple):
    nothing: None
    is_used: bool
    inner: Inner
    offset: int
    rows: Any


@kernel
def fill(items):
    for n in range(len(items)):
        item = items[n]
        if item.is_used:
            table = item.inner.table
            for k in range(item.rows.size):
                item.rows[k].value = table[k, table.shape[1] - 1] * item.inner.weight + item.offset


@pytest.mark.parametrize("by_reference", [(), (Inner,)])
def test_any_number_of_tuples_is_read_and_written_by_one_compiled_kernel(by_reference):
    def made(count):
        rng, record = np.random.default_rng(count), np.dtype([("mark", "i4"), ("value", "f8")])
        tables = [rng.integers(9, size=(4, 3 + n), dtype=np.int32)[::2, ::2] for n in range(count)]
        return [
            Outer(
                None, n != 1, Inner(table, rng.normal()), -n, np.zeros(2, record).view(np.recarray)
            )
            for n, table in enumerate(tables)
        ]

    before = len(fill.signatures)
    for count in (1, 9):
        fill(Packed(ours := made(count), by_reference))
        inspect.unwrap(fill)(plain := made(count))
        assert [x.rows.value.tolist() for x in ours] == [x.rows.value.tolist() for x in plain]
        assert ours[-1].rows.value.any()
    assert len(fill.signatures) == before + 1
