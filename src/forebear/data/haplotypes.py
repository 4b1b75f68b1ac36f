"""Whether a file lists each distinct haplotype once, without the number of its carriers.

GenBank and most papers publish data so. Taken as a sample, such a list has far too many rare
variants and no common one, which is just what growth gives. No statistic can tell the two apart,
so where nothing repeats and either the names or a constant size make that unlikely, the user must
say which it is.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from forebear.cautions import Code
from forebear.data.source import Source

_NAME = re.compile(
    r"(?i)(^|[\W_])(h|ht|hp|hap|haplo|haplotype)[\W_]*[0-9]+[a-z]?($|[\W_]+[^\W\d_])|haplotype"
)
_NUMBERED = re.compile(r"(?i)(?:h|ht|hp|hap|haplo)[\W_]*([0-9]+)[\W_]")
_NEARLY_ALL = 0.8  # trimming a list of haplotypes to a common length makes a few of them equal
_UNLIKELY = 0.05
_FEWEST = 4


def chance_of_no_repeat(sequences: int, theta: float) -> float:
    """Returns the chance that all the sequences differ, at a constant size (Ewens 1972).

    It is the product of θ / (θ + i) for i from 1 to n − 1, where θ is that of the whole locus.
    """
    return float(np.prod(theta / (theta + np.arange(1, sequences))))


def are_named_like_haplotypes(names: Sequence[str]) -> bool:
    """True if most of the names are such as H1, Hap_2 or `... haplotype 3 ...`."""
    # In H1_14 the H may be a herd, but then other names would start with H1 too.
    numbers = {found[1] for each in names if (found := _NUMBERED.match(each))}
    named = {each for each in names if _NAME.search(each)}
    return len(numbers) == len(set(names)) or 2 * len(named) > len(set(names))


def report_uncounted(
    source: Source, names: Sequence[str], samples: Sequence[NDArray[Any]], chance: float = 1
) -> None:
    """Warns if the file seems to list each haplotype once, without the number of its carriers.

    Args:
        source: The file, which gets the warning.
        names: What the rows are called, or described as.
        samples: For each population, an array with a row for each haplotype listed.
        chance: The probability of no repeat within any population, if a model gives one.
    """
    stated = source.options.haplotypes
    if stated is False:
        return
    count = sum(map(len, samples))
    named = are_named_like_haplotypes(names)
    if not (stated or (count >= _FEWEST and (named or chance < _UNLIKELY))):
        return
    distinct = sum(len({row.tobytes() for row in each}) for each in samples)
    if stated:
        why = "as --haplotypes says"
    elif named and distinct >= _NEARLY_ALL * count:
        why = f"since they are named like haplotypes and {distinct} of the {count} differ"
    elif distinct == count and chance < _UNLIKELY:
        why = f"since none of the {count} repeats (at a constant size the chance is {chance:.1g})"
    else:
        return
    source.warn(
        Code.HAPLOTYPES_WITHOUT_COUNTS,
        f"each distinct haplotype seems to be listed once, {why}; without the number of "
        "individuals that carry each, diversity is too high, and the data look like growth",
        "give the counts in a column headed count (for sequences, in --population-table), or if "
        "every individual sampled is here, say so with --no-haplotypes",
    )
