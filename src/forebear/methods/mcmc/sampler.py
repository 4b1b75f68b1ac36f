"""The compiled sampler: Metropolis-Hastings over genealogies and parameters together.

The state is the parameters and, for each locus, a genealogy with node ages, migration events and
ancestral alleles, as in Wilson and Balding (1998). A *cycle* regrafts each tree's old branches and
half of the rest (`regraft.py`), draws the mutations on every branch (`events.py`), and moves
the parameters with all the node ages (`joint_moves.py`). An iteration is two cycles, and so
visits every branch. Iteration i draws from a stream of its own, so a chain is the same however
often it is stopped. Sequence loci have their own regrafts, and no alleles (`sequences/`).

Shapes: a row of `out` starts as zeros, and takes the parameters, the log-likelihood, and the count
and exposure of each integrable parameter (`exposures.py`).
"""

import math

from forebear.arrays import Floats, Ints
from forebear.methods.mcmc.columns import FIRST_MIGRATION
from forebear.methods.mcmc.genealogy.alleles import log_likelihood
from forebear.methods.mcmc.genealogy.events import draw_mutations, events_of, list_events, set_ages
from forebear.methods.mcmc.genealogy.nodes import FIRST_GENE, Genealogy, as_index, tree_at
from forebear.methods.mcmc.genealogy.regraft import Grafting, NodeRange, build, sweep
from forebear.methods.mcmc.mutation.step_table import tabulate
from forebear.methods.mcmc.nested.exposures import add_exposures
from forebear.methods.mcmc.parameters.demography import demography_of
from forebear.methods.mcmc.parameters.joint_moves import NOT_TUNING, move_parameters
from forebear.methods.mcmc.parameters.program import log_prior, value_at
from forebear.methods.mcmc.sequences import moves
from forebear.methods.mcmc.sequences.pruning import Alignments
from forebear.methods.mcmc.state import GRAFTS, Part, Parts, lay_out_all, rate_at, step_law_of
from forebear.random.jit import inline, kernel, routine
from forebear.random.streams import Key, Stream, new_stream, seek

_CYCLES = 2
_BUILDING = -1  # in place of a cycle: the first genealogies are to be built


@inline
def _ready(part: Part, n: int) -> Grafting:
    """Returns tree n, with its mutation rates and the table of steps brought up to date."""
    model, state = part.model, part.state
    tree, demography = tree_at(state.trees, n), demography_of(model.current, n)
    for locus in range(tree.rates.size):
        tree.rates[locus] = rate_at(model, demography, state.deviates[n], n, locus)
    step_law = step_law_of(model, demography)
    tabulate(step_law)
    outcomes = state.outcomes[GRAFTS]
    return Grafting(tree, demography, model.states, step_law, model.workspace, outcomes)


@inline
def _move_alleles(rng: Stream, has_alleles: bool | None, grafting: Grafting, cycle: int) -> bool:
    """Builds or sweeps a tree, if it is of microsatellites. False if it could not be built."""
    if has_alleles is not None:  # noqa: SIM102 (numba drops this branch only if it stands alone)
        if has_alleles:
            if cycle == _BUILDING:
                return build(rng, grafting)
            end = grafting.tree.indices[FIRST_MIGRATION]
            for age in grafting.tree.levels:
                if age:
                    sweep(rng, grafting, age, NodeRange(FIRST_GENE, end, 1))
            sweep(rng, grafting, 0.0, NodeRange(FIRST_GENE + cycle, end, _CYCLES))
    return True


@inline
def _move_sequences(
    rng: Stream, data: Alignments | None, grafting: Grafting, n: int, cycle: int
) -> bool:
    """Builds or sweeps tree n, if it is of sequences. False if it could not be built."""
    if data is not None:  # noqa: SIM102
        if data.widths.size:
            if cycle == _BUILDING:
                return moves.build(rng, data, grafting, n)
            tree = grafting.tree
            moves.log_chance_now(data, tree, n, grafting.demography.numbers)
            chosen = NodeRange(FIRST_GENE + cycle, tree.indices[FIRST_MIGRATION], _CYCLES)
            moves.sweep(rng, data, grafting, n, chosen)
            tree.rates[0] = 0.0  # its mutations are summed out, so `draw_mutations` is to draw none
    return True


