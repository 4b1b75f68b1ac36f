"""Stored tables of numbers, read and written a batch at a time.

Under the metadata key `forebear`, each file holds a JSON object with its `format` version, its
`kind`, and the seed, settings and code that made it.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypedDict, cast

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

from forebear.arrays import Columns
from forebear.cautions import Caution
from forebear.cautions.stored import as_lists, from_lists
from forebear.errors import Damaged, ForebearError
from forebear.files.atomic import replacing
from forebear.files.plain import plain
from forebear.version import version

FORMAT = 1


class Kept(TypedDict):
    """What a pruned table holds for one data set and distance."""

    eligible: int
    stopped: int
    radius: float  # every simulation nearer than this is in the table


class About(TypedDict, total=False):
    """What a stored table says of itself."""

    format: int
    version: str
    kind: str
    code: str
    stand_in: bool
    seed: int
    # Settings and data, kept as a record and never read back.
    setup: object
    analysis: object
    observed: object
    frequencies: object
    # Of simulations.
    draws: list[int]
    simulations: int
    stopped: int
    kept: dict[str, Kept] | None
    # Of posterior samples and chains.
    number: int
    diagnostics: Mapping[str, object]
    warnings: list[str]
    warning_codes: list[str]  # lacking in files of the first releases


def about_warnings(warnings: Iterable[Caution]) -> About:
    """Returns the warnings under the keys that a stored table keeps them in."""
    return cast(About, as_lists(warnings))


def stored_warnings(about: About) -> list[Caution]:
    """Returns the warnings that a stored table keeps."""
    return from_lists(about["warnings"], about.get("warning_codes"))


# pyarrow's own conversions import pandas, which would cost every shard a third of a second.
def _to_arrow(values: NDArray[Any]) -> Any:
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def _to_numpy(array: Any) -> NDArray[Any]:
    dtype = np.int64 if pa.types.is_int64(array.type) else np.float64
    if len(array) == 0:
        return np.empty(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, len(array), offset=8 * array.offset)  # in bytes


def _new_writer(path: Path, arrays: Mapping[str, Any], about: About, compress: bool) -> Any:
    stamped = {**about, "format": FORMAT, "version": version()}
    fields = [pa.field(name, array.type, nullable=False) for name, array in arrays.items()]
    return pq.ParquetWriter(
        path.absolute(),  # pyarrow reads a relative a:b or ~ as an address
        pa.schema(fields, {"forebear": json.dumps(stamped, default=plain)}),
        compression="zstd" if compress else "none",
        use_dictionary=False,
        write_statistics=False,
        write_page_checksum=True,
    )


def write_batches(
    path: Path, batches: Iterable[Columns], about: About, *, compress: bool = True
) -> None:
    """Writes a table of int64 and float64 columns, from at least one batch, which may be empty."""
    with replacing(path) as scratch:
        writer = None
        try:
            for columns in batches:
                arrays = {name: _to_arrow(values) for name, values in columns.items()}
                writer = writer or _new_writer(scratch, arrays, about, compress)
                writer.write_table(pa.Table.from_arrays([*arrays.values()], schema=writer.schema))
        finally:
            if writer:
                writer.close()


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, About]]:
    """Yields the open file and its metadata, and refuses a damaged file or a later format."""
    try:
        with pq.ParquetFile(
            path.absolute(), page_checksum_verification=True, pre_buffer=False
        ) as file:
            about = json.loads((file.schema_arrow.metadata or {})[b"forebear"])
            if about["format"] > FORMAT:
                raise ForebearError(
                    f"{path}: written in format {about['format']} by forebear {about['version']}; "
                    "upgrade forebear to read it"
                )
            yield file, about
    except MemoryError:
        raise
    except (OSError, KeyError, ValueError, pa.ArrowException) as fault:
        if getattr(fault, "errno", None):  # the system's trouble, not the file's
            raise
        raise Damaged(path, fault) from None


def read_about(path: Path) -> About:
    """Returns what a stored table says of itself, without reading its rows."""
    with _opened(path) as (_, about):
        return about


def read_batches(
    path: Path, names: Sequence[str] | None = None, at_least: int = 0
) -> Iterator[Columns]:
    """Yields a stored table in batches: at least one, so that an empty table shows its columns.

    Args:
        path: The table.
        names: The columns to read. By default, all.
        at_least: Small row groups are joined until a batch has this many rows.
    """
    with _opened(path) as (file, _):
        groups, rows = [], 0
        for group in range(file.num_row_groups):
            groups.append(group)
            rows += file.metadata.row_group(group).num_rows
            if rows < at_least and group < file.num_row_groups - 1:
                continue
            table = file.read_row_groups(groups, columns=names, use_threads=False)
            groups, rows = [], 0
            yield {name: _to_numpy(table[name].combine_chunks()) for name in table.column_names}


def concatenate(batches: Iterable[Columns]) -> dict[str, NDArray[Any]]:
    """Joins one or more batches into whole columns."""
    parts = list(batches)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def read_columns(path: Path) -> dict[str, NDArray[Any]]:
    """Returns a whole stored table, by column."""
    return concatenate(read_batches(path))
