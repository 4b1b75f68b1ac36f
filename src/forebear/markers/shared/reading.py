"""Read a data file, whichever kinds of marker it holds."""

from pathlib import Path
from typing import Any

from forebear.data.options import ReadOptions, option
from forebear.data.snp_files import refuse_snp_file
from forebear.data.source import Source
from forebear.errors import ForebearError, suggest
from forebear.markers import KINDS, marker_kind
from forebear.markers.shared.protocol import Markers


def check_options(options: ReadOptions) -> None:
    """Refuses values that no kind of marker could take."""
    if options.format is not None:
        known = [name for kind in KINDS for name in marker_kind(kind).files.formats_read]
        if options.format.lower() not in known:
            cure = suggest(options.format, known)
            raise ForebearError(f"option {option('format')}: no format {options.format!r}; {cure}")
    for name in ("max_missing_locus", "max_missing_individual"):
        if not 0 <= (getattr(options, name) or 0) <= 1:
            raise ForebearError(f"option {option(name)}: give a share from 0 to 1, such as 0.2")
    for name, least in (("subsample", 1), ("subsample_seed", 0), ("sequence_length", 1)):
        if (given := getattr(options, name)) is not None and given < least:
            raise ForebearError(f"option {option(name)}: give a whole number from {least} up")
    pools = options.pool
    if pools not in (None, "all") and not (
        isinstance(pools, dict) and all((*pools, *pools.values()))
    ):
        raise ForebearError(
            f"option {option('pool')}: give all, or each pool's name and populations, as in "
            "north=A+B,south=C+D (in a study, {north: [A, B], south: [C, D]})"
        )


def refuse_other_kinds(source: Source, wanted: str) -> None:
    """Refuses a file that plainly holds another kind of marker than the one a command takes."""
    for files in (marker_kind(kind).files for kind in KINDS if kind != wanted):
        if files.fills(source):
            needed = marker_kind(wanted).files.in_words
            message = f"it holds {files.in_words}, and this needs {needed}"
            raise source.error(None, f"{message}; see forebear stats for those")


def read_markers(path: Path, options: ReadOptions | None = None) -> Markers:
    """Returns the data of each kind that a file or folder holds. There is at least one."""
    options = options or ReadOptions()
    check_options(options)
    refuse_snp_file(path)
    read: dict[str, Any] = {}
    for kind in reversed(KINDS):  # the first kind takes whatever no other has recognised
        if not (found := marker_kind(kind).files.read(path, options, read)):
            continue
        if found.data:
            read[kind] = found.data
        if not found.rest:
            break
        options = found.rest
    return dict(reversed(read.items()))
