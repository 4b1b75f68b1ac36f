"""Kinds of genetic marker. Each has a folder, and a line in this list.

`shared/protocol.py` says what a folder must hold. Nothing else names a kind, but for the methods
that have code of their own for it.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from forebear.markers.shared.protocol import MarkerKind

# Where a study has several, the first sets its samples. Files are offered to the last first.
KINDS = (
    "microsatellites",
    "sequences",
)


@cache
def marker_kind(name: str) -> "MarkerKind":
    """The kind in the folder of this name. Loaded on demand, so a job imports only its own."""
    return import_module(f"{__name__}.{name}.settings").KIND
