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
    """Reads the genotypes from their file, or simulates them if they are a stand-in."""
    if isinstance(source, GenotypeFile):
        return read_genotypes(source.path, source.reading)
    # Imported late, so that a real file need not wait for the simulators to load.
    from forebear.scenarios.stand_in import genotypes

    return genotypes(source)


@contextmanager
def refusing(data: object) -> Iterator[None]:
    """Turns a Problem into an error that names the `data`.

    A study reports a Problem at one of its keys. A command or a job has no key to point to.
    """
    try:
        yield
    except Problem as problem:
        raise ForebearError(f"{data}: {problem}") from None
