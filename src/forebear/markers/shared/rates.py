"""Numbers of a mutation model that differ from locus to locus, around a mean."""

from forebear.random.continuous import gamma
from forebear.random.jit import inline
from forebear.random.streams import Stream

# A draw's row begins with so many numbers of the mutation model: its rate, that rate's gamma
# shape, and any that a kind of marker wants at a fixed place.
MUTATION_NUMBERS, RATE = 7, 0
_MOST_REDRAWS = 1000


@inline
def draw_around(rng: Stream, mean: float, shape: float, low: float, high: float) -> float:
    """Draws a gamma variate with that mean, again while it is outside `low` to `high`.

    With a shape of 0 it returns the mean. After 1000 failures it returns the nearer bound.
    """
    if not shape:
        return mean
    value = mean
    if mean:
        for _ in range(_MOST_REDRAWS):
            value = mean * gamma(rng, shape) / shape
            if low <= value <= high:
                return value
    return min(max(value, low), high)
