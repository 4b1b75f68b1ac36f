"""Generate the JSON schema and the reference page from the study file's own types.

python -m forebear.study.reference SCHEMA.json PAGE.md
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from forebear.settings.base import Section

_INTRODUCTION = """# Study file reference

Generated from the code by `make docs`. [Writing a study](study.md) has examples, and editors can
check a file against [the JSON schema](../config/study.schema.json).
"""
_TYPES = {"integer": "whole number", "string": "text", "boolean": "true or false"}
_LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "ge": "≥", "gt": ">", "le": "≤"}


def _forms(schema: dict[str, Any]) -> list[str]:
    """Returns a phrase for each form that a value of this JSON schema may take."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return [f"[{name}](#{name.lower()})"]
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return list(dict.fromkeys(form for choice in choices for form in _forms(choice)))
    if "const" in schema or "enum" in schema:
        return [f"`{value}`" for value in schema.get("enum") or [schema["const"]]]
    match schema.get("type"):
        case "null":
            return []
        case "array":
            items = schema.get("items") or schema.get("prefixItems", [{}])[0]
            return [f"list of {_describe(items)}"]
        case "object":
            values = next(iter(schema.get("patternProperties", {}).values()), None)
            values = values or schema.get("additionalProperties")
            if not isinstance(values, dict):
                return ["mapping"]
            return [f"names, each with {_describe(values)}"]
    limits = ", ".join(f"{sign} {schema[key]:g}" for key, sign in _LIMITS.items() if key in schema)
    kind = schema.get("type", "any")
    return [f"{_TYPES.get(kind, kind)} {limits}".strip()]


def _describe(schema: dict[str, Any]) -> str:
    forms = _forms(schema)
    is_prior = "[LogUniform](#loguniform)" in forms
    return "a [prior](study.md#priors)" if is_prior else " or ".join(forms)


def _section(name: str, schema: dict[str, Any]) -> Iterator[str]:
    yield f"\n## {name}\n\n{schema.get('description', '')}\n"
    yield "| key | value | default | meaning |\n|---|---|---|---|"
    for key, field in schema["properties"].items():
        default = field.get("default")
        shown = f"`{json.dumps(default)}`" if isinstance(default, int | float | str) else ""
        shown = "required" if key in schema.get("required", ()) else shown
        meaning = " ".join(field.get("description", "").split())
        yield f"| `{key}` | {_describe(field)} | {shown} | {meaning} |"


def _generate() -> tuple[str, str]:
    """Returns the text of the JSON schema, and that of the reference page."""
    # Only here, and before the types are defined: reading their source would slow every job.
    Section.model_config["use_attribute_docstrings"] = True
    from forebear.study.schema import StudyFile

    schema = StudyFile.model_json_schema()
    sections = {"Study": schema, **schema["$defs"]}
    lines = [line for name, section in sections.items() for line in _section(name, section)]
    page = _INTRODUCTION + "\n".join(lines) + "\n"
    return json.dumps(schema, indent=1, ensure_ascii=False) + "\n", page


if __name__ == "__main__":
    for target, text in zip(sys.argv[1:], _generate(), strict=True):
        Path(target).write_text(text, encoding="utf-8")
