"""What `forebear stats` reports of a file, whichever kinds of marker it holds."""

from collections.abc import Sequence
from typing import Any

from forebear.markers import marker_kind
from forebear.markers.shared.protocol import Markers


def describe(markers: Markers, summaries: Sequence[str] = ()) -> dict[str, Any]:
    """Returns the first kind's description, with each other kind's under a key of its own.

    `summaries` names more statistics to give. The first kind refuses any that no kind knows.
    """
    first, *others = map(marker_kind, markers)
    beside, only_theirs = {}, set[str]()
    for kind in others:
        known = [x for x in summaries if x in (*kind.known_statistics, *kind.statistic_sets)]
        beside[kind.files.key_beside_others] = kind.files.describe(markers[kind.name], known)
        only_theirs |= set(kind.known_statistics) - set(first.known_statistics)
    own = [name for name in summaries if name not in only_theirs]
    return first.files.describe(markers[first.name], own) | beside
