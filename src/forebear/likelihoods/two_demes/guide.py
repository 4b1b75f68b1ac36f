"""A guess, π̂, at the allele of one further gene, from the others in two demes.

The gene migrates until it copies one of the others, and mutates on the way (De Iorio and Griffiths
2004). That is a 2 × 2 system, whose slow and fast eigenvalues each give a `Spread`. Two things are
added, without which one-way migration and recent splits are guided badly:

- The others migrate too. Both sides move at half their rates, which is exact for a single pair.
- The gene may last until the demes merge, τ generations back. It does so with probability about
  1 / (1 + h τ)², where h is its rate of copying, and then copies one of those that have also
  lasted. That is a third spread.

A poor guess costs only precision.

Shapes: `spreads` is (gene's deme, spread, field), and `pulls` (gene's deme, spread, its deme or the
other, others' deme likewise): how much each other gene counts.
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats
from forebear.likelihoods.mutation import MutationLaw
from forebear.likelihoods.spread import spread
from forebear.random.jit import inline

SPIKE, HEIGHT, RATIO, NEXT_SPIKE, NEXT_HEIGHT = range(5)
_SLOW, _FAST, _ANCESTRAL = range(3)
_LEAST_FLOW = 1e-7  # of the rate of coalescence; it keeps the eigenvalues apart

Two = tuple[float, float]


class Demes(NamedTuple):
    drift: Two  # a pair's rate of coalescence
    flow: Two  # a lineage's rate of migration
    merge: float  # when they become one; or infinity
    ancestral_drift: float


@inline
def _set_spread(out: Floats, mutation: MutationLaw, generations: float) -> None:
    shape = spread(mutation.alleles, mutation.p, mutation.rate * generations)
    out[SPIKE], out[HEIGHT], out[RATIO], out[NEXT_SPIKE], out[NEXT_HEIGHT] = shape


@inline
def guide_in_one(
    spreads: Floats, pulls: Floats, others: float, drift: float, mutation: MutationLaw
) -> None:
    """Stephens and Donnelly's (2000)."""
    _set_spread(spreads[_SLOW], mutation, 2 / (others * drift))
    for d in range(2):
        pulls[_SLOW, d, 0] = pulls[_SLOW, d, 1] = 1 / others


@inline
def _moved(flow: Two, rate: float) -> Two:
    """The share of each deme's genes that is in the other, after a wait with that rate."""
    scale = 1 / (flow[0] + flow[1] + rate)
    return flow[0] * scale, flow[1] * scale


@inline
def guide_in_two(
    spreads: Floats,
    pulls: Floats,
    others: Two,
    demes: Demes,
    a: int,
    mutation: MutationLaw,
    until_merge: float,
) -> None:
    """For a gene in deme a. In `others` and below, its own deme comes first."""
    pull, flow = (demes.drift[a] / 2, demes.drift[1 - a] / 2), (demes.flow[a], demes.flow[1 - a])
    ending = others[0] * pull[0] + others[1] * pull[1] + mutation.rate + 1 / until_merge
    moved = _moved(flow, ending)
    net = moved[1] * others[1] - moved[0] * others[0]
    held = pull[0] * (others[0] + net), pull[1] * (others[1] - net)
    least = _LEAST_FLOW * (pull[0] + pull[1])
    away, back = flow[0] / 2 + least, flow[1] / 2 + least
    lasting = kept = (0.0, 0.0)
    if until_merge < math.inf:
        whole = (held[0] * held[1] + held[0] * back + held[1] * away) * until_merge
        hazard = whole / (held[1] + away + back), whole / (held[0] + away + back)
        lasting = 1 / (until_merge * (2 + hazard[0])), 1 / (until_merge * (2 + hazard[1]))
        kept = 1 / (1 + hazard[0]), 1 / (1 + hazard[1])
    out = held[0] + lasting[0] + away, held[1] + lasting[1] + back
    gap = math.sqrt((out[0] - out[1]) ** 2 + 4 * away * back)
    determinant = (held[0] + lasting[0]) * out[1] + away * (held[1] + lasting[1])
    fast = (out[0] + out[1] + gap) / 2
    for k in (_SLOW, _FAST):
        rate, sign = (fast, -1.0) if k == _FAST else (determinant / fast, 1.0)
        _set_spread(spreads[k], mutation, 1 / rate)
        moved, scale = _moved(flow, 2 * rate + mutation.rate), 1 / (gap * rate)
        for d in range(2):
            stay, cross = fast - out[d ^ k], sign * (back if d else away)
            here = scale * pull[0] * (cross if d else stay)
            there = scale * pull[1] * (stay if d else cross)
            pulls[k, d, 0] = here + moved[0] * (there - here)
            pulls[k, d, 1] = there + moved[1] * (here - there)
    ancestors = others[0] * kept[0] + others[1] * kept[1]
    for d in range(2):
        lasts = (out[1 - d] * lasting[d] + (back if d else away) * lasting[1 - d]) / determinant
        total = 0.0
        for e in range(2):
            total += (pulls[_SLOW, d, e] + pulls[_FAST, d, e]) * others[e]
        scale = max(1 - lasts, 0.0) / total if total > 0 else 0.0
        for e in range(2):
            pulls[_SLOW, d, e] *= scale
            pulls[_FAST, d, e] *= scale
            pulls[_ANCESTRAL, d, e] = lasts * kept[e] / ancestors if ancestors else 0.0
    if ancestors:
        wait = until_merge / 2 + 2 / (max(ancestors, 1.0) * demes.ancestral_drift)
        _set_spread(spreads[_ANCESTRAL], mutation, wait)
