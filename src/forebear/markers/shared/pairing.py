"""The populations of real data, matched to a model's samples."""

import re
from collections.abc import Callable
from typing import NamedTuple

from forebear.data.labels import shared_name
from forebear.data.options import some
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.protocol import MarkerData
from forebear.settings.base import Problem


class Pairing(NamedTuple):
    """Which of the data's populations each of a model's samples is."""

    populations: list[str]  # for each of the model's samples
    in_order: bool  # where names did not decide it


def _plain(name: str) -> str:
    """Returns a name's letters and digits, in lower case."""
    return re.sub(r"[\W_]", "", name.casefold())


def _namesakes(sample: str, data: MarkerData) -> list[str]:
    """Returns the populations that a sample's name points to, by the most exact clue to find any.

    The clues are a population's name, its alias, and the name that its individuals share.
    """
    aliases = getattr(data, "aliases", {})
    clues = {
        name: (name, aliases.get(name, name), shared_name(own))
        for name, own in data.labels().items()
    }
    tests: list[Callable[[str], bool]] = [
        lambda clue: clue == sample,
        lambda clue: _plain(clue) == _plain(sample) != "",
        lambda clue: _plain(sample) in map(_plain, re.split(r"[\W_]+|(?<=\D)(?=\d)", clue)),
    ]
    if not _plain(sample):  # a name with no letter or digit can only match exactly
        del tests[1:]
    for test in tests:
        for rank in range(3):
            if found := [name for name, own in clues.items() if test(own[rank])]:
                return found
    return []


def _check_number(model: Coalescent, data: MarkerData) -> None:
    """Refuses a model that has more or fewer samples than the data have populations."""
    names = [sample.name for sample in model.populations]
    if len(names) == len(data.populations):
        return
    cure = "choose among them with populations: [...], or join them with pool:, under data:"
    if len(names) > len(data.populations):
        named = [each.deme for each in model.populations if _namesakes(each.name, data)]
        demes = named if len(named) == len(data.populations) else ["NAME"]
        listed = ", ".join(f"{{deme: {deme}, individuals: 1}}" for deme in demes)
        cure = f"list only the sampled demes, as in samples: [{listed}]"
    raise Problem(
        f"the model has {len(names)} sample(s), but the data have {len(data.populations)} "
        f"population(s): {some(data.populations, 20)}; {cure}",
        "samples",
    )


def match_populations(model: Coalescent, data: MarkerData) -> Pairing:
    """Pairs samples with populations by name, or else in order, unless a name contradicts that."""
    _check_number(model, data)
    names = [sample.name for sample in model.populations]
    if set(names) == set(data.populations):
        return Pairing(names, in_order=False)
    namesakes = [_namesakes(name, data) for name in names]
    sure = [found[0] for found in namesakes if len(found) == 1]
    if set(sure) == set(data.populations):
        return Pairing(sure, in_order=False)
    for name, found, in_order in zip(names, namesakes, data.populations, strict=True):
        if found and in_order not in found:
            raise Problem(
                f"in order, sample {name} would get population {in_order} and not {found[0]}; "
                "give every sample a population's name, or reorder populations: under data:",
                "samples",
            )
    return Pairing(data.populations, in_order=len(names) > 1)
