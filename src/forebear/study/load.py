"""From a study file to a study that is ready to run. All validation happens here, once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from forebear.study.analyses import MAIN
from forebear.study.base import Place, Problem
from forebear.study.checks import check_study
from forebear.study.counts import read_counts
from forebear.study.document import Document, first_fault, read_document
from forebear.study.schema import FORMAT, StudyFile
from forebear.study.setup import AnyModel, Setup
from forebear.study.study import Study

SCALES = ("quick", "full")


@dataclass(frozen=True)
class Overrides:
    """What the command line changes in a study."""

    scale: str = "full"
    seed: int | None = None
    simulations: int | None = None
    data: Path | None = None


@contextmanager
def _blaming(document: Document, content: Any, *within: Place, at: Place = ()) -> Iterator[None]:
    try:
        yield
    except ValidationError as failure:
        place, message = first_fault(failure, content)
        raise document.error((*at, *place), message, *within) from None
    except Problem as problem:
        raise document.error((*at, *problem.at), str(problem), *within) from None


def merge(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: merge(base.get(key), value) for key, value in changes.items()}


def _spelt_out(content: Any) -> Any:
    """`simulations: N` in its long form, so that merging it keeps the other settings."""
    if isinstance(content, dict) and not isinstance(content.get("simulations", {}), dict):
        return content | {"simulations": {"count": content["simulations"]}}
    return content


def _validated(document: Document, overrides: Overrides) -> StudyFile:
    content = _spelt_out(document.content)
    if isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise document.error(("format",), "this study is for a later forebear; upgrade to run it")
    if overrides.seed is not None:
        content = content | {"seed": overrides.seed}
    with _blaming(document, document.content):
        file = StudyFile.model_validate(content)
    quick = merge(content, _spelt_out(file.quick))
    with _blaming(document, quick, ("quick",)):  # checked at either scale, to fail early
        quick_file = StudyFile.model_validate(quick)
    file = quick_file if overrides.scale == "quick" else file
    if overrides.simulations is not None:
        simulations = file.simulations.model_copy(update={"count": overrides.simulations})
        file = file.model_copy(update={"simulations": simulations})
    return file


def _setups(document: Document, file: StudyFile) -> dict[str, Setup]:
    setups = {MAIN: Setup(model=file.model, priors=file.priors, constraints=file.constraints)}
    for name, scenario in file.scenarios.items():
        block = ("scenarios", name)
        settings = file.model.model_dump(exclude_unset=True) | scenario.model
        with _blaming(document, settings, at=(*block, "model")):
            model: Any = TypeAdapter(AnyModel).validate_python(settings)
        inherited = {key: prior for key, prior in file.priors.items() if key in model.parameters()}
        constraints = file.constraints if scenario.constraints is None else scenario.constraints
        with _blaming(document, {}, at=block):
            priors = inherited | scenario.priors
            setups[name] = Setup(model=model, priors=priors, constraints=constraints)
    return setups


def _folder_name(path: Path) -> str:
    """Snakemake reads braces as wildcards, and a leading dot or dash hides or is an option."""
    return re.sub(r"^[.\s-]|[{}\\\x00-\x1f]|\s$", "_", path.stem)


def load_study(path: Path, overrides: Overrides | None = None) -> Study:
    overrides = overrides or Overrides()
    document = read_document(path)
    file = _validated(document, overrides)
    setups = _setups(document, file)
    data = path.parent / file.data if file.data else None
    if overrides.data:
        if data and data.resolve() != overrides.data.resolve():
            # These describe the study's own data, and would mislabel anyone else's.
            file = file.model_copy(update={"truth": {}, "published": None})
        data = overrides.data
    observed = read_counts(data) if data else {}
    if observed:
        with _blaming(document, {}, at=("model",)):
            setups = {
                name: setup.model_copy(update={"model": setup.model.fitted_to(observed)})
                for name, setup in setups.items()
            }
    study = Study(_folder_name(path), path, file, setups, observed)
    with _blaming(document, {}, *([("quick",)] if overrides.scale == "quick" else [])):
        check_study(study)
    return study
