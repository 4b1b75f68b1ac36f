"""A YAML file that remembers where each key was, so that errors can point at it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from forebear.errors import ForebearError
from forebear.files.text import read_text
from forebear.settings.base import Place

LARGEST_STUDY = 5 * 2**20
DEEPEST = 30
MOST_VALUES = 100_000
_LONGEST_KEY = 200
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None, ".inf": float("inf")}
_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _scalar(node: yaml.ScalarNode) -> Any:
    """Returns a scalar as YAML 1.2 reads it.

    PyYAML's own reading takes 1e-3 for text, `no` for false and 010 for 8.
    """
    text = node.value
    if node.style:  # JSON escapes a rare character as two halves
        return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if len(text) < 100 and _NUMBER.fullmatch(text):
        digits = text.replace("_", "")
        return int(digits) if digits.lstrip("+-").isdigit() else float(digits)
    return _WORDS.get(text.lower(), text)


@dataclass(frozen=True)
class Document:
    """A YAML file's content, with the line of each key and item."""

    path: Path
    text: str
    content: dict[str, Any]
    lines: dict[Place, int]

    def error(self, place: Place, message: str, *within: Place) -> ForebearError:
        """Returns an error that names the file, and the line and keys of `place`.

        `within` lists blocks that may have overridden the place, the strongest first.
        """
        candidates = [(*block, *place) for block in within]
        place = next((found for found in candidates if found in self.lines), place)
        known = (place[:depth] for depth in range(len(place), 0, -1))
        line = next((self.lines[part] for part in known if part in self.lines), None)
        keys = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place)
        parts = [str(self.path), f"line {line}" if line else "", keys.removeprefix(".")]
        return ForebearError(f"{', '.join(filter(None, parts))}: {message}")


def _too_much(path: Path, line: int, depth: int) -> ForebearError:
    if depth > DEEPEST:
        fault = f"too deep for a study, at over {DEEPEST} levels; check the brackets and aliases"
    else:
        fault = (
            f"over {MOST_VALUES:,} values or {LARGEST_STUDY // 2**20} MB, with aliases written "
            "out; shorten it, and keep data in a file of their own"
        )
    return ForebearError(f"{path}, line {line}: {fault}")


def _check_extent(path: Path, text: str) -> None:
    """Refuses a text that is too deep or too long, before a tree is built from it.

    libyaml would overflow the stack on deep nesting.
    """
    depth = 0
    for count, event in enumerate(yaml.parse(text, Loader=_LOADER)):
        if isinstance(event, yaml.CollectionStartEvent):
            depth += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            depth -= 1
        if depth > DEEPEST or count > 3 * MOST_VALUES:  # a value has a key, a start and an end
            raise _too_much(path, event.start_mark.line + 1 if event.start_mark else 1, depth)


def read_document(path: Path) -> Document:
    """Reads a YAML or JSON mapping, and refuses one that is huge or repeats a key."""
    lines: dict[Place, int] = {}
    values = characters = 0

    def build(node: yaml.Node, place: Place) -> Any:
        nonlocal values, characters
        lines.setdefault(place, node.start_mark.line + 1)
        values, characters = values + 1, characters + len(node.value)
        if len(place) > DEEPEST or values > MOST_VALUES or characters > LARGEST_STUDY:
            raise _too_much(path, lines[place[:1]], len(place))
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if isinstance(node, yaml.SequenceNode):
            return [build(item, (*place, position)) for position, item in enumerate(node.value)]
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, item in node.value:
            here = f"{path}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode) or len(key.value) > _LONGEST_KEY:
                raise ForebearError(f"{here}: a key must be a short, plain name")
            if key.value in own:
                raise ForebearError(f"{here}: {key.value} is given twice; keep one")
            lines[(*place, key.value)] = key.start_mark.line + 1
            value = build(item, (*place, key.value))
            if key.value == "<<" and isinstance(value, dict):
                merged |= value
            else:
                own[key.value] = value
        return merged | own

    text = read_text(path, limit=LARGEST_STUDY)
    if path.suffix.lower() == ".json":  # JSON may be indented with tabs, and YAML may not
        text = text.replace("\t", " ")
    try:
        _check_extent(path, text)
        root = yaml.compose(text, Loader=_LOADER)
    except yaml.MarkedYAMLError as fault:
        line = fault.problem_mark.line + 1 if fault.problem_mark else 1
        raise ForebearError(
            f"{path}, line {line}: not valid YAML ({fault.problem}); check the brackets and "
            "quotes, and indent with spaces"
        ) from None
    except yaml.YAMLError:
        raise ForebearError(f"{path}: not a YAML file; is it the right one?") from None
    if not isinstance(root, yaml.MappingNode):
        raise ForebearError(f"{path}: expected `key: value` lines; is it the right file?")
    return Document(path, text, build(root, ()), lines)
