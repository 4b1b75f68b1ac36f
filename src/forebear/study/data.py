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


_PAGES = ("[Genotypes](genotypes.md)", "[Sequences](sequences.md)")
# The options for data files are declared once, beside the readers.
_READING: dict[str, Any] = {
    each.name: (
        each.type,
        Field(
            None,
            description=f"{_PAGES[each.name in FOR_SEQUENCES]}: `--{each.name.replace('_', '-')}`.",
        ),
    )
    for each in fields(ReadOptions)
}
_Reading: Any = create_model("_Reading", __base__=Section, **_READING)


class SequenceFile(_Reading):
    """An alignment, or a folder with one for each locus, and how to read it."""

    file: str
    """A path, relative to the study file."""

    def reading(self, folder: Path) -> ReadOptions:
        return _options(self, folder)


def _options(given: Any, folder: Path) -> ReadOptions:
    values = {name: getattr(given, name) for name in _READING}
    paths: dict[str, Any] = {
        name: str(folder / values[name]) for name in OTHER_FILES if values[name]
    }
    return ReadOptions(**values | paths)


def _path_is_a_file(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


class Data(_Reading):
    """Give one of `file`, `statistics` and `stand_in`. A bare path means `file`."""

    file: str | None = None
    """A path, relative to the study file."""
    sequences: (
        Annotated[
            SequenceFile,
            BeforeValidator(_path_is_a_file, json_schema_input_type=str | SequenceFile),
        ]
        | None
    ) = None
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
        if not self.file and (
            unused := sorted(self.model_fields_set & {*_READING, "rarefy", "sequences"})
        ):
            raise Problem("this applies only to a genotype file; remove it", unused[0])
        return self

    @property
    def reading(self) -> ReadOptions:
        return self.reading_in(Path())

    def reading_in(self, folder: Path) -> ReadOptions:
        """With the other files that it names found from that folder."""
        return _options(self, folder)


DataSettings = Annotated[Data, BeforeValidator(_path_is_a_file, json_schema_input_type=str | Data)]


def reading_options(given: dict[str, Any]) -> ReadOptions:
    """From a caller's keywords, checked as a study's would be."""
    given = {key: os.fspath(x) if isinstance(x, os.PathLike) else x for key, x in given.items()}
    return ReadOptions(**from_options(_Reading, given).model_dump())
