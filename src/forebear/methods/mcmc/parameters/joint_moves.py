"""The Metropolis-Hastings moves of the parameters, with the genealogies carried along.

They come in batches. A batch fixes every tree's spacings under one scaling (`rescale.py`), so each
proposal only lays the events out anew and takes their density (`density.py`). Where parameters
vary between loci, it moves each locus's own too (`between_loci.py`).

Shapes: `densities` is (current or trial, tree).
"""

import math

from forebear.arrays import Floats
from forebear.methods.mcmc.genealogy.density import log_density
from forebear.methods.mcmc.genealogy.events import LONGER, MUTATIONS, REPEATS, ROWS, events_of
from forebear.methods.mcmc.genealogy.nodes import as_index, tree_at
from forebear.methods.mcmc.genealogy.regraft import ACCEPTED, PAST_LIMIT, REJECTED
from forebear.methods.mcmc.genealogy.rescale import find_spacings, pinned_segments, set_trial_times
from forebear.methods.mcmc.mutation.branches import log_chance_of_sizes, most_mutations
from forebear.methods.mcmc.parameters import between_loci
from forebear.methods.mcmc.parameters.demography import Demography, demography_of
from forebear.methods.mcmc.parameters.program import log_prior, set_numbers
from forebear.methods.mcmc.parameters.proposals import ALL, propose, tune
from forebear.methods.mcmc.sequences.moves import log_chance_at_trial
from forebear.methods.mcmc.sequences.pruning import Alignments
from forebear.methods.mcmc.state import (
    JOINT_MOVES,
    Part,
    PartModel,
    Parts,
    lay_out_all,
    lay_out_tree,
    rate_at,
    step_law_of,
)
from forebear.methods.shared.moves import accepts
from forebear.random.continuous import normal
from forebear.random.jit import inline, keep_apart, routine
from forebear.random.streams import Stream, below, uniform

KEEP_OWN_VALUES = 3  # a kind of move, after the three scalings
NOT_TUNING = -1  # in place of an iteration of warm-up
_NOW, _TRIAL = range(2)
_ONE_AT_A_TIME = 0.3  # the share of joint moves that change a single parameter
_SPREAD_MOVES = 3  # of each mean or spread, in a batch
_BEST_STEP = 2.4  # of a random walk in one dimension, in standard deviations of its target
_INFORMATION_A_MUTATION = 0.4  # roughly, on the log of a locus's rate
_FAR_TAIL = 10.0  # in log prior density, below that of the current values


@inline
def _tree_density(
    part: Part, n: int, demographies: Demography, deviates: Floats, scaling: int
) -> float:
    """Sets tree n's trial times.

    Returns the log density of its spacings, mutations and deviates.
    """
    model = part.model
    tree, events = tree_at(part.state.trees, n), events_of(model.events, n)
    demography, current = demography_of(demographies, n), demography_of(model.current, n)
    if pinned_segments(demography, scaling) != pinned_segments(current, scaling):
        return -math.inf  # times that coincide, as under min or round, make fewer
    step_law, counts = step_law_of(model, demography), events.counts
    total = between_loci.log_prior_of_deviates(demography.numbers, deviates)
    total += log_chance_of_sizes(step_law, counts[MUTATIONS], counts[LONGER], counts[REPEATS])
    rate = fastest = 0.0
    for locus in range(tree.rates.size):
        own = rate_at(model, demography, deviates, n, locus)
        total += events.by_locus[locus] * math.log(own)
        rate, fastest = rate + own, max(fastest, own)
    total += set_trial_times(tree, events, demography, scaling, rate)
    if not fastest * events.trial[counts[ROWS] - 1] <= most_mutations(step_law):
        return -math.inf
    return total + log_density(events, tree.sampled, demography, rate)


@inline
def _sequence_density(
    data: Alignments | None, part: Part, n: int, demographies: Demography, deviates: Floats
) -> float:
    """Returns the alignment's term in tree n's log density at its trial times, or 0 if none."""
    if data is not None:  # noqa: SIM102 (numba drops this branch only if it stands alone)
        if data.widths.size:
            model, demography = part.model, demography_of(demographies, n)
            tree, events = tree_at(part.state.trees, n), events_of(model.events, n)
            rate = rate_at(model, demography, deviates, n, 0)
            return log_chance_at_trial(data, tree, events, n, demography.numbers, rate)
    return 0.0


@routine
def _change_in_density(
    part: Part, first: int, end: int, demographies: Demography, deviates: Floats, scaling: int
) -> float:
    """Sets the trial densities of the trees from `first` to before `end`.

    Returns how far their sum is above the current one, or minus infinity if any is not finite. Pass
    no bare constant as `first`, or numba compiles this a second time.
    """
    keep_apart()
    model, total = part.model, 0.0
    for n in range(first, end):
        density = _tree_density(part, n, demographies, deviates[n], scaling)
        if abs(density) < math.inf:
            density += _sequence_density(part.sequences, part, n, demographies, deviates[n])
        if not abs(density) < math.inf:
            return -math.inf
        model.densities[_TRIAL, n] = density
        total = total + density - model.densities[_NOW, n]
    return total


@inline
def _accept_tree(model: PartModel, n: int) -> None:
    """Makes tree n's trial times and density its current ones."""
    times, trial = model.events.times[n], model.events.trial[n]
    for at in range(model.events.counts[n, ROWS]):
        times[at] = trial[at]
    model.densities[_NOW, n] = model.densities[_TRIAL, n]


