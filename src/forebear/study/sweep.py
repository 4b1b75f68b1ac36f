"""A sweep: the study again at every combination of some settings."""

import copy
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from forebear.errors import suggest
from forebear.settings.base import Count, Label, Problem, Section

MOST_POINTS = 2000
# Keys that say too little to stand alone for a setting.
_VAGUE = ("low", "high", "mean", "sd", "log_mean", "log_sd", "count", "analysis", "parameter")


class Sweep(Section):
    """The analyses again, at every combination of some settings."""

    over: dict[str, Annotated[list[Any], Field(min_length=1)]] = {}
    """The values of each setting, under its path, such as `analyses.near.quantile` or
    `model.loci`. Items of a list are counted from 1."""
    replicates: Count = 1
    """Repeats of each combination: new data for a stand-in, and otherwise a new seed."""
    more_replicates: dict[Label, Count] = {}
    """A larger number of repeats for some analyses, such as a cheap one."""
    analyses: list[Label] | None = None
    """The analyses to repeat. By default, all that give a posterior or a fit. A choice of
    scenario, and `moments`, are repeated if they are named here or under `over`, or if there
    is nothing else."""
    reference: Label | None = None
    """An analysis to score the others against, such as an exact posterior."""
    only_for_stand_in: bool = False
    """Skip the sweep when the study is given real data in place of its stand-in."""

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        points = self.most_replicates * math.prod(map(len, self.over.values()))
        if not 2 <= points <= MOST_POINTS:
            raise Problem(
                f"that makes {points:,} runs; a sweep has 2 to {MOST_POINTS:,}, so change "
                "replicates or the values under over"
            )
        return self

    @property
    def most_replicates(self) -> int:
        return max([self.replicates, *self.more_replicates.values()])

    @property
    def varied(self) -> list[str]:
        """The paths of the settings that take more than one value."""
        return [path for path, values in self.over.items() if len(values) > 1]

    def replicates_of(self, analysis: str) -> int:
        return max(self.replicates, self.more_replicates.get(analysis, 0))

    def combinations(self) -> Iterator[dict[str, Any]]:
        """Yields each combination of the values, by their settings' paths."""
        for values in itertools.product(*self.over.values()):
            yield dict(zip(self.over, values, strict=True))


def short_names(paths: Sequence[str]) -> dict[str, str]:
    """Returns each path's shortest end that tells it from the others and means something alone."""

    def end(path: str, parts: int) -> str:
        return ".".join(path.split(".")[-parts:])

    def short(path: str) -> str:
        for parts in range(1, path.count(".") + 1):
            is_alone = sum(end(other, parts) == end(path, parts) for other in paths) == 1
            if is_alone and end(path, parts) not in _VAGUE and not end(path, parts)[0].isdigit():
                return end(path, parts)
        return path

    return {path: short(path) for path in paths}


def with_settings(content: dict[str, Any], settings: dict[str, Any]) -> dict[str, Any]:
    """Returns a copy of a study's content, with the value at each path replaced.

    The copy shares its `sweep` block with the original, since that can be long.
    """
    content = copy.deepcopy(content, {id(content["sweep"]): content["sweep"]})
    for path, value in settings.items():
        if path.partition(".")[0] in ("sweep", "quick"):
            raise Problem("a sweep cannot change this; remove it", "sweep", "over", path)
        block: Any = content
        *parents, last = ["simulations", "count"] if path == "simulations" else path.split(".")
        for key in parents:
            key_or_index = _locate(block, key, path)
            if isinstance(block, dict) and key not in block and key not in ("simulations", "truth"):
                message = f"the study has no {key}; {suggest(key, block)}"
                raise Problem(message, "sweep", "over", path)
            block = block.setdefault(key, {}) if isinstance(block, dict) else block[key_or_index]
        block[_locate(block, last, path)] = value
    return content


def _locate(block: Any, key: str, path: str) -> Any:
    """Returns the key of a mapping, or the index in a list, that one part of a path names."""
    if isinstance(block, dict):
        return key
    if isinstance(block, list) and key.isdecimal() and 1 <= int(key) <= len(block):
        return int(key) - 1
    message = f"there is nothing called {key} there; follow the study's keys"
    raise Problem(message, "sweep", "over", path)
