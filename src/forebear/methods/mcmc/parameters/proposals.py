"""Random-walk proposals of the parameters, and how warm-up tunes them.

Some change one parameter. The others change all, in a shape that is learnt from what is accepted
(Vihola 2012), and so follow ridges such as N × mu. Each kind of move has steps of its own.

Shapes: `shapes` is (kind, parameter, parameter), and `steps` (kind, parameter).
"""

import math
from typing import NamedTuple

import numpy as np

from forebear.arrays import Floats
from forebear.methods.shared import moves
from forebear.random.continuous import normal
from forebear.random.jit import routine
from forebear.random.streams import Stream

ALL = -1  # in place of one parameter
_SPREAD_OF_LENGTHS = 0.6
_STEPS_AN_ITERATION = 8  # roughly, in the shape
_FIRST_STEP = 0.05
_SHAPE_ACCEPTANCE = 0.25
_DECAY = 0.6  # the power of the number of steps by which learning the shape slows down


class Walk(NamedTuple):
    """Where a chain's parameters are, and how it proposes to move them."""

    coordinates: Floats
    shapes: Floats
    steps: Floats
    proposed: Floats  # scratch, by parameter
    direction: Floats  # the normal variates of the last proposal


def new_walk(kinds: int, count: int) -> Walk:
    """Returns an untuned walk of `count` parameters, with steps for so many kinds of move."""
    return Walk(
        coordinates=np.zeros(count),
        shapes=np.tile(_FIRST_STEP * np.eye(count), (kinds, 1, 1)),
        steps=np.full((kinds, count), _FIRST_STEP),
        proposed=np.zeros(count),
        direction=np.zeros(count),
    )


@routine
def propose(rng: Stream, walk: Walk, kind: int, axis: int) -> None:
    """Sets `walk.proposed` by a step in the parameter `axis`, or in ALL of them.

    Steps vary in length, since the right one varies over the posterior.
    """
    length = math.exp(_SPREAD_OF_LENGTHS * normal(rng))
    count = walk.coordinates.size
    for k in range(count):
        walk.direction[k] = normal(rng)
    for k in range(count):
        step = walk.steps[kind, k] * walk.direction[k] if k == axis else 0.0
        if axis == ALL:
            for j in range(count):
                step += walk.shapes[kind, k, j] * walk.direction[j]
        walk.proposed[k] = walk.coordinates[k] + length * step


@routine
def tune(walk: Walk, kind: int, axis: int, log_ratio: float, iteration: int) -> None:
    """Adapts a kind of move's steps to the log acceptance ratio of the proposal just made."""
    chance = 0.0 if math.isnan(log_ratio) else math.exp(min(log_ratio, 0))
    if axis != ALL:
        walk.steps[kind, axis] = moves.tuned(walk.steps[kind, axis], chance, iteration)
        return
    count, direction = walk.coordinates.size, walk.direction
    square = 0.0
    for k in range(count):
        square += direction[k] ** 2
    gain = min(1.0, 2 * count / (_STEPS_AN_ITERATION * iteration + 1) ** _DECAY)
    stretch = (math.sqrt(1 + gain * (chance - _SHAPE_ACCEPTANCE)) - 1) / square
    for k in range(count):
        step = 0.0
        for j in range(count):
            step += walk.shapes[kind, k, j] * direction[j]
        for j in range(count):
            walk.shapes[kind, k, j] += stretch * step * direction[j]
