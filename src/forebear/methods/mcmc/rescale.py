"""A genealogy carried along when the parameters change, and its probability afterwards.

Parameters and trees are strongly tied, so a proposal changes both, as in Beaumont (1999). Node
ages follow the parameters by one of two scalings:

    KEEP_MUTATIONS  ages scale as 1 / rate, and every branch keeps its mutation probability
    KEEP_DRIFT      ages follow the sizes, so that most coalescences keep their prior

Under the second, an event at intensity λ in a segment of whole intensity Λ goes to λ' in the same
segment, with 1/λ' − 1/Λ' = 1/λ − 1/Λ. That leaves the many recent events almost in place, on the
scale of drift, and maps the segment's end to its end. The reverse proposal undoes it exactly.

Shapes: one locus's `Tree`; `lineages` and `intensities` are scratch, (deme,).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.branches import log_of, multiply, transition
from forebear.methods.mcmc.demography import WHOLE, Demography, intensity_until
from forebear.methods.mcmc.long_steps import Steps
from forebear.methods.mcmc.nodes import (
    BOUNDARY,
    COALESCENCE,
    FIRST_COALESCENCE,
    FIRST_MIGRATION,
    PRESENT,
    ROOT,
    Tree,
    descendant_of,
)
from forebear.models.coalescent.timeline import (
    CHANGE,
    COPIES,
    LEAVING,
    LINEAR,
    Timeline,
    copies_at,
    intensity_over,
    time_to_reach,
)
from forebear.random.jit import inline, keep_apart, routine

KEEP_MUTATIONS, KEEP_DRIFT = range(2)


@inline
def _size(curves: Floats, s: int, elapsed: float, intensity: float) -> float:
    copies, change = curves[s, COPIES], curves[s, CHANGE]
    if change == 0 or curves[s, LINEAR]:
        return copies - change * elapsed
    return copies / (1 + change * copies * intensity)


@inline
def _follow_sizes(old: Demography, new: Demography, s: int, time: float) -> tuple[float, float]:
    """The new time, and its derivative by the old."""
    was, now, elapsed = old.references, new.references, time - old.timeline.boundaries[s]
    before = intensity_over(elapsed, was[s, COPIES], was[s, CHANGE], was[s, LINEAR])
    shrink = 1 / (1 + before * (1 / now[s, WHOLE] - 1 / was[s, WHOLE]))
    after = time_to_reach(before * shrink, now[s, COPIES], now[s, CHANGE], now[s, LINEAR])
    slope = shrink**2 * _size(now, s, after, before * shrink) / _size(was, s, elapsed, before)
    return new.timeline.boundaries[s] + after, slope


@inline
def _log_no_event(
    timeline: Timeline, s: int, lineages: Ints, intensities: Floats, since: float, until: float
) -> float:
    """The log probability that nothing happens between two times. Moves `readings` on."""
    total, d = 0.0, 0
    while d < lineages.size:
        k, intensity = lineages[d], intensity_until(timeline, s, d, until)
        if k > 1:
            total -= k * (k - 1) // 2 * (intensity - intensities[d])
        total -= k * timeline.demes[s, d, LEAVING] * (until - since)
        intensities[d], d = intensity, d + 1
    return total


@routine
def log_prior(
    tree: Tree,
    old: Demography,
    new: Demography,
    scaling: int,
    stretch: float,
    oldest: float,
    lineages: Ints,
    intensities: Floats,
) -> float:
    """Set the trial times, and return their log density under `new` with the map's Jacobian.

    `stretch` multiplies ages under KEEP_MUTATIONS. None may pass `oldest`.
    """
    keep_apart()
    nodes, timeline = tree.nodes, new.timeline
    for d in range(lineages.size):
        lineages[d], intensities[d] = tree.counts[PRESENT, d], 0.0
    v, s, since, density = PRESENT, 0, 0.0, (1.0, 0.0)
    while v != tree.indices[ROOT]:
        v = nodes[v].later
        node = nodes[v]
        if node.kind == BOUNDARY:
            continue
        time, slope = node.time * stretch, stretch
        if scaling == KEEP_DRIFT:
            time, slope = _follow_sizes(old, new, node.segment, node.time)
        if not since <= time <= oldest:
            return -math.inf
        no_event = 0.0
        while time >= timeline.boundaries[s + 1]:
            no_event += _log_no_event(
                timeline, s, lineages, intensities, since, timeline.boundaries[s + 1]
            )
            s, since = s + 1, timeline.boundaries[s + 1]
            for d in range(lineages.size):
                k, lineages[d], intensities[d] = lineages[d], 0, 0.0
                lineages[new.merged_into[s, d]] += k
        if new.merged[s] != old.merged[node.segment]:  # it crossed a split
            return -math.inf
        no_event += _log_no_event(timeline, s, lineages, intensities, since, time)
        lineages[node.left] -= 1
        if node.kind == COALESCENCE:
            rate = 1 / copies_at(timeline, s, node.left, time - timeline.boundaries[s])
        else:
            lineages[node.deme] += 1
            rate = timeline.sources[s, node.left, node.deme]
            rate -= timeline.sources[s, node.left, node.deme - 1] if node.deme else 0.0
        density, node.trial, since = multiply(density, (rate * slope, no_event)), time, time
    return log_of(density)


@routine
def log_likelihood(tree: Tree, alleles: int, steps: Steps, rate: float) -> float:
    """Of the alleles at all nodes given the root's, at the trial times."""
    keep_apart()
    nodes, product = tree.nodes, (1.0, 0.0)
    for v in range(tree.indices[FIRST_COALESCENCE], tree.indices[FIRST_MIGRATION]):
        for child in (nodes[v].child, nodes[v].other):
            descendant = nodes[descendant_of(nodes, child)]
            x = rate * (nodes[v].trial - descendant.trial)
            product = multiply(
                product, transition(alleles, steps, descendant.allele, nodes[v].allele, x)
            )
    return log_of(product)