@routine
def _begin_batch(part: Part, scaling: int) -> bool:
    """Fixes every tree's spacings under a scaling, and works out its current density.

    Returns False if rounding has left some tree without a density.
    """
    model, deviates = part.model, part.state.deviates
    for n in range(len(deviates)):
        tree, demography = tree_at(part.state.trees, n), demography_of(model.current, n)
        rate = 0.0
        for locus in range(tree.rates.size):
            rate += rate_at(model, demography, deviates[n], n, locus)
        find_spacings(tree, events_of(model.events, n), demography, scaling, rate)
        model.densities[_NOW, n] = 0.0
    total = _change_in_density(part, as_index(0), len(deviates), model.current, deviates, scaling)
    for n in range(len(deviates)):
        model.densities[_NOW, n] = model.densities[_TRIAL, n]
    return total > -math.inf


@routine
def _move_jointly(rng: Stream, parts: Parts, scaling: int, axis: int, tuning: int) -> None:
    """Moves the parameter `axis`, or ALL, with the events of every tree carried along."""
    program, walk = parts[0].model.program, parts[0].state.walk
    is_invalid = False
    propose(rng, walk, scaling, axis)
    ratio = by_prior = log_prior(program, walk.proposed) - log_prior(program, walk.coordinates)
    for group in range(len(parts)):
        part = parts[group]
        model, deviates = part.model, part.state.deviates
        if not ratio > -math.inf:
            break
        if not lay_out_all(model.program, walk.proposed, deviates, model.trial):
            # Long steps reach any value that an unbounded prior allows, however faintly.
            is_invalid = by_prior > -_FAR_TAIL
            ratio = -math.inf
        else:
            ratio += _change_in_density(
                part, as_index(0), len(deviates), model.trial, deviates, scaling
            )
    accepted = accepts(ratio, uniform(rng))
    outcome = ACCEPTED if accepted else REJECTED
    parts[0].state.outcomes[JOINT_MOVES, PAST_LIMIT if is_invalid else outcome] += 1
    if tuning != NOT_TUNING:
        tune(walk, scaling, axis, ratio, tuning)
    if accepted:
        for k in range(walk.coordinates.size):
            walk.coordinates[k] = walk.proposed[k]
        for group in range(len(parts)):
            part = parts[group]
            model, deviates = part.model, part.state.deviates
            lay_out_all(model.program, walk.coordinates, deviates, model.current)
            for n in range(len(deviates)):
                _accept_tree(model, n)


@routine
def _move_deviate(rng: Stream, part: Part, scaling: int, n: int, k: int) -> None:
    """Moves deviate k of tree n, with that tree's events carried along."""
    model, state = part.model, part.state
    deviates, trial = state.deviates[n], model.trial_deviates[n]
    own = demography_of(model.current, n)
    for j in range(deviates.size):
        trial[j] = deviates[j]
    _, spread = between_loci.mean_and_spread(own.numbers, deviates, k)
    mutations = model.events.counts[n, MUTATIONS] / state.trees.rates.shape[1]
    information = 1 + _INFORMATION_A_MUTATION * mutations * spread**2
    trial[k] += _BEST_STEP * normal(rng) / math.sqrt(information)
    program, coordinates = model.program, state.walk.coordinates
    has_its_own = program.varying > 0  # demography, and not only its own rate
    if has_its_own and not lay_out_tree(program, coordinates, trial, demography_of(model.trial, n)):
        return
    changed = model.trial if has_its_own else model.current
    ratio = _change_in_density(part, n, n + 1, changed, model.trial_deviates, scaling)
    if accepts(ratio, uniform(rng)):
        deviates[k] = trial[k]
        _accept_tree(model, n)
        if has_its_own:
            lay_out_tree(program, coordinates, deviates, own)


@routine
def _move_mean_or_spread(rng: Stream, part: Part, axis: int, tuning: int) -> None:
    """Moves a mean or a spread with each locus's own values kept, so that no tree is read."""
    model, walk = part.model, part.state.walk
    deviates, trial = part.state.deviates, model.trial_deviates
    propose(rng, walk, KEEP_OWN_VALUES, axis)
    ratio = log_prior(model.program, walk.proposed) - log_prior(model.program, walk.coordinates)
    old, new = model.current.numbers[0], model.trial.numbers[0]
    set_numbers(model.program, walk.proposed, deviates[0], new)
    for n in range(len(deviates)):
        ratio += between_loci.keep_own_values(old, new, deviates[n], trial[n])
    if tuning != NOT_TUNING:
        tune(walk, KEEP_OWN_VALUES, axis, ratio, tuning)
    if accepts(ratio, uniform(rng)):
        walk.coordinates[axis] = walk.proposed[axis]
        for n in range(len(deviates)):
            for k in range(deviates.shape[1]):
                deviates[n, k] = trial[n, k]
        lay_out_all(model.program, walk.coordinates, deviates, model.current)


@routine
def move_parameters(rng: Stream, parts: Parts, tuning: int) -> None:
    """Makes a batch of moves under each scaling. They change the events' times, not the nodes'.

    `tuning` is the iteration during warm-up, and NOT_TUNING after it.
    """
    model = parts[0].model
    count = parts[0].state.walk.coordinates.size
    for scaling in range(model.moves.size):
        is_ready = model.moves[scaling] > 0
        for group in range(len(parts)):
            is_ready = is_ready and _begin_batch(parts[group], scaling)
        if not is_ready:
            continue
        for _ in range(model.moves[scaling]):
            axis = below(rng, count) if uniform(rng) < _ONE_AT_A_TIME else ALL
            _move_jointly(rng, parts, scaling, axis, tuning)
        for group in range(len(parts)):
            part = parts[group]
            for n in range(len(part.state.deviates)):
                for k in range(part.state.deviates.shape[1]):
                    _move_deviate(rng, part, scaling, n, k)
        for move in range(_SPREAD_MOVES * model.spread_axes.size):
            axis = model.spread_axes[move % model.spread_axes.size]
            _move_mean_or_spread(rng, parts[0], axis, tuning)
