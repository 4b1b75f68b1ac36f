"""What a method's table says, in words for the report's answer."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

Rows = Sequence[Mapping[str, str]]
Direction = Literal["decline", "growth", "none"]
# What a choice's table of sensitivity may vary, beside the ways of reading a file.
LOCUS_LEFT_OUT, ASSUMPTION = "any one locus left out", "assumption"


class Statement(NamedTuple):
    """One method's finding, in words."""

    text: str
    direction: Direction | None = None  # of a change of size, if it is about one
    caveat: str = ""  # the likely reason, should it contradict the other methods


def scenario_title(name: str, titles: Mapping[str, str]) -> str:
    """Returns a scenario's title. A group of scenarios has none, and goes by its name."""
    return titles.get(name, name.replace("_", " "))
