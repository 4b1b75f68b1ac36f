"""The compiled sampler: Metropolis-Hastings over genealogies and parameters together.

The state is the parameters and, for each locus, a genealogy with node ages, migration events and
ancestral alleles, as in Wilson and Balding (1998). A *cycle* regrafts each tree's old branches and
half of the rest (`regraft.py`), draws the mutations on every branch (`events.py`), and moves
the parameters with all the node ages (`parameters.py`). An iteration is two cycles, and so
visits every branch. Iteration i draws from a stream of its own, so a chain is the same however
often it is stopped. Sequence loci have their own regrafts, and no alleles (`sequences/`).

Shapes: a row of `out` starts as zeros, and takes the parameters, the log-likelihood, and the count
and exposure of each integrable parameter (`exposures.py`).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.genealogy.alleles import log_likelihood
from forebear.methods.mcmc.genealogy.events import events_of, list_events, set_ages
from forebear.methods.mcmc.genealogy.nodes import (
    FIRST_GENE,
    FIRST_MIGRATION,
    Tree,
    as_index,
    tree_at,
)
from forebear.methods.mcmc.genealogy.regraft import build, sweep
from forebear.methods.mcmc.mutation.step_table import StepLaw, tabulate
from forebear.methods.mcmc.nested.exposures import add_exposures
from forebear.methods.mcmc.parameters.demography import Demography, demography_of
from forebear.methods.mcmc.parameters.joint_moves import move_parameters
from forebear.methods.mcmc.parameters.program import log_prior, value_at
from forebear.methods.mcmc.sequences import moves
from forebear.methods.mcmc.sequences.pruning import Sequences
from forebear.methods.mcmc.state import (
    GRAFTS,
    Model,
    Part,
    Parts,
    State,
    lay_out_all,
    rate_at,
    step_law_of,
)
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, new_stream, seek

_CYCLES = 2


@inline
def _ready(model: Model, state: State, n: int) -> tuple[Tree, Demography, StepLaw]:
    tree, demography = tree_at(state.trees, n), demography_of(model.current, n)
    for locus in range(tree.rates.size):
        tree.rates[locus] = rate_at(model, demography, state.deviates[n], n, locus)
    tabulate(step_law_of(model, demography))
    return tree, demography, step_law_of(model, demography)


@inline
def _move_alleles(rng: Stream, has_alleles: bool | None, part: Part, n: int, cycle: int) -> bool:
    """Cycle −1 builds the tree, and can fail."""
    if has_alleles is not None:  # noqa: SIM102 (numba drops this branch only if it stands alone)
        if has_alleles:
            (tree, demography, step_law), scratch = (
                _ready(part.model, part.state, n),
                part.model.scratch,
            )
            end, outcomes = tree.indices[FIRST_MIGRATION], part.state.outcomes[GRAFTS]
            if cycle < 0:
                return build(rng, tree, scratch, demography, step_law, outcomes)
            for level in range(tree.levels.size + 1):
                age = tree.levels[level] if level < tree.levels.size else 0.0
                chosen = (FIRST_GENE + cycle * (age == 0), end, 1 if age else _CYCLES)
                if age or level == tree.levels.size:
                    sweep(rng, tree, scratch, demography, step_law, age, chosen, outcomes)
    return True


@inline
def _move_sequences(rng: Stream, data: Sequences | None, part: Part, n: int, cycle: int) -> bool:
    if data is not None:  # noqa: SIM102
        if data.widths.size:
            (tree, demography, _), scratch = _ready(part.model, part.state, n), part.model.scratch
            outcomes = part.state.outcomes[GRAFTS]
            if cycle < 0:
                return moves.build(rng, data, tree, scratch, demography, n, outcomes)
            moves.log_chance_now(data, tree, n, demography.numbers)
            chosen = FIRST_GENE + cycle, tree.indices[FIRST_MIGRATION], as_index(_CYCLES)
            moves.sweep(rng, data, tree, scratch, demography, n, chosen, outcomes)
            tree.rates[0] = 0.0  # its mutations are summed out, so `list_events` is to draw none
    return True


@routine
def _move_trees(rng: Stream, part: Part, cycle: int) -> bool:
    model, scratch = part.model, part.model.scratch
    for n in range(len(part.state.deviates)):
        if not _move_alleles(rng, part.has_alleles, part, n, cycle):
            return False
        if not _move_sequences(rng, part.sequences, part, n, cycle):
            return False
        if cycle >= 0:
            tree, demography = tree_at(part.state.trees, n), demography_of(model.current, n)
            events, step_law = events_of(model.events, n), step_law_of(model, demography)
            list_events(
                rng,
                tree,
                events,
                scratch.structure,
                demography,
                scratch.states,
                step_law,
                model.lineages,
            )
    return True


@inline
def _iterate(rng: Stream, parts: Parts, tuning: int) -> None:
    for cycle in range(_CYCLES):
        for part in parts:
            _move_trees(rng, part, cycle)
        move_parameters(rng, parts, tuning)
        for part in parts:
            model = part.model
            for n in range(len(part.state.deviates)):
                tree, demography = tree_at(part.state.trees, n), demography_of(model.current, n)
                set_ages(tree, events_of(model.events, n), model.scratch.structure, demography)


@inline
def _log_chance_of_bases(data: Sequences | None, tree: Tree, n: int, numbers: Floats) -> float:
    if data is not None:  # noqa: SIM102
        if data.widths.size:
            return moves.log_chance_now(data, tree, n, numbers)
    return 0.0


@routine
def _record(part: Part, row: Floats) -> None:
    model, state = part.model, part.state
    coordinates, scratch, totals = state.walk.coordinates, model.scratch, model.exposures.totals
    count = coordinates.size
    for k in range(count):
        row[k] = value_at(model.program, coordinates, k)
    for n in range(len(state.deviates)):
        (tree, demography, step_law), events = _ready(model, state, n), events_of(model.events, n)
        row[count] += log_likelihood(tree, scratch.states, step_law)
        row[count] += _log_chance_of_bases(part.sequences, tree, n, demography.numbers)
        if totals.size:
            add_exposures(
                model.exposures, events, tree.sampled, scratch.structure, demography, model.lineages
            )
    for at in range(totals.size):
        row[count + 1 + at] += totals[at // 2, at % 2]
        totals[at // 2, at % 2] = 0.0


@kernel
def advance(key: Key, parts: Parts, first: int, warm_up: int, kept: Ints, out: Floats) -> bool:
    """Run an iteration for each of `kept`, which gives its row of `out`, or −1.

    Before iteration 0 the genealogies are built. False if that fails.
    """
    rng, coordinates = new_stream(), parts[0].state.walk.coordinates
    if not log_prior(parts[0].model.program, coordinates) > -math.inf:
        return False
    seek(rng, key, 0, 1)
    for part in parts:
        if not lay_out_all(part.model, coordinates, part.state.deviates, part.model.current):
            return False
        if first == 0 and not _move_trees(rng, part, as_index(-1)):
            return False
    for iteration in range(first, first + kept.size):
        seek(rng, key, iteration, 0)
        _iterate(rng, parts, iteration if iteration < warm_up else -1)
        if kept[iteration - first] >= 0:
            for part in parts:
                _record(part, out[kept[iteration - first]])
    return True
