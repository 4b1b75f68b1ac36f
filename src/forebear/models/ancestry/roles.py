"""What a number in a model stands for, and the values that it can take."""

import math
from typing import Any, NamedTuple


class Role(NamedTuple):
    """What a number stands for, such as a size, with its limits and its unit."""

    meaning: str  # in a refusal, as in "-1 cannot be a size"
    low: float = 0
    high: float = math.inf
    unit: str | None = None
    above_low: bool = False  # `low` itself is not allowed

    def allows(self, value: Any) -> Any:
        """True where a number, or each in an array, is within the limits."""
        is_above = (value > self.low) if self.above_low else (value >= self.low)
        return is_above & (value <= self.high)

    @property
    def cure(self) -> str:
        """What to tell a user whose number is outside the limits."""
        top = f" and at most {self.high:g}" if self.high < math.inf else ""
        return f"keep it {'above' if self.above_low else 'at least'} {self.low:g}{top}"


SIZE = Role("a size", unit="individuals", above_low=True)  # or gene copies: see size_unit
SHARE = Role("a share", high=1)
MIGRATION = Role("a migration rate", high=1, unit="per generation")
GAMMA_SHAPE = Role("a gamma shape", above_low=True)