@routine
def _move_trees(rng: Stream, part: Part, cycle: int) -> bool:
    """Sweeps every tree of a part and lists its events, or builds it. False if building fails."""
    for n in range(len(part.state.deviates)):
        grafting = _ready(part, n)
        if not _move_alleles(rng, part.has_alleles, grafting, cycle):
            return False
        if not _move_sequences(rng, part.sequences, grafting, n, cycle):
            return False
        if cycle != _BUILDING:
            events = events_of(part.model.events, n)
            list_events(grafting.tree, events, grafting.demography)
            draw_mutations(rng, grafting.tree, events, grafting.states, grafting.step_law)
    return True


@inline
def _iterate(rng: Stream, parts: Parts, tuning: int) -> None:
    for cycle in range(_CYCLES):
        for group in range(len(parts)):
            _move_trees(rng, parts[group], cycle)
        move_parameters(rng, parts, tuning)
        for group in range(len(parts)):
            part = parts[group]
            for n in range(len(part.state.deviates)):
                tree, events = tree_at(part.state.trees, n), events_of(part.model.events, n)
                set_ages(tree, events, demography_of(part.model.current, n))


@inline
def _log_chance_of_bases(
    data: Alignments | None, tree: Genealogy, n: int, numbers: Floats
) -> float:
    """Returns the log probability of tree n's alignment, or 0 if it has none."""
    if data is not None:  # noqa: SIM102
        if data.widths.size:
            return moves.log_chance_now(data, tree, n, numbers)
    return 0.0


@routine
def _record(part: Part, row: Floats) -> None:
    """Writes the parameters to a row of `out`, and adds the part's likelihood and exposures."""
    model, coordinates = part.model, part.state.walk.coordinates
    totals = model.exposures.totals
    count = coordinates.size
    for k in range(count):
        row[k] = value_at(model.program, coordinates, k)
    for n in range(len(part.state.deviates)):
        ready = _ready(part, n)
        tree, demography = ready.tree, ready.demography
        row[count] += log_likelihood(tree, model.states, ready.step_law)
        row[count] += _log_chance_of_bases(part.sequences, tree, n, demography.numbers)
        if totals.size:
            add_exposures(model.exposures, events_of(model.events, n), tree.sampled, demography)
    for at in range(totals.size):
        row[count + 1 + at] += totals[at // 2, at % 2]
        totals[at // 2, at % 2] = 0.0


@kernel
def advance(key: Key, parts: Parts, first: int, warm_up: int, kept: Ints, out: Floats) -> bool:
    """Runs some iterations of a chain. Before iteration 0 it builds the genealogies.

    Args:
        first: the number of the first iteration to run.
        warm_up: iterations numbered below this tune the proposals.
        kept: for each iteration to run, its row of `out`, or −1 if it is not kept.

    Returns:
        False if the prior or the model rules the parameters out, or a tree could not be built.
    """
    rng = new_stream()
    coordinates = parts[0].state.walk.coordinates
    if not log_prior(parts[0].model.program, coordinates) > -math.inf:
        return False
    seek(rng, key, 0, 1)
    for group in range(len(parts)):
        part = parts[group]
        model = part.model
        if not lay_out_all(model.program, coordinates, part.state.deviates, model.current):
            return False
        # As a bare constant, the cycle would have `_move_trees` compiled a second time.
        if first == 0 and not _move_trees(rng, part, as_index(_BUILDING)):
            return False
    for iteration in range(first, first + kept.size):
        seek(rng, key, iteration, 0)
        _iterate(rng, parts, iteration if iteration < warm_up else NOT_TUNING)
        if kept[iteration - first] >= 0:
            for group in range(len(parts)):
                _record(parts[group], out[kept[iteration - first]])
    return True
