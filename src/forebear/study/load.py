"""From a study file to a study that is ready to run. All validation happens here, once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from forebear.study.base import MAIN, Place, Problem
from forebear.study.checks import check_study
from forebear.study.coalescent import Coalescent
from forebear.study.counts import read_counts
from forebear.study.data import Data
from forebear.study.document import Document, first_fault, read_document
from forebear.study.graph import Graph
from forebear.study.model_checks import check_demography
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
    """Mappings are merged key by key, and null removes a key."""
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    merged = base | {key: merge(base.get(key), value) for key, value in changes.items()}
    return {key: value for key, value in merged.items() if changes.get(key, 0) is not None}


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


def _inline_demes_files(document: Document) -> None:
    """Put the contents of a Demes file in place of its path."""
    pending = [document.content]
    while pending:
        block = pending.pop()
        pending += [value for value in block.values() if isinstance(value, dict)]
        if isinstance(name := block.get("demography"), str):
            demes = read_document(document.path.parent / name)
            with _blaming(demes, demes.content):
                Graph.model_validate(demes.content)
            block["demography"] = demes.content


def _with_data(file: StudyFile, folder: Path, other: Path | None) -> StudyFile:
    """The study with its data file's path made whole, and with the truth that fits its data."""
    data, changes = file.data, dict[str, Any]()
    own = folder / data.file if data and data.file else None
    if other and data and (own is None or own.resolve() != other.resolve()):
        # These describe the study's own data, and would mislabel anyone else's.
        changes = {"truth": {}, "published": None}
    if other or own:
        changes["data"] = Data(file=str(other or own))
    elif data and data.stand_in:
        changes["truth"] = file.truth | data.stand_in.parameters
    return file.model_copy(update=changes)


def _observed(file: StudyFile) -> dict[str, float]:
    if not file.data or not file.data.file:
        return (file.data and file.data.statistics) or {}
    if file.model.kind != "ylinked":
        raise Problem("type this model's data in, as statistics: {name: value, ...}", "data")
    return read_counts(Path(file.data.file))


def load_study(path: Path, overrides: Overrides | None = None) -> Study:
    overrides = overrides or Overrides()
    document = read_document(path)
    _inline_demes_files(document)
    file = _with_data(_validated(document, overrides), path.parent, overrides.data)
    setups = _setups(document, file)
    with _blaming(document, {}):
        if file.data and file.data.statistics and file.model.kind == "ylinked":
            raise Problem("give Y-linked counts as a table in a file", "data")
        observed = _observed(file)
    if observed:
        with _blaming(document, {}, at=("model",)):
            setups = {
                name: setup.model_copy(update={"model": setup.model.fitted_to(observed)})
                for name, setup in setups.items()
            }
    for name, setup in setups.items():
        if isinstance(setup.model, Coalescent):
            with _blaming(document, {}, at=() if name == MAIN else ("scenarios", name)):
                check_demography(setup, setup.model)
    study = Study(_folder_name(path), path, file, setups, observed)
    with _blaming(document, {}, *([("quick",)] if overrides.scale == "quick" else [])):
        check_study(study)
    return study
