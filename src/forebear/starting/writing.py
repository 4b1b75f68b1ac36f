"""What every new study shares: how it names its data and its demes, and how it is saved."""

import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from forebear.data.options import OTHER_FILES, ReadOptions, some
from forebear.errors import ForebearError
from forebear.files.atomic import write_text
from forebear.study.load import load_study


def data_settings(file: Path, target: Path, options: ReadOptions) -> dict[str, Any]:
    def from_the_study(path: Path) -> str:
        # Through a symbolic link, `..` leads to the parent of where the link points.
        return str(
            path
            if path.is_absolute()
            else os.path.relpath(path.parent.resolve() / path.name, target.parent.resolve())
        )

    given = {"file": file} | {k: v for k, v in vars(options).items() if v is not None}
    return {
        k: from_the_study(Path(v)) if k in ("file", *OTHER_FILES) else v for k, v in given.items()
    }


def identifiers(names: Sequence[str]) -> list[str]:
    """Distinct, and fit to name demes and to end the names of parameters."""
    found: list[str] = []
    for number, name in enumerate(names, 1):
        unaccented = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
        plain = "_".join(re.findall(r"[A-Za-z0-9]+", unaccented))[:24]
        plain = plain if plain[:1].isalpha() else f"pop{plain or number}"
        while plain in (*found, "ancestral", "unsampled"):
            plain += f"_{number}"
        found.append(plain)
    return found


def save(target: Path, text: str, beside: Mapping[Path, str] = {}) -> list[str]:
    """Returns what the new study understands of its data."""
    files = {**beside, target: text}
    for path in files:
        if path.exists():
            raise ForebearError(f"{path}: already exists; move it, or name another with --out")
    for path, content in files.items():
        write_text(path, content)
    try:
        study = load_study(target)
    except ForebearError as fault:
        raise ForebearError(f"{fault} (the study was written, so you can edit it)") from None
    return [*study.notes, *(f"warning: {each}" for each in study.warnings)]


class Population(NamedTuple):
    number: int  # from 1
    name: str  # in the data
    deme: str  # in the model


def named_populations(names: Sequence[str]) -> list[Population]:
    return list(map(Population, range(1, len(names) + 1), names, identifiers(names)))


def sample_ages(generations: Sequence[float], names: Sequence[str]) -> list[float]:
    """Generations before the latest sample, from times that are counted forward."""
    if len(generations) != len(names) or len(set(generations)) < 2:
        raise ForebearError(
            f"option --generations: give the generation of each sample ({some(names)}), counted "
            "forward and not all the same, as in 0,20"
        )
    return [float(max(generations) - each) for each in generations]
