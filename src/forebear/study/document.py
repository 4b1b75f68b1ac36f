"""A YAML file that remembers where each key was, so that errors can point at it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from forebear.errors import ForebearError, suggest
from forebear.files.text import read_text
from forebear.study.base import Place, Problem

Settings = TypeVar("Settings", bound=BaseModel)
_DEEPEST = 30
_MOST_VALUES = 500_000
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None, ".inf": float("inf")}
_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _scalar(node: yaml.ScalarNode) -> Any:
    """YAML 1.2's reading: PyYAML's own takes 1e-3 for text, `no` for false and 010 for 8."""
    text = node.value
    if node.style:
        return text
    if _NUMBER.fullmatch(text) and len(text) < 100:
        digits = text.replace("_", "")
        return int(digits) if digits.lstrip("+-").isdigit() else float(digits)
    return _WORDS.get(text.lower(), text)


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    content: dict[str, Any]
    lines: dict[Place, int]

    def error(self, place: Place, message: str, *within: Place) -> ForebearError:
        """`within` lists blocks that may have overridden the place, the strongest first."""
        candidates = [(*block, *place) for block in within]
        place = next((found for found in candidates if found in self.lines), place)
        known = (place[:depth] for depth in range(len(place), 0, -1))
        line = next((self.lines[part] for part in known if part in self.lines), None)
        keys = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place)
        parts = [str(self.path), f"line {line}" if line else "", keys.removeprefix(".")]
        return ForebearError(f"{', '.join(filter(None, parts))}: {message}")


def read_document(path: Path) -> Document:
    lines: dict[Place, int] = {}

    def build(node: yaml.Node, place: Place) -> Any:
        lines.setdefault(place, node.start_mark.line + 1)
        if len(place) > _DEEPEST or len(lines) > _MOST_VALUES:
            raise ForebearError(f"{path}, line {lines[place]}: too deep or too long for a study")
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if isinstance(node, yaml.SequenceNode):
            return [build(item, (*place, position)) for position, item in enumerate(node.value)]
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key, item in node.value:
            here = f"{path}, line {key.start_mark.line + 1}"
            if not isinstance(key, yaml.ScalarNode):
                raise ForebearError(f"{here}: a key must be a plain name")
            if key.value in own:
                raise ForebearError(f"{here}: {key.value} is given twice; keep one")
            lines[(*place, key.value)] = key.start_mark.line + 1
            value = build(item, (*place, key.value))
            if key.value == "<<" and isinstance(value, dict):
                merged |= value
            else:
                own[key.value] = value
        return merged | own

    text = read_text(path, limit=5 * 2**20)
    try:
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as fault:
        line = fault.problem_mark.line + 1 if fault.problem_mark else 1
        raise ForebearError(
            f"{path}, line {line}: not valid YAML ({fault.problem}); check the brackets and "
            "quotes, and indent with spaces"
        ) from None
    except (yaml.YAMLError, RecursionError):
        raise ForebearError(f"{path}: not a YAML file; is it the right one?") from None
    if not isinstance(root, yaml.MappingNode):
        raise ForebearError(f"{path}: expected `key: value` lines; is it the right file?")
    return Document(path, text, build(root, ()), lines)


def _without_tags(location: Place, content: Any) -> tuple[Place, Any]:
    """pydantic's location also names the branch of each union; the file's keys do not."""
    place: list[str | int] = []
    for key in location:
        in_list = isinstance(content, list) and isinstance(key, int) and key < len(content)
        if in_list or (isinstance(content, dict) and key in content):
            place.append(key)
            content = content[key]
    return tuple(place), content


def _describe(fault: ErrorDetails, given: Any) -> tuple[Place, str]:
    context = fault.get("ctx", {})
    if isinstance(problem := context.get("error"), Problem):
        return problem.at, str(problem)
    match fault["type"]:
        case "missing":
            return (), f"{fault['loc'][-1]} is missing; add it"
        case "union_tag_invalid":
            # The one union that is told apart by a function is that of demographies.
            named = re.fullmatch(r"'(.*)'", context["discriminator"])
            key, choices = named[1] if named else "preset", context["expected_tags"]
            cure = suggest(context["tag"], re.findall(r"'(.*?)'", choices))
            return (key,), f"unknown {key} {context['tag']!r}; {cure}"
        case "union_tag_not_found":
            key = context["discriminator"].strip("'")
            for other in given if isinstance(given, dict) else ():
                if "did you" in (cure := suggest(other, [key])):
                    return (other,), f"unknown key; {cure}"
            return (), f"{key} is missing; add it"
        case "literal_error" if isinstance(fault["input"], str) and "'" in context["expected"]:
            cure = suggest(fault["input"], re.findall(r"'(.*?)'", context["expected"]))
            return (), f"{fault['input']!r} is not known; {cure}"
        case "string_pattern_mismatch":
            marks = "- and _" if "_-" in context["pattern"] else "_"
            return (), f"use a short name made of letters, digits, {marks}, starting with a letter"
        case "model_type" | "model_attributes_type" | "dict_type":
            return (), "write `key: value` pairs here"
    rule = fault["msg"].replace("Input should", "it should").replace("Value error, ", "")
    return (), f"found {fault['input']!r:.60}, but {rule[0].lower()}{rule[1:]}"


def first_fault(failure: ValidationError, content: Any) -> tuple[Place, str]:
    """The place and the message of one fault, preferring those that we worded ourselves."""
    faults = failure.errors()
    fault = next((each for each in faults if "error" in each.get("ctx", {})), faults[0])
    place, given = _without_tags(fault["loc"], content)
    further, message = _describe(fault, given)
    return (*place, *further), message


def from_options(kind: type[Settings], given: Mapping[str, Any]) -> Settings:
    """Settings from a command line or a caller, checked as a study's would be."""
    try:
        return kind.model_validate(dict(given))
    except ValidationError as failure:
        place, message = first_fault(failure, dict(given))
        name = ".".join(map(str, place))
        raise ForebearError(f"option {name}: {message}" if name else message) from None
