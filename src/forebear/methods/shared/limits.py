"""Limits on what one analysis holds in memory."""

from forebear.settings.base import Problem

MOST_NUMBERS = 100_000_000  # in arrays
MOST_ROWS = 2_000_000  # as Python objects


def check_size(key: str, product: str, value: float, most: int = MOST_NUMBERS) -> None:
    """Raises Problem if `value` is more than `most`.

    Args:
        key: The setting that the user should lower.
        product: What `value` counts, in words, such as "replicates × genes".
    """
    if value > most:
        raise Problem(f"{product} may be {most:,} at most, not {value:,.0f}; use fewer", key)
