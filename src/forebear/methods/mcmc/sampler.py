"""The compiled sampler: Metropolis-Hastings over genealogies and parameters together.

The state is the parameters and, for each locus, a genealogy with node ages, migration events and
ancestral alleles, as in Wilson and Balding (1998). A *cycle* regrafts each tree's old branches and
half of the rest (`regraft.py`), draws the mutations on every branch (`events.py`), and moves
the parameters with all the node ages (`parameters.py`). An iteration is two cycles, and so
visits every branch. Iteration i draws from a stream of its own, so a chain is the same however
often it is stopped.

Shapes: a row of `out` starts as zeros, and takes the parameters, the log-likelihood, and the count
and exposure of each integrable parameter (`exposures.py`).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.alleles import log_likelihood
from forebear.methods.mcmc.demography import Demography, demography_of
from forebear.methods.mcmc.events import events_of, list_events, set_ages
from forebear.methods.mcmc.exposures import add_exposures
from forebear.methods.mcmc.nodes import FIRST_GENE, FIRST_MIGRATION, Tree, tree_at
from forebear.methods.mcmc.parameters import move_parameters
from forebear.methods.mcmc.program import log_prior, value_at
from forebear.methods.mcmc.regraft import build, sweep
from forebear.methods.mcmc.state import GRAFTS, Model, State, lay_out_all, rate_at, steps_of
from forebear.methods.mcmc.step_table import Steps, tabulate
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, new_stream, seek

_CYCLES = 2


@inline
def _ready(model: Model, state: State, n: int) -> tuple[Tree, Demography, Steps]:
    tree, demography = tree_at(state.trees, n), demography_of(model.current, n)
    for locus in range(tree.rates.size):
        tree.rates[locus] = rate_at(model, demography, state.deviates[n], locus)
    tabulate(steps_of(model, demography))
    return tree, demography, steps_of(model, demography)


@routine
def _move_tree(rng: Stream, model: Model, state: State, n: int, cycle: int) -> None:
    (tree, demography, steps), bench = _ready(model, state, n), model.bench
    end = tree.indices[FIRST_MIGRATION]
    for level in range(tree.levels.size + 1):
        age = tree.levels[level] if level < tree.levels.size else 0.0
        chosen = (FIRST_GENE + cycle * (age == 0), end, 1 if age else _CYCLES)
        if age or level == tree.levels.size:
            sweep(rng, tree, bench, demography, steps, age, chosen, state.outcomes[GRAFTS])
    events = events_of(model.events, n)
    list_events(rng, tree, events, bench.structure, demography, bench.states, steps, model.lineages)


@inline
def _iterate(rng: Stream, model: Model, state: State, tuning: int) -> None:
    for cycle in range(_CYCLES):
        for n in range(len(state.deviates)):
            _move_tree(rng, model, state, n, cycle)
        move_parameters(rng, model, state, tuning)
        for n in range(len(state.deviates)):
            tree, demography = tree_at(state.trees, n), demography_of(model.current, n)
            set_ages(tree, events_of(model.events, n), model.bench.structure, demography)


@routine
def _record(model: Model, state: State, row: Floats) -> None:
    coordinates, bench, totals = state.walk.coordinates, model.bench, model.exposures.totals
    count = coordinates.size
    for k in range(count):
        row[k] = value_at(model.program, coordinates, k)
    for n in range(len(state.deviates)):
        (tree, demography, steps), events = _ready(model, state, n), events_of(model.events, n)
        row[count] += log_likelihood(tree, bench.states, steps)
        if totals.size:
            add_exposures(
                model.exposures, events, tree.sampled, bench.structure, demography, model.lineages
            )
    for at in range(totals.size):
        row[count + 1 + at], totals[at // 2, at % 2] = totals[at // 2, at % 2], 0.0


@kernel
def advance(
    key: Key, model: Model, state: State, first: int, warm_up: int, kept: Ints, out: Floats
) -> bool:
    """Run an iteration for each of `kept`, which gives its row of `out`, or −1.

    Before iteration 0 the genealogies are built. False if that fails.
    """
    rng, coordinates = new_stream(), state.walk.coordinates
    is_allowed = log_prior(model.program, coordinates) > -math.inf
    if not (is_allowed and lay_out_all(model, coordinates, state.deviates, model.current)):
        return False
    seek(rng, key, 0, 1)
    for n in range(len(state.deviates) if first == 0 else 0):
        tree, demography, steps = _ready(model, state, n)
        if not build(rng, tree, model.bench, demography, steps, state.outcomes[GRAFTS]):
            return False
    for iteration in range(first, first + kept.size):
        seek(rng, key, iteration, 0)
        _iterate(rng, model, state, iteration if iteration < warm_up else -1)
        if kept[iteration - first] >= 0:
            _record(model, state, out[kept[iteration - first]])
    return True
