"""What the labels of a population's individuals say of its name."""

import re
from collections.abc import Sequence
from itertools import takewhile


def shared_start(texts: Sequence[str]) -> str:
    """Returns the longest text that all of these start with."""
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in alike)


def shared_name(labels: Sequence[str]) -> str:
    """Returns what labels share, as `island` from `island_1` and `island_2`; or else nothing."""
    if len(set(labels)) < 2:
        return ""
    stems = {re.sub(r"[\s_.:#-]*[0-9]+[a-z]?$", "", label) for label in labels}
    if len(stems) > 1:  # up to the last separator that they all have
        stems = {re.sub(r"[\s_.:#-]*[^\s_.:#-]*$", "", shared_start(labels))}
    (stem,) = stems
    return stem if any(letter.isalpha() for letter in stem) else ""
