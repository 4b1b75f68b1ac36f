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
    """Returns the `data` block of a study at `target`, with relative paths that start there."""

    def from_the_study(path: Path) -> str:
        if path.is_absolute():
            return str(path)
        # Through a symbolic link, `..` leads to the parent of where the link points.
        return os.path.relpath(path.parent.resolve() / path.name, target.parent.resolve())

    given = {"file": file} | {k: v for k, v in vars(options).items() if v is not None}
    paths = given.keys() & {"file", *OTHER_FILES}
    return given | {key: from_the_study(Path(given[key])) for key in paths}


def identifiers(names: Sequence[str]) -> list[str]:
    """Returns distinct forms of the names, fit to name demes and to end parameters' names."""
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
    """Writes a study and any files `beside` it, never over others, and then loads it.

    Returns what the study understands of its data, and its warnings.
    """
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


class NamedPopulation(NamedTuple):
    """A sampled population, with the deme that stands for it."""

    number: int  # from 1
    name: str  # in the data
    deme: str  # in the model


def named_populations(names: Sequence[str]) -> list[NamedPopulation]:
    """Numbers the data's populations, and gives each a deme."""
    return list(map(NamedPopulation, range(1, len(names) + 1), names, identifiers(names)))


def sample_ages(generations: Sequence[float], names: Sequence[str]) -> list[float]:
    """Returns each sample's generations before the latest, from times that are counted forward."""
    if len(generations) != len(names) or len(set(generations)) < 2:
        raise ForebearError(
            f"option --generations: give the generation of each sample ({some(names)}), counted "
            "forward and not all the same, as in 0,20"
        )
    return [float(max(generations) - each) for each in generations]
