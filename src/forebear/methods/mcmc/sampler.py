"""The compiled sampler: Metropolis-Hastings over genealogies and parameters together.

The state is the parameters and, for each locus, a genealogy with node ages, migration events and
ancestral alleles, as in Wilson and Balding (1998). An iteration proposes a new branch for every
node of every locus (`regraft.py`), then some joint changes of the parameters and all node ages
(`rescale.py`). Half of those change one parameter. The others change all, in a shape that warm-up
learns from what is accepted (Vihola 2012), and so follow ridges such as N × mu. Where rates vary
between loci, each locus's is moved too (`locus_rates.py`). Iteration i draws from a stream of its
own, so a chain is the same however often it is stopped.

Shapes: each array of `trees` is (locus, node, ...), and `out` is (iteration, parameter + 1).
"""

import math
from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.demography import (
    Demography,
    have_like_segments,
    lay_out_demography,
    oldest_time,
    rate_of,
    steps_of,
)
from forebear.methods.mcmc.locus_rates import log_prior_of_rates, move_rate, shape_of
from forebear.methods.mcmc.nodes import (
    FIRST_COALESCENCE,
    FIRST_GENE,
    FIRST_MIGRATION,
    PRESENT,
    ROOT,
    Tree,
    ancestor_of,
    locus_of,
    move_to,
)
from forebear.methods.mcmc.program import Program, run_program, value_at
from forebear.methods.mcmc.regraft import ACCEPTED, PAST_LIMIT, redraw_allele, regraft
from forebear.methods.mcmc.rescale import KEEP_DRIFT, KEEP_MUTATIONS, log_likelihood, log_prior
from forebear.methods.shared import moves
from forebear.models.coalescent.timeline import Structure
from forebear.random.continuous import normal
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, below, new_stream, seek, uniform

GRAFTS, JOINT_MOVES = range(2)  # rows of `outcomes`, whose columns count what became of them
KEEP_RATES = 2  # the row of `steps` after those of the two scalings
_RATE_MOVES = 4
_SHAPE_ACCEPTANCE = 0.25
_FAR_TAIL = 10.0  # in log prior density, below that of the current values
_TRIES_A_GENE = 1000


class Model(NamedTuple):
    program: Program
    structure: Structure
    alleles: int
    rate_axes: Ints  # the parameters that set only the mean or the spread of the loci's rates
    current: Demography
    trial: Demography
    proposed: Floats  # scratch, by parameter
    direction: Floats
    lineages: Ints  # scratch, by deme
    intensities: Floats


class State(NamedTuple):
    coordinates: Floats
    shapes: Floats  # (scaling, parameter, parameter)
    steps: Floats  # (scaling, parameter)
    outcomes: Ints


@routine
def _set_parameters(model: Model, coordinates: Floats, demography: Demography) -> float:
    """The log prior density of the parameters; NaN if the model is invalid there."""
    density = run_program(model.program, coordinates, demography.numbers)
    if density == -math.inf or (
        rate_of(demography) > 0 and lay_out_demography(model.structure, demography)
    ):
        return density
    return math.nan


@routine
def _is_plausible(model: Model, state: State) -> bool:
    """Long steps reach any value that an unbounded prior allows, however faintly."""
    here = run_program(model.program, state.coordinates, model.trial.numbers)
    return run_program(model.program, model.proposed, model.trial.numbers) > here - _FAR_TAIL


@routine
def _trees_prior(model: Model, trees: Tree, demography: Demography, scaling: int) -> float:
    """With that of the loci's rates."""
    total, old = log_prior_of_rates(trees, demography, 1.0), model.current
    stretch = rate_of(old) / rate_of(demography)
    for locus in range(len(trees.indices)):
        if total > -math.inf:
            tree = locus_of(trees, locus)
            oldest = oldest_time(demography) / tree.relative_rate[0]
            total += log_prior(
                tree, old, demography, scaling, stretch, oldest, model.lineages, model.intensities
            )
    return total


@routine
def _trees_likelihood(model: Model, trees: Tree, demography: Demography) -> float:
    total = 0.0
    for locus in range(len(trees.indices)):
        rate = rate_of(demography) * trees.relative_rate[locus, 0]
        total += log_likelihood(locus_of(trees, locus), model.alleles, steps_of(demography), rate)
    return total


@inline
def _propose(rng: Stream, model: Model, state: State, scaling: int, axis: int) -> None:
    """Steps vary in length, since the right one varies over the posterior."""
    length = math.exp(normal(rng))
    for k in range(state.coordinates.size):
        model.direction[k] = normal(rng)
    for k in range(state.coordinates.size):
        step = state.steps[scaling, k] * model.direction[k] * (k == axis)
        for j in range(state.coordinates.size if axis < 0 else 0):
            step += state.shapes[scaling, k, j] * model.direction[j]
        model.proposed[k] = state.coordinates[k] + length * step


@inline
def _tune(
    model: Model, state: State, scaling: int, axis: int, chance: float, iteration: int
) -> None:
    if axis >= 0:
        state.steps[scaling, axis] = moves.tuned(state.steps[scaling, axis], chance, iteration)
        return
    count, direction, square = state.coordinates.size, model.direction, 0.0
    for k in range(count):
        square += direction[k] ** 2
    gain = min(1.0, 2 * count / (iteration + 1) ** 0.6)
    stretch = (math.sqrt(1 + gain * (chance - _SHAPE_ACCEPTANCE)) - 1) / square
    for k in range(count):
        step = 0.0
        for j in range(count):
            step += state.shapes[scaling, k, j] * direction[j]
        for j in range(count):
            state.shapes[scaling, k, j] += stretch * step * direction[j]


