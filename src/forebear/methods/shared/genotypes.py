"""Individuals' genotypes, as a job gets them."""

from collections.abc import Iterator
from contextlib import contextmanager

from forebear.data.stored import GenotypeFile
from forebear.errors import ForebearError
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.reading.read import read_genotypes
from forebear.methods.shared.planning import GenotypeSource
from forebear.settings.base import Problem


class Unfit(Problem):
    """A fault of the data that shows only once the work is under way."""


def load_genotypes(source: GenotypeSource) -> Genotypes:
    if isinstance(source, GenotypeFile):
        return read_genotypes(source.path, source.reading)
    from forebear.scenarios.stand_in import (
        genotypes,
    )  # a real file need not wait for the simulators

    return genotypes(source)


@contextmanager
def refusing(data: object) -> Iterator[None]:
    """What a study would refuse at one of its keys, a command or a job refuses of its data."""
    try:
        yield
    except Problem as problem:
        raise ForebearError(f"{data}: {problem}") from None
