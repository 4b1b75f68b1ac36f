"""Lengths of time in words."""

import math


def duration(seconds: float) -> str:
    """Returns a time in the largest unit of which it has at least two, as in `3 minutes`."""
    for unit, length in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{math.ceil(seconds)} seconds"
