"""Everything that a chain's compiled moves read and write."""

from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.markers.microsatellites.simulation.mutations import SINGLE_STEP, P
from forebear.markers.shared.rates import RATE
from forebear.methods.mcmc.genealogy.events import Events
from forebear.methods.mcmc.genealogy.nodes import Tree
from forebear.methods.mcmc.genealogy.regraft import Scratch
from forebear.methods.mcmc.mutation.branches import redraws_for_a_mutation
from forebear.methods.mcmc.mutation.step_table import StepLaw
from forebear.methods.mcmc.nested.exposures import Exposures
from forebear.methods.mcmc.parameters.between_loci import relative_rate
from forebear.methods.mcmc.parameters.demography import (
    Demography,
    demography_of,
    lay_out_demography,
)
from forebear.methods.mcmc.parameters.program import Program, set_numbers
from forebear.methods.mcmc.parameters.proposals import Walk
from forebear.methods.mcmc.sequences.pruning import Sequences
from forebear.random.jit import inline, routine

GRAFTS, JOINT_MOVES = range(2)  # rows of `outcomes`, whose columns count what became of them


class Model(NamedTuple):
    """What does not change, and scratch."""

    program: Program
    scratch: Scratch
    spread_axes: Ints  # the parameters that set only a mean or a spread between loci
    moves: Ints  # by scaling: how many joint moves a cycle makes
    current: Demography
    trial: Demography
    events: Events
    exposures: Exposures
    step_table: Floats
    step_scratch: Floats
    lineages: Ints  # by deme
    densities: Floats  # (current or trial, tree)
    trial_deviates: Floats
    lengths: Floats  # by tree: its sites, if the rate is per site, and else 1


class State(NamedTuple):
    trees: Tree
    walk: Walk
    deviates: Floats
    outcomes: Ints


class Part(NamedTuple):
    """Loci of one kind. All the parts of a chain share its `walk` and `outcomes`.

    None stands for a kind that no part is of, and whose moves are then never compiled.
    """

    model: Model
    state: State
    has_alleles: bool | None
    sequences: Sequences | None


Parts = tuple[Part, ...]


@inline
def step_law_of(model: Model, demography: Demography) -> StepLaw:
    numbers = demography.numbers
    return StepLaw(numbers[P], numbers[SINGLE_STEP], model.step_table, model.step_scratch)


@inline
def rate_at(model: Model, demography: Demography, deviates: Floats, n: int, locus: int) -> float:
    rate = demography.numbers[RATE] * relative_rate(demography.numbers, deviates, locus)
    return rate * model.lengths[n] * redraws_for_a_mutation(model.scratch.states)


@routine
def lay_out_tree(
    model: Model, coordinates: Floats, deviates: Floats, demography: Demography
) -> bool:
    """False if the model is invalid there."""
    set_numbers(model.program, coordinates, deviates, demography.numbers)
    return lay_out_demography(model.scratch.structure, demography)


@routine
def lay_out_all(model: Model, coordinates: Floats, deviates: Floats, out: Demography) -> bool:
    for n in range(len(out.numbers)):
        if not lay_out_tree(model, coordinates, deviates[n], demography_of(out, n)):
            return False
    return True
