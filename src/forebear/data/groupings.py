"""Which of a file's columns of labels holds the populations.

A heading such as `population` settles it. Otherwise a column is taken only if it divides the
individuals plausibly and no other column could be meant; where one could, the file is refused.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from forebear.data.headings import role, role_name
from forebear.data.options import NO_COLUMN, option, some
from forebear.errors import ForebearError
from forebear.files.delimited import MISSING

_FEWEST_TO_JUDGE = 10  # individuals; fewer may well be in groups of one or two
_LEAST_MEAN_SIZE = 3  # individuals in a group
_NEARLY_ALL = 0.8
# Sexes, stages of life, places in a pedigree, and tissues.
_NOT_A_PLACE = re.compile(
    r"(?i)[fmwu♀♂]|((fe)?male|unknown|juvenile|(sub)?adult|larvae?|seedling|offspring|mother|father|"
    r"parent|dam|sire|fin( ?clip)?|muscle|blood|scat|fa?eces|hair|tissue|liver|skin|feather|swab|"
    r"bone|scale|ear|tail|leaf)s?"
)
_FRACTION = re.compile(r"[-−]?[0-9]+[.,][0-9]{2,}°?\s?[NSEW]?")
_POPULATION_WORD = re.compile(r"(?i).*(pop|strat|deme).*")
_PLACE_WORD = re.compile(r"(?i).*(site|local|locat|colony|collection|herd).*")


class Labels(NamedTuple):
    """A column of labels, with a cell for each individual."""

    name: str  # as an option would name it
    heading: str
    cells: Sequence[str]

    @property
    def sizes(self) -> Counter[str]:
        """The number of individuals under each label."""
        return Counter(cell for cell in self.cells if cell)

    @property
    def has_population_heading(self) -> bool:
        """True if the heading suggests populations, as `pop`, `site` and `group` do."""
        return role_name(self.heading) == "population_column"

    @property
    def is_headed_population(self) -> bool:
        """True if the heading says so outright, where `site` or `group` only suggest it."""
        return self.has_population_heading and bool(_POPULATION_WORD.fullmatch(self.heading))

    @property
    def is_filled(self) -> bool:
        """True if nearly every row has a label, or each group is named once, on its first row."""
        sizes, rows = self.sizes, len(self.cells)
        is_named_once = bool(self.cells[0]) and len(sizes) == sizes.total() <= rows / 3
        known = sum(size for label, size in sizes.items() if label.lower() not in MISSING)
        return is_named_once or known >= _NEARLY_ALL * rows

    def mean_size_is_under(self, least: float) -> bool:
        """True if the groups average fewer individuals than this, and there are enough to judge."""
        rows = len(self.cells)
        return rows >= _FEWEST_TO_JUDGE and rows < least * len(self.sizes)

    @property
    def names_no_places(self) -> bool:
        """True if the labels are sexes, tissues and the like."""
        labels = {label.lower() for label in self.sizes} - MISSING
        return len(labels) > 1 and all(map(_NOT_A_PLACE.fullmatch, labels))

    @property
    def could_be_populations(self) -> bool:
        """False for names, coordinates, sexes, tissues, and columns that are mostly empty."""
        are_coordinates = any(map(_FRACTION.fullmatch, self.sizes))
        is_other = self.names_no_places or are_coordinates or self.mean_size_is_under(2)
        return self.is_filled and not is_other

    def counts_no_carriers(self, populations: Sequence[str]) -> bool:
        """True if this seeming column of counts holds row numbers, or its populations' sizes.

        `populations` has the population of each row.
        """
        rows, sizes = len(self.cells), Counter(populations)
        are_serial = list(self.cells) == [str(n + 1) for n in range(rows)]
        are_sizes = list(self.cells) == [str(sizes[each]) for each in populations]
        return rows > _FEWEST_TO_JUDGE // 2 and (are_serial or (are_sizes and len(sizes) < rows))

    def joins_groups_of(self, other: "Labels") -> bool:
        """True if each of the other's groups lies within one of these, as sites do in regions."""
        pairs = {pair for pair in zip(other.cells, self.cells, strict=True) if all(pair)}
        return len(pairs) == len({theirs for theirs, _ in pairs})

    def __str__(self) -> str:
        sizes = [f"{size} in {label:.30}" for label, size in self.sizes.items()]
        return f"{self.name} ({len(sizes)} groups: {some(sizes, 5)})"


def _rivals(best: Labels, others: Sequence[Labels]) -> list[Labels]:
    """Returns the other columns that the user could as well mean."""
    varied = [each for each in others if len(each.sizes) > 1]
    if best.is_headed_population:
        return []
    if not best.has_population_heading:
        return [x for x in varied if not (x.joins_groups_of(best) and best.joins_groups_of(x))]
    if _PLACE_WORD.fullmatch(best.heading):
        varied = [each for each in varied if each.has_population_heading]
    return [each for each in varied if not each.joins_groups_of(best)]


def choose_grouping(
    candidates: Sequence[Labels],
    error: Callable[[str], ForebearError],
    also_possible: Sequence[Labels] = (),
    rows_are_individuals: bool = True,
) -> Labels | None:
    """Returns the column of populations, or None if there is none. Refuses a doubtful choice.

    Args:
        candidates: The columns that may be taken.
        error: Makes the refusal from its message.
        also_possible: Columns too doubtful to take by themselves, though they can be rivals.
        rows_are_individuals: False if rows are not individuals one for one, so that groups of few
            rows are no cause for doubt.
    """
    headed = [each for each in candidates if each.has_population_heading]
    headed = [each for each in headed if each.is_headed_population or not each.names_no_places]
    # The likeliest heading comes first, but a constant column under a vague heading comes last.
    headed.sort(key=lambda x: (not x.is_headed_population and len(x.sizes) < 2, role(x.heading)))
    unheaded = [each for each in candidates if each not in headed and each.could_be_populations]
    unheaded.sort(key=lambda each: len(each.sizes) < 2)  # a constant one names a lone population
    if not (ordered := headed + unheaded):
        return None
    best, *others = ordered
    others = [each for each in (*others, *also_possible) if each.could_be_populations]
    cure = f"choose with {option('population_column')}, or set that to {NO_COLUMN}"
    if len(best.sizes) > 1 and (rivals := _rivals(best, others)):
        listed = " or ".join(map(str, [best, *rivals[:4]]))
        raise error(f"the populations could be in column {listed}; {cure}")
    least = 2 if best.has_population_heading else _LEAST_MEAN_SIZE
    if rows_are_individuals and best.mean_size_is_under(least) and not best.is_headed_population:
        raise error(f"column {best} makes populations too small to be likely; {cure}")
    return best


def named_with_sizes(column: Labels) -> str:
    """Names a column that was left out, with its groups' sizes if it could hold populations."""
    is_divided = 1 < len(column.sizes) <= len(column.cells) / _LEAST_MEAN_SIZE
    return str(column) if is_divided and column.could_be_populations else column.name
