"""The forms that a study's data can take, other than a file."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from forebear.study.base import Number, ParameterName, Problem, Section, Seed


class StandIn(Section):
    """Data simulated in place of real ones. Every table and figure says so."""

    parameters: dict[ParameterName, Number]
    """The true values. Parameters that the priors fix may be left out."""
    seed: Seed
    """Its own seed, so that --seed changes the analysis and not the data."""


class Data(Section):
    """Give one of `file`, `statistics` and `stand_in`. A bare path means `file`."""

    file: str | None = None
    """A path, relative to the study file."""
    statistics: dict[str, Number] | None = None
    """Observed statistics, typed in."""
    stand_in: StandIn | None = None
    """Simulated data."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.file) + bool(self.statistics) + bool(self.stand_in) != 1:
            raise Problem("give one of file, statistics and stand_in")
        return self


def _path_is_a_file(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


DataSettings = Annotated[Data, BeforeValidator(_path_is_a_file, json_schema_input_type=str | Data)]
