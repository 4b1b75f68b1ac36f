"""What every part of a study file shares: closed sets of keys, and numbers that are numbers."""

import threading
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from forebear.errors import suggest

MAIN = "main"  # the usual name of the scenario that is the study's own model and priors
# pydantic builds a class at its first use, and no other thread may use it meanwhile.
VALIDATING = threading.Lock()

Place = tuple[str | int, ...]  # the keys, and positions in lists, that lead to a value


class Problem(ValueError):
    """A broken rule. `at` leads from the value being checked to the key at fault."""

    def __init__(self, message: str, *at: str | int) -> None:
        super().__init__(message)
        self.at: Place = at


# The base of every block of a study file. It is frozen, and refuses unknown keys.
class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if str(key).isdecimal() and given[key] is None:
                    raise Problem("a comma splits this number; write it like 50000 or 50_000", key)
                if key not in cls.model_fields:
                    raise Problem(f"unknown key; {suggest(key, cls.model_fields)}", key)
        return given

    def without(self, *keys: str) -> Self:
        """Returns a copy with these keys at their defaults, so that editing them reruns no job."""
        fields = type(self).model_fields
        return self.model_copy(update={key: fields[key].get_default() for key in keys})


def flag_or_key(name: str) -> str:
    """Names a setting both as an option and as a key, for a message that either user may see."""
    return f"--{name.replace('_', '-')} (in a study, `{name}:`)"


def plain_number(given: Any) -> Any:
    """Passes a value on, but refuses true, false and text with a comma in place of a number."""
    if isinstance(given, bool):
        raise Problem("write a number, not true or false")
    if isinstance(given, str) and "," in given:
        raise Problem(f"write {given!r} with a decimal point and no commas")
    return given


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(plain_number)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Share = Annotated[Number, Field(ge=0, le=1)]
Whole = Annotated[int, BeforeValidator(plain_number)]
Count = Annotated[Whole, Field(ge=1)]
Seed = Annotated[Whole, Field(ge=0, lt=2**63)]
# Labels become file names; parameter names become columns and terms of expressions.
Label = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,59}$")]
_LETTER = "A-Za-zµΑ-ΡΣ-Ωα-ω"
ParameterName = Annotated[str, Field(pattern=f"^[{_LETTER}][{_LETTER}0-9_]{{0,39}}$")]
