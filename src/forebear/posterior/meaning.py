"""What a quantity is, in words."""

from dataclasses import dataclass

GENERATIONS, PROBABILITY = "generations", "probability"


@dataclass(frozen=True)
class Meaning:
    """A quantity's label and unit, and what the report should make of it."""

    label: str
    unit: str = ""
    is_of_mutation: bool = False  # and so seldom what a study is about
    is_change_of_size: bool = False  # log10 of one population's present size over an earlier one
