"""A study, built as plain data, written out as YAML that is pleasant to read and to edit.

A value is put on one line if it fits, and otherwise an item a line. `Noted` adds comments.
"""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

_PLAIN = re.compile(
    r"(?!(true|false|null)$)([0-9][0-9.e-]* [*/<>+-] )?[^\W\d_](?:[\w.()*/+<>= -]*[\w)])?",
    re.IGNORECASE,
)
_WIDTH = 100
# Other keys of a study have an empty line above them.
_JOINS_THE_KEY_ABOVE = ("format", "title", "seed", "generation_time", "constraints")
_JOINS_THE_KEY_BELOW = ("scenario", "scenario_title", "simulations")


@dataclass(frozen=True)
class Noted:
    """A value with a comment at the end of its key's line, or with lines of comment above."""

    value: Any
    remark: str = ""
    above: str = ""


def _number(value: float) -> str:
    """Returns twelve digits at most: 0.0005 as 5e-4, 20000 as 20_000, the float 1000000 as 1e6."""
    if isinstance(value, int):
        return f"{value:_}" if abs(value) >= 10_000 else str(value)
    if value and not 1e-3 <= abs(value) < 1e5:
        digits, power = f"{value:.11e}".split("e")
        return f"{digits.rstrip('0').rstrip('.')}e{int(power)}"
    return f"{value:.12g}"


def flow(value: Any) -> str:
    """Returns a value as YAML on one line. Text is quoted unless it can be nothing else."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow(key)}: {flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(flow, value)) + "]"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value)
    if isinstance(value, str) and _PLAIN.fullmatch(value):
        return value
    # JSON leaves as they are some characters that YAML forbids, or takes for a line's end.
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in quoted)


def _items(value: Any) -> list[Any]:
    if isinstance(value, Mapping):
        return list(value.values())
    return list(value) if isinstance(value, list | tuple) else []


def _needs_lines(value: Any) -> bool:
    """True if it holds, at any depth, a comment or a list of several blocks, such as epochs."""
    is_of_blocks = isinstance(value, list) and sum(isinstance(x, Mapping) for x in value) > 1
    return isinstance(value, Noted) or is_of_blocks or any(map(_needs_lines, _items(value)))


def _fits(start: str, value: Any) -> bool:
    """True if the value can follow `start` on one line. Lists of plain words may run over."""
    if _needs_lines(value):
        return False
    is_of_words = not isinstance(value, Mapping) and not any(
        _items(each) or " " in str(each) for each in _items(value)
    )
    return is_of_words or len(start) + len(flow(value)) <= _WIDTH


def _entry(start: str, given: Any, indent: str, is_open: bool = False) -> Iterator[str]:
    """Yields the lines of one key or list item, the first of which begins with `start`.

    If `is_open`, its items get a line each even if all would fit on one.
    """
    noted = given if isinstance(given, Noted) else Noted(given)
    value = noted.value
    remark = f"    # {noted.remark}" if noted.remark else ""
    yield from (f"{indent}# {line}" for line in noted.above.splitlines())
    if not _items(value) or (not is_open and _fits(f"{indent}{start} ", value)):
        yield f"{indent}{start} {flow(value)}{remark}"
    elif start == "-" and isinstance(value, Mapping):
        first, *rest = _block(value, indent + "  ")
        yield from (f"{indent}- {first.lstrip()}", *rest)
    else:
        yield f"{indent}{start}{remark}"
        yield from _block(value, indent + "  ")


def _block(value: Any, indent: str) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _entry(f"{flow(key)}:", item, indent)
    else:
        for item in value:
            yield from _entry("-", item, indent)


def as_yaml(heading: str, study: Mapping[str, Any]) -> str:
    """Returns a study file's text, under a comment. Keys with empty values are left out."""
    lines, previous = [f"# {line}" for line in heading.splitlines()], ""
    for key, given in study.items():
        value = given.value if isinstance(given, Noted) else given
        if value is None or (isinstance(value, Mapping | list) and not value):
            continue
        if key not in _JOINS_THE_KEY_ABOVE and previous not in _JOINS_THE_KEY_BELOW:
            lines.append("")
        lines += _entry(f"{key}:", given, "", is_open=isinstance(value, Mapping))
        previous = key
    return "\n".join([*lines, ""])
