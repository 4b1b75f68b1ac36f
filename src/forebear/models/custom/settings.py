"""A model that is the user's own Python function, as a study file states it."""

import math
import sys
import traceback
from collections.abc import Callable
from importlib import util
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from forebear.errors import ForebearError, suggest
from forebear.models.interface import Model
from forebear.priors.joint import Parameter
from forebear.settings.base import ParameterName


class Custom(Model):
    """Your own simulator. See [custom models](custom.md)."""

    module = "forebear.models.custom.model"
    usual_shard_size = 200_000

    kind: Literal["custom"]
    code: str
    """A Python file, relative to the study, that defines `simulate(parameters, rng)`."""
    takes: Annotated[list[ParameterName], Field(min_length=1)]
    """The names of its parameters."""
    summaries: Annotated[list[ParameterName], Field(min_length=1)]
    """The names of the statistics that it returns."""
    checksum: str | None = None
    """Filled in from the file, so that editing it simulates again."""

    def parameters(self) -> dict[str, Parameter]:
        return dict.fromkeys(self.takes, Parameter())

    def statistics(self) -> list[str]:
        return list(dict.fromkeys(self.summaries))

    def read_data(self, path: Path) -> dict[str, float]:
        values = self.function("summarise")(path)
        if not all(map(math.isfinite, values)):
            raise ForebearError(
                f"{path}: summarise gave a statistic that is not finite; check the file"
            )
        return dict(zip(self.statistics(), values, strict=True))

    def _blame(self, fault: BaseException, doing: str) -> ForebearError:
        """Returns an error that names the line of the user's file at which a fault arose."""
        frames = traceback.extract_tb(fault.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == self.code]
        line = lines[-1] if lines else getattr(fault, "lineno", None)
        text = " ".join(str(fault).split())
        place = f"{self.code}, line {line}" if line else self.code
        return ForebearError(f"{place}: {type(fault).__name__}: {text} ({doing}); mend the code")

    def function(self, name: str) -> Callable[..., list[float]]:
        """Loads one of the file's functions, made to list its statistics and to fail clearly."""
        spec = util.spec_from_file_location("forebear_custom_model", self.code)
        if spec is None or spec.loader is None:
            raise ForebearError(f"{self.code}: not a Python file; give its name the ending .py")
        module = sys.modules[spec.name] = util.module_from_spec(spec)
        sys.path.append(str(Path(self.code).parent))
        try:
            spec.loader.exec_module(module)
        except Exception as fault:
            raise self._blame(fault, "while loading it") from None
        if not callable(own := getattr(module, name, None)):
            raise ForebearError(f"{self.code}: no function called {name}; define it")
        wanted = self.statistics()

        def checked(subject: Any, *more: Any) -> list[float]:
            try:
                found = own(subject, *more)
            except Exception as fault:
                raise self._blame(fault, f"in {name}, given {subject}") from None
            try:
                return [float(found[key]) for key in wanted]
            except KeyError as fault:
                cure = suggest(fault.args[0], map(str, found))
                raise ForebearError(f"{self.code}: {name} returned no {fault}; {cure}") from None
            except (TypeError, ValueError, IndexError):
                cure = f"return a dict with one number for each of {', '.join(wanted)}"
                raise ForebearError(f"{self.code}: {name} returned {found!r:.60}; {cure}") from None

        return checked
