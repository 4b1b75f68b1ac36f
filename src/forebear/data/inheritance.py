"""How a locus is passed on, which sets how many copies of it a population holds."""

from typing import Literal

Inheritance = Literal["autosomal", "x", "y", "mitochondrial", "haploid"]

# DIYABC's tags, as in `Locus1 <Y>`.
TAGS: dict[str, Inheritance] = {
    "A": "autosomal",
    "X": "x",
    "Y": "y",
    "M": "mitochondrial",
    "H": "haploid",
}
ON_ONE_TREE = ("y", "mitochondrial")


def ploidy_of(inheritance: Inheritance) -> Literal[1, 2]:
    """Returns the most copies of such a locus that an individual carries."""
    return 2 if inheritance in ("autosomal", "x") else 1


def copies_each(inheritance: Inheritance, males_per_female: float) -> float:
    """Returns the effective gene copies for each breeding individual of either sex.

    With a share m of males, they are 8m(1 − m) at an autosomal locus and 9m(1 − m) / (1 + m) on the
    X (Wright 1931, 1933).
    """
    males = males_per_female / (1 + males_per_female)
    return {
        "autosomal": 8 * males * (1 - males),
        "x": 9 * males * (1 - males) / (1 + males),
        "y": males,
        "mitochondrial": 1 - males,
        "haploid": 1.0,
    }[inheritance]