@routine
def _move_parameters(rng: Stream, model: Model, trees: Tree, state: State, tuning: int) -> float:
    """`tuning` is the iteration during warm-up, and then -1. Returns the log likelihood."""
    current, trial, count = model.current, model.trial, state.coordinates.size
    prior = _set_parameters(model, state.coordinates, current) + _trees_prior(
        model, trees, current, KEEP_MUTATIONS
    )
    likelihood = _trees_likelihood(model, trees, current)
    for move in range(4 * ((count + 1) // 2)):
        scaling, axis = move % 2, below(rng, count) if move % 4 < 2 else -1
        _propose(rng, model, state, scaling, axis)
        new_prior, new_likelihood = _set_parameters(model, model.proposed, trial), likelihood
        invalid = math.isnan(new_prior) and _is_plausible(model, state)
        if not new_prior > -math.inf or (
            scaling == KEEP_DRIFT and not have_like_segments(current, trial)
        ):
            new_prior = -math.inf
        else:
            new_prior += _trees_prior(model, trees, trial, scaling)
        before, after = steps_of(current), steps_of(trial)
        same_steps = before.p == after.p and before.single_step == after.single_step
        if new_prior > -math.inf and (scaling == KEEP_DRIFT or not same_steps):
            new_likelihood = _trees_likelihood(model, trees, trial)
        ratio = new_prior + new_likelihood - prior - likelihood
        accepted = moves.accepts(ratio, uniform(rng))
        state.outcomes[JOINT_MOVES, PAST_LIMIT if invalid else int(accepted)] += 1
        if tuning >= 0:
            _tune(
                model,
                state,
                scaling,
                axis,
                math.exp(min(ratio, 0)) if ratio == ratio else 0,
                tuning,
            )
        if accepted:
            for k in range(count):
                state.coordinates[k] = model.proposed[k]
            prior, likelihood = _set_parameters(model, state.coordinates, current), new_likelihood
            for locus in range(len(trees.indices)):
                move_to(locus_of(trees, locus), current)
            prior += _trees_prior(model, trees, current, KEEP_MUTATIONS)
    return likelihood


@routine
def _move_mean_rate(rng: Stream, model: Model, trees: Tree, state: State, tuning: int) -> None:
    """The mean or the spread of the loci's rates, with each locus's own rate kept as it is."""
    current, trial = model.current, model.trial
    for move in range(_RATE_MOVES * model.rate_axes.size):
        axis = model.rate_axes[move // _RATE_MOVES]
        _propose(rng, model, state, KEEP_RATES, axis)
        ratio = _set_parameters(model, model.proposed, trial)
        factor = rate_of(current) / rate_of(trial)
        ratio += log_prior_of_rates(trees, trial, factor) - log_prior_of_rates(trees, current, 1.0)
        ratio -= run_program(model.program, state.coordinates, trial.numbers)
        accepted = moves.accepts(ratio, uniform(rng))
        if tuning >= 0:
            _tune(model, state, KEEP_RATES, axis, accepted, tuning)
        if accepted:
            state.coordinates[axis] = model.proposed[axis]
            _set_parameters(model, state.coordinates, current)
            for locus in range(len(trees.indices)):
                trees.relative_rate[locus, 0] *= factor


@routine
def _move_tree(rng: Stream, model: Model, tree: Tree, state: State) -> None:
    current, alleles = model.current, model.alleles
    rate = rate_of(current) * tree.relative_rate[0]
    for descendant in range(tree.indices[FIRST_GENE], tree.indices[FIRST_MIGRATION]):
        if descendant >= tree.indices[FIRST_COALESCENCE]:
            redraw_allele(rng, tree.nodes, alleles, steps_of(current), rate, descendant)
        if descendant != tree.indices[ROOT]:
            ancestor = ancestor_of(tree.nodes, descendant)
            outcome = regraft(rng, tree, current, alleles, descendant, ancestor, 0.0)
            state.outcomes[GRAFTS, outcome] += 1
    if shape_of(current):
        move_rate(rng, tree, current, alleles, model.lineages, model.intensities)


@routine
def _build_genealogy(rng: Stream, model: Model, tree: Tree) -> bool:
    """Add the genes one by one, each where it needs few mutations."""
    first, coalescences = tree.indices[FIRST_GENE], tree.indices[FIRST_COALESCENCE]
    tree.indices[ROOT], tree.counts[PRESENT, tree.nodes[first].deme] = first, 1
    move_to(tree, model.current)
    for gene in range(first + 1, coalescences):
        tries, ancestor = 0, coalescences + gene - first - 1
        while (
            regraft(rng, tree, model.current, model.alleles, gene, ancestor, 1.05**tries)
            != ACCEPTED
        ):
            tries += 1
            if tries == _TRIES_A_GENE:
                return False
    return True


@kernel
def advance(
    key: Key, model: Model, trees: Tree, state: State, first: int, warm_up: int, out: Floats
) -> bool:
    """Run an iteration for each row of `out`: the parameters, then the log likelihood.

    Before iteration 0 the genealogies are built. False if that fails.
    """
    rng = new_stream()
    if not _set_parameters(model, state.coordinates, model.current) > -math.inf:
        return False
    seek(rng, key, 0, 1)
    for locus in range(len(trees.indices) if first == 0 else 0):
        if not _build_genealogy(rng, model, locus_of(trees, locus)):
            return False
    for row in range(len(out)):
        seek(rng, key, first + row, 0)
        for locus in range(len(trees.indices)):
            _move_tree(rng, model, locus_of(trees, locus), state)
        tuning = first + row if first + row < warm_up else -1
        _move_mean_rate(rng, model, trees, state, tuning)
        out[row, state.coordinates.size] = _move_parameters(rng, model, trees, state, tuning)
        for k in range(state.coordinates.size):
            out[row, k] = value_at(model.program, state.coordinates, k)
    return True
