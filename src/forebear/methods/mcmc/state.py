"""Everything that a chain's compiled moves read and write."""

from typing import NamedTuple

from forebear.arrays import Floats, Ints
from forebear.markers.microsatellites.simulation.mutations import SINGLE_STEP, P
from forebear.markers.shared.rates import RATE
from forebear.methods.mcmc.genealogy.events import Events
from forebear.methods.mcmc.genealogy.nodes import Genealogy
from forebear.methods.mcmc.genealogy.regraft import GraftWorkspace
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
from forebear.methods.mcmc.sequences.pruning import Alignments
from forebear.random.jit import inline, routine
from forebear.random.packed import Packed

GRAFTS, JOINT_MOVES = range(2)  # rows of `outcomes`, whose columns count what became of them


class PartModel(NamedTuple):
    """What the moves of one set of loci need besides its state: constants, and arrays that can be
    worked out again."""

    program: Program
    states: int  # K of the K-allele model, 0 for stepwise alleles, and NO_DATA for sequences
    workspace: GraftWorkspace
    spread_axes: Ints  # the parameters that set only a mean or a spread between loci
    moves: Ints  # by scaling: how many joint moves a cycle makes
    current: Demography
    trial: Demography  # under proposed parameters
    events: Events
    exposures: Exposures
    step_table: Floats
    step_scratch: Floats
    densities: Floats  # (current or trial, tree)
    trial_deviates: Floats
    lengths: Floats  # by tree: its sites, if the rate is per site, and else 1


class PartState(NamedTuple):
    """What one iteration leaves for the next, and so what a checkpoint holds."""

    trees: Genealogy
    walk: Walk
    deviates: Floats  # (tree, varying thing), as in `between_loci.py`
    outcomes: Ints  # (GRAFTS or JOINT_MOVES, outcome)


class Part(NamedTuple):
    """One set of loci in a chain. All the parts share the state's `walk` and `outcomes`.

    `has_alleles` is None if no part is of microsatellites, and `sequences` if none is of sequences.
    The moves of that kind are then never compiled.
    """

    model: PartModel
    state: PartState
    has_alleles: bool | None
    sequences: Alignments | None


Parts = Packed[Part]


@inline
def step_law_of(model: PartModel, demography: Demography) -> StepLaw:
    """Returns the law of a mutation's step at these parameters, with the part's one table."""
    numbers = demography.numbers
    return StepLaw(numbers[P], numbers[SINGLE_STEP], model.step_table, model.step_scratch)


@inline
def rate_at(
    model: PartModel, demography: Demography, deviates: Floats, n: int, locus: int
) -> float:
    """Returns the mutations a generation at one locus of tree n, whose deviates these are.

    For sequences that is over all sites. Under the K-allele model it counts redraws.
    """
    rate = demography.numbers[RATE] * relative_rate(demography.numbers, deviates, locus)
    return rate * model.lengths[n] * redraws_for_a_mutation(model.states)


@routine
def lay_out_tree(program: Program, coordinates: Floats, deviates: Floats, out: Demography) -> bool:
    """Sets one tree's demography from the parameters and its deviates. True if it is valid."""
    set_numbers(program, coordinates, deviates, out.numbers)
    return lay_out_demography(out)


@routine
def lay_out_all(program: Program, coordinates: Floats, deviates: Floats, out: Demography) -> bool:
    """Sets every tree's demography from the parameters and the deviates. True if all are valid."""
    for n in range(len(out.numbers)):
        if not lay_out_tree(program, coordinates, deviates[n], demography_of(out, n)):
            return False
    return True
