"""The forms that a study's data can take."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from forebear.data.options import FOR_SEQUENCES, OTHER_FILES, ReadOptions
from forebear.settings.base import Count, Number, ParameterName, Problem, Section, Seed
from forebear.settings.faults import from_options


class StandIn(Section):
    """Data simulated in place of real ones. Every table and figure says so."""

    parameters: dict[ParameterName, Number]
    """The true values. Parameters that the priors fix may be left out."""
    seed: Seed
    """Its own seed, so that --seed changes the analysis and not the data."""


def _option_field(name: str) -> Any:
    """Returns the field for a reading option, whose description points to the manual."""
    page = "[Sequences](sequences.md)" if name in FOR_SEQUENCES else "[Genotypes](genotypes.md)"
    return Field(None, description=f"{page}: `--{name.replace('_', '-')}`.")


# The options for data files are declared once, beside the readers.
_READING: dict[str, Any] = {x.name: (x.type, _option_field(x.name)) for x in fields(ReadOptions)}
_Reading: Any = create_model("_Reading", __base__=Section, **_READING)


class SequenceFile(_Reading):
    """An alignment, or a folder with one for each locus, and how to read it."""

    file: str
    """A path, relative to the study file."""

    def reading(self, folder: Path) -> ReadOptions:
        """Returns its options for reading, with the other files found from `folder`."""
        return _options(self, folder)


def _options(given: Any, folder: Path) -> ReadOptions:
    values = {name: getattr(given, name) for name in _READING}
    values |= {name: str(folder / values[name]) for name in OTHER_FILES if values[name]}
    return ReadOptions(**values)


def _path_is_a_file(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


_SequenceSettings = Annotated[
    SequenceFile, BeforeValidator(_path_is_a_file, json_schema_input_type=str | SequenceFile)
]


class Data(_Reading):
    """Give one of `file`, `statistics` and `stand_in`. A bare path means `file`."""

    file: str | None = None
    """A path, relative to the study file."""
    sequences: _SequenceSettings | None = None
    """[Sequences](sequences.md#with-microsatellites) from the populations of `file`."""
    statistics: dict[str, Number] | None = None
    """Observed statistics, typed in."""
    stand_in: StandIn | None = None
    """Simulated data."""
    rarefy: Annotated[Count, Field(ge=2)] | None = None
    """[Rarefy](statistics.md#rarefying-large-samples): ABC simulates this many individuals from
    each population, and compares them with means over subsamples of the data of that size."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.file) + bool(self.statistics) + bool(self.stand_in) != 1:
            raise Problem("give one of file, statistics and stand_in")
        unused = sorted(self.model_fields_set & {*_READING, "rarefy", "sequences"})
        if unused and not self.file:
            raise Problem("this applies only to a genotype file; remove it", unused[0])
        return self

    @property
    def reading(self) -> ReadOptions:
        """The options for reading the file, with other files as the study names them."""
        return self.reading_in(Path())

    def reading_in(self, folder: Path) -> ReadOptions:
        """Returns the options for reading the file, with other files found from `folder`."""
        return _options(self, folder)


DataSettings = Annotated[Data, BeforeValidator(_path_is_a_file, json_schema_input_type=str | Data)]


def reading_options(given: dict[str, Any]) -> ReadOptions:
    """Returns the options that a caller's keywords give, checked as a study's would be."""
    given = {key: os.fspath(x) if isinstance(x, os.PathLike) else x for key, x in given.items()}
    return ReadOptions(**from_options(_Reading, given).model_dump())
