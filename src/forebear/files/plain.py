"""Our own objects as JSON holds them."""

from dataclasses import fields
from pathlib import PurePath
from typing import Any


def plain(item: Any) -> Any:
    """Converts a path, a block of settings or a dataclass, for `json.dumps(default=plain)`."""
    if isinstance(item, PurePath):
        return item.as_posix()
    if hasattr(item, "model_dump"):
        return item.model_dump(mode="json", exclude_none=True)
    return {field.name: getattr(item, field.name) for field in fields(item)}
