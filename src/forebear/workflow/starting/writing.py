"""What every new study shares: its text, the size of its tables, and how it is saved."""

import json
import math
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2

from forebear.data.genotypes.container import Genotypes
from forebear.data.genotypes.options import OTHER_FILES, ReadOptions
from forebear.errors import ForebearError
from forebear.files.atomic import write_text
from forebear.study.load import load_study

_PLAIN = re.compile(r"(?!(true|false|null)$)[^\W\d_](?:[\w.()*/+<>= -]*[\w)])?", re.IGNORECASE)
_GENOTYPES_A_MINUTE = 1e10  # simulated by one core, in one population
_NUMBERS_A_TABLE = 4e7
_FEWEST_SIMULATIONS, _MOST_SIMULATIONS = 40_000, 500_000


def flow(value: Any) -> str:
    """As YAML on one line. Text is quoted unless it can be nothing else."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:.12g}".replace("e-0", "e-")
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    # JSON leaves as they are some characters that YAML forbids, or takes for a line's end.
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in quoted)


def _text(name: str) -> str:
    """A statement's line would swallow the blank ones after it, so each is given a comment."""
    text = (Path(__file__).with_name("texts") / name).read_text(encoding="utf-8")
    return text.replace("\n\n", "\n{##}\n")


def render(name: str, /, **values: Any) -> str:
    texts = jinja2.Environment(
        loader=jinja2.FunctionLoader(_text),
        undefined=jinja2.StrictUndefined,
        line_statement_prefix="%",
        keep_trailing_newline=True,
    )
    texts.filters |= {"flow": flow, "whole": "{:_}".format}
    return texts.get_template(f"{name}.yaml.j2").render(values).lstrip("\n")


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


def simulations_for(data: Genotypes, scenarios: int, statistics: int) -> int:
    """Of each scenario: a round number that takes a few minutes, and fits on any disk."""
    work = data.alleles.size * scenarios * min(len(data.populations), 3)
    rough = min(_GENOTYPES_A_MINUTE / work, _NUMBERS_A_TABLE / statistics, _MOST_SIMULATIONS)
    power = 10 ** int(math.log10(max(rough, 1)))
    return max(int(rough // power) * power, _FEWEST_SIMULATIONS)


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
