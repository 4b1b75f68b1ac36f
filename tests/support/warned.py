"""Warnings as tests look at them."""

from forebear.cautions import Caution, Code
from forebear.cautions.stored import in_cells


def text_of(warnings):
    return "\n".join(map(str, warnings))


def codes_of(warnings):
    return [each.code for each in warnings]


def cells(*codes):
    """The columns of a table's row that has warnings with these codes, and any words."""
    return in_cells({"warnings": [Caution(Code(code), "something is amiss") for code in codes]})
