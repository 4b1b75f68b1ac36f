"""The templates of `forebear init`. Each is a demography, filled in with a kind's defaults."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from forebear.starting.templates import one_population, other_models, several_populations
from forebear.starting.templates.filling import Filled, Filling


class Template(NamedTuple):
    """The function that builds a study, and the data that it can take."""

    build: Callable[[Filling], Filled]
    demes: Sequence[str]  # of its example, and so the fewest that it takes; none without markers
    scenarios: int = 1  # how many it simulates
    rarefy: int | None = None  # the individuals of each population that it simulates, if not all
    # Whether it takes markers whose priors follow their diversity, as those of sequences do; and
    # markers that suit its own ranges, as microsatellites do.
    takes_scaled: bool = True
    takes_unscaled: bool = True


_ONE, _TWO = ["population"], ["first", "second"]
TEMPLATES = {
    "ylinked": Template(other_models.ylinked, []),
    "custom": Template(other_models.custom, []),
    "size-change": Template(one_population.size_change, _ONE, 2),
    "recovery": Template(
        one_population.recovery, _ONE, 2, one_population.RAREFIED, takes_scaled=False
    ),
    "decline": Template(one_population.decline, _ONE),
    "divergence": Template(several_populations.divergence, _TWO, 2),
    "colonisation": Template(
        several_populations.colonisation, ["source", "colony"], takes_scaled=False
    ),
    "temporal": Template(one_population.temporal, ["earlier", "later"], 2, takes_scaled=False),
    "admixture": Template(several_populations.admixture, [*_TWO, "mixed"], 3, takes_scaled=False),
    "migration": Template(several_populations.migration, _TWO),
    "isolation-with-migration": Template(several_populations.isolation_with_migration, _TWO),
    "recombination": Template(one_population.recombination, _ONE, takes_unscaled=False),
}
