"""pydantic's faults in our own words, each with its place and its cure."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from forebear.errors import ForebearError, resembling, suggest
from forebear.settings.base import Place, Problem

Settings = TypeVar("Settings", bound=BaseModel)


def _without_tags(location: Place, content: Any) -> tuple[Place, Any]:
    """Returns a fault's place in the file's own keys, and the value that is there.

    pydantic's location also names the branch of each union, which the file does not.
    """
    place: list[str | int] = []
    tagged = None
    for key in location:
        if isinstance(content, dict) and content is not tagged and key == content.get("method"):
            tagged = content  # `method: trees` has a key `trees` too
            continue
        in_list = isinstance(content, list) and isinstance(key, int) and key < len(content)
        if in_list or (isinstance(content, dict) and key in content):
            place.append(key)
            content = content[key]
    return tuple(place), content


def _describe(fault: ErrorDetails, given: Any) -> tuple[Place, str]:
    """Returns any further keys that lead to a fault in the value `given`, and its message."""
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
            if isinstance(given, dict):
                for other in given:
                    if resembling(other, [key]):
                        cure = suggest(other, [key])
                        return (other,), f"unknown key; {cure}"
            return (), f"{key} is missing; add it"
        case "literal_error" if isinstance(fault["input"], str) and "'" in context["expected"]:
            cure = suggest(fault["input"], re.findall(r"'(.*?)'", context["expected"]))
            return (), f"{fault['input']!r} is not known; {cure}"
        case "literal_error" if fault["input"] == context["expected"]:
            return (), f"write {fault['input']} without quotes"
        case "string_pattern_mismatch":
            marks = "- and _" if "_-" in context["pattern"] else "_"
            return (), f"use a short name made of letters, digits, {marks}, starting with a letter"
        case "too_long":
            return (), f"there may be {context['max_length']:,} of these at most; use fewer"
        case "model_type" | "model_attributes_type" | "dict_type":
            return (), "write `key: value` pairs here"
    rule = fault["msg"].replace("Input should", "it should").replace("Value error, ", "")
    return (), f"found {fault['input']!r:.60}, but {rule[0].lower()}{rule[1:]}"


def first_fault(failure: ValidationError, content: Any) -> tuple[Place, str]:
    """Returns the place and the message of one fault, preferring those that we worded."""
    faults = failure.errors()
    fault = next((each for each in faults if "error" in each.get("ctx", {})), faults[0])
    place, given = _without_tags(fault["loc"], content)
    further, message = _describe(fault, given)
    return (*place, *further), message


@contextmanager
def inside(*place: str | int) -> Iterator[None]:
    """Raises any fault from within again, as a Problem of the block at `place`."""
    try:
        yield
    except ValidationError as failure:
        further, message = first_fault(failure, {})
        raise Problem(message, *place, *further) from None
    except Problem as problem:
        raise Problem(str(problem), *place, *problem.at) from None


def from_options(kind: type[Settings], given: Mapping[str, Any]) -> Settings:
    """Returns settings from a command line or a caller, checked as a study's would be."""
    try:
        return kind.model_validate(dict(given))
    except ValidationError as failure:
        place, message = first_fault(failure, dict(given))
        name = ".".join(map(str, place))
        raise ForebearError(f"option {name}: {message}" if name else message) from None
