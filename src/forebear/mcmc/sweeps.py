"""The compiled sampler. An iteration tries a new graft for every branch of every locus, then some
joint moves of the parameters and all times.

Half of the joint moves change one parameter. The others change all, in a shape that warm-up learns
from what is accepted (Vihola 2012), and so finds ridges such as N × mu. Iteration i draws from a
stream of its own, so a chain is the same however often it is stopped.
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.coalescent.timeline import Structure
from forebear.mcmc import moves
from forebear.mcmc.history import History, have_like_segments, rate_of, settle
from forebear.mcmc.nodes import (
    FIRST_COALESCENCE,
    FIRST_GENE,
    FIRST_MIGRATION,
    PRESENT,
    ROOT,
    Tree,
    fork_above,
    locus_of,
    move_to,
)
from forebear.mcmc.program import Program, run_program, value_at
from forebear.mcmc.regraft import PAST_LIMIT, TAKEN, redraw_allele, regraft
from forebear.mcmc.rescale import KEEP_DRIFT, KEEP_MUTATIONS, log_likelihood, log_prior
from forebear.random.continuous import normal
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, below, new_stream, seek, uniform

GRAFTS, JOINT_MOVES = range(2)  # rows of the tally, whose columns are the outcomes of a move
_SHAPE_ACCEPTANCE = 0.25
_FAR_TAIL = 10.0  # in log prior density, below that of the current values
_TRIES_A_GENE = 1000


class Model(NamedTuple):
    program: Program
    structure: Structure
    alleles: int
    current: History
    trial: History
    proposed: Floats  # scratch, by parameter
    direction: Floats
    lineages: Ints  # scratch, by deme
    readings: Floats


class State(NamedTuple):
    places: Floats
    shapes: Floats  # (way, parameter, parameter)
    steps: Floats  # (way, parameter)
    tally: Ints


@routine
def _enter(model: Model, places: Floats, history: History) -> float:
    """The log prior density of the parameters; NaN if the model makes no sense there."""
    density = run_program(model.program, places, history.numbers)
    if density == -math.inf or (rate_of(history) > 0 and settle(model.structure, history)):
        return density
    return math.nan


@routine
def _is_plausible(model: Model, state: State) -> bool:
    """Long steps reach any value that an unbounded prior allows, however faintly."""
    here = run_program(model.program, state.places, model.trial.numbers)
    return run_program(model.program, model.proposed, model.trial.numbers) > here - _FAR_TAIL


@routine
def _trees_prior(model: Model, trees: Tree, history: History, way: int) -> float:
    total = 0.0
    for locus in range(len(trees.marks)):
        if total > -math.inf:
            tree = locus_of(trees, locus)
            total += log_prior(tree, model.current, history, way, model.lineages, model.readings)
    return total


@routine
def _trees_likelihood(model: Model, trees: Tree, history: History) -> float:
    total = 0.0
    for locus in range(len(trees.marks)):
        total += log_likelihood(locus_of(trees, locus), model.alleles, rate_of(history))
    return total


@inline
def _propose(rng: Stream, model: Model, state: State, way: int, axis: int) -> None:
    """Steps vary in length, since the right one varies over the posterior."""
    length = math.exp(normal(rng))
    for k in range(state.places.size):
        model.direction[k] = normal(rng)
    for k in range(state.places.size):
        step = state.steps[way, k] * model.direction[k] * (k == axis)
        for j in range(state.places.size if axis < 0 else 0):
            step += state.shapes[way, k, j] * model.direction[j]
        model.proposed[k] = state.places[k] + length * step


@inline
def _tune(model: Model, state: State, way: int, axis: int, chance: float, iteration: int) -> None:
    if axis >= 0:
        state.steps[way, axis] = moves.tuned(state.steps[way, axis], chance, iteration)
        return
    count, direction, square = state.places.size, model.direction, 0.0
    for k in range(count):
        square += direction[k] ** 2
    gain = min(1.0, 2 * count / (iteration + 1) ** 0.6)
    stretch = (math.sqrt(1 + gain * (chance - _SHAPE_ACCEPTANCE)) - 1) / square
    for k in range(count):
        step = 0.0
        for j in range(count):
            step += state.shapes[way, k, j] * direction[j]
        for j in range(count):
            state.shapes[way, k, j] += stretch * step * direction[j]


@routine
def _move_parameters(rng: Stream, model: Model, trees: Tree, state: State, warming: int) -> float:
    """`warming` is the iteration during warm-up, and then -1. Returns the log likelihood."""
    current, trial, count = model.current, model.trial, state.places.size
    prior = _enter(model, state.places, current) + _trees_prior(
        model, trees, current, KEEP_MUTATIONS
    )
    likelihood = _trees_likelihood(model, trees, current)
    for move in range(4 * ((count + 1) // 2)):
        way, axis = move % 2, below(rng, count) if move % 4 < 2 else -1
        _propose(rng, model, state, way, axis)
        new_prior, new_likelihood = _enter(model, model.proposed, trial), likelihood
        senseless = math.isnan(new_prior) and _is_plausible(model, state)
        if not new_prior > -math.inf or (
            way == KEEP_DRIFT and not have_like_segments(current, trial)
        ):
            new_prior = -math.inf
        else:
            new_prior += _trees_prior(model, trees, trial, way)
        if new_prior > -math.inf and way == KEEP_DRIFT:
            new_likelihood = _trees_likelihood(model, trees, trial)
        ratio = new_prior + new_likelihood - prior - likelihood
        taken = moves.accepts(ratio, uniform(rng))
        state.tally[JOINT_MOVES, PAST_LIMIT if senseless else int(taken)] += 1
        if warming >= 0:
            _tune(
                model, state, way, axis, math.exp(min(ratio, 0)) if ratio == ratio else 0, warming
            )
        if taken:
            for k in range(count):
                state.places[k] = model.proposed[k]
            prior, likelihood = _enter(model, state.places, current), new_likelihood
            for locus in range(len(trees.marks)):
                move_to(locus_of(trees, locus), current)
            prior += _trees_prior(model, trees, current, KEEP_MUTATIONS)
    return likelihood


@routine
def _plant(rng: Stream, model: Model, tree: Tree) -> bool:
    """Add the genes one by one, each where it needs few mutations."""
    first, forks = tree.marks[FIRST_GENE], tree.marks[FIRST_COALESCENCE]
    tree.marks[ROOT], tree.counts[PRESENT, tree.nodes[first].deme] = first, 1
    move_to(tree, model.current)
    for gene in range(first + 1, forks):
        tries, fork = 0, forks + gene - first - 1
        while regraft(rng, tree, model.current, model.alleles, gene, fork, 1.05**tries) != TAKEN:
            tries += 1
            if tries == _TRIES_A_GENE:
                return False
    return True


@kernel
def advance(
    key: Key, model: Model, trees: Tree, state: State, first: int, warm_up: int, out: Floats
) -> bool:
    """Run an iteration for each row of `out`: the parameters, then the log likelihood.

    Before iteration 0 the trees are planted. False if that fails.
    """
    rng = new_stream()
    if not _enter(model, state.places, model.current) > -math.inf:
        return False
    seek(rng, key, 0, 1)
    for locus in range(len(trees.marks) if first == 0 else 0):
        if not _plant(rng, model, locus_of(trees, locus)):
            return False
    for row in range(len(out)):
        seek(rng, key, first + row, 0)
        rate = rate_of(model.current)
        for locus in range(len(trees.marks)):
            tree = locus_of(trees, locus)
            for foot in range(tree.marks[FIRST_GENE], tree.marks[FIRST_MIGRATION]):
                if foot >= tree.marks[FIRST_COALESCENCE]:
                    redraw_allele(rng, tree.nodes, model.alleles, rate, foot)
                if foot != tree.marks[ROOT]:
                    fork = fork_above(tree.nodes, foot)
                    outcome = regraft(rng, tree, model.current, model.alleles, foot, fork, 0.0)
                    state.tally[GRAFTS, outcome] += 1
        warming = first + row if first + row < warm_up else -1
        out[row, state.places.size] = _move_parameters(rng, model, trees, state, warming)
        for k in range(state.places.size):
            out[row, k] = value_at(model.program, state.places, k)
    return True
