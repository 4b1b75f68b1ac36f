"""The arrays of a new chain, with only the sampled genes in its trees."""

import inspect
from collections.abc import Sequence

import numpy as np

from forebear.arrays import Ints
from forebear.likelihoods.compiled import compile_loci
from forebear.likelihoods.countable import allele_states
from forebear.likelihoods.loci import UNTYPED, LocusGenes
from forebear.markers.sequences.simulation.substitution import NO_SUBSTITUTION
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.compiled import CompiledLoci
from forebear.markers.shared.locus_set import LocusSet
from forebear.methods.mcmc import columns
from forebear.methods.mcmc.genealogy import nodes, rescale
from forebear.methods.mcmc.genealogy.events import new_events
from forebear.methods.mcmc.genealogy.hazards import new_hazards
from forebear.methods.mcmc.genealogy.lineage import PATH_ENTRY
from forebear.methods.mcmc.genealogy.regraft import PAST_LIMIT, GraftWorkspace
from forebear.methods.mcmc.mutation.branches import NO_DATA
from forebear.methods.mcmc.mutation.step_table import new_tables
from forebear.methods.mcmc.nested.exposures import new_exposures
from forebear.methods.mcmc.parameters.demography import new_demographies
from forebear.methods.mcmc.parameters.joint_moves import KEEP_OWN_VALUES
from forebear.methods.mcmc.parameters.program import compile_program, spread_axes
from forebear.methods.mcmc.parameters.proposals import new_walk
from forebear.methods.mcmc.sequences.patterns import SequenceLocus
from forebear.methods.mcmc.sequences.pruning import new_alignments
from forebear.methods.mcmc.settings import MOST_MIGRATIONS, RATE_CLASSES
from forebear.methods.mcmc.state import JOINT_MOVES, Part, PartModel, Parts, PartState
from forebear.models.ancestry.genealogies.columns import DEME, TIME
from forebear.models.ancestry.genealogies.timeline import Structure
from forebear.random.packed import Packed
from forebear.scenarios.setup import Setup

_MASS_MIGRATIONS_A_GENE = 4
_SPARE_CORNERS = 16
_EXTRA_JOINT_MOVES = 4  # beyond those that go with the number of parameters
# New lineages and new partners for a young branch. Only the first change its migrations.
_TRIES_WITH_MIGRATION, _TRIES_WITHOUT = (8, 0), (2, 24)
_tree_at = inspect.unwrap(nodes.tree_at)  # as plain Python


def _room_for_migrations(structure: Structure, genes: int) -> int:
    """Returns how many nodes a tree of so many genes keeps for its lineages' changes of deme."""
    masses = len(structure.mass_migrations)
    room = genes * min(masses, _MASS_MIGRATIONS_A_GENE)
    if structure.flows.size or masses > _MASS_MIGRATIONS_A_GENE:
        room += MOST_MIGRATIONS
    return room


def _add_genes(tree: nodes.Genealogy, structure: Structure, genes: Ints) -> None:
    """Writes the rows of `LocusGenes.genes` into an empty tree, as tips that are not yet joined.

    The first gene is the root. An untyped allele starts as the commonest one at its locus.
    """
    samples, alleles = genes[:, columns.GENE_SAMPLE], genes[:, columns.FIRST_ALLELE :]
    tips = slice(nodes.FIRST_GENE, nodes.FIRST_GENE + len(genes))
    end = tips.stop + len(genes) - 1  # of the coalescences
    tree.indices[columns.ROOT] = tips.start
    tree.indices[columns.FIRST_COALESCENCE] = tips.stop
    tree.indices[columns.FIRST_MIGRATION] = tree.indices[columns.USED] = end
    tree.indices[columns.ROOM] = _room_for_migrations(structure, len(genes))
    tree.nodes["time"][nodes.NONE] = np.inf
    tree.nodes["lower"][:end] = np.arange(end)
    tree.nodes["kind"][tips.stop : end] = nodes.COALESCENCE
    tree.nodes["origin"][tips] = samples
    demes = structure.samples[samples, DEME]
    tree.nodes["deme"][tips] = tree.nodes["left"][tips] = demes
    tree.sampled[:] = np.bincount(samples, minlength=tree.sampled.size)
    tree.typed[tips] = alleles != UNTYPED
    commonest = [np.bincount(each[each != UNTYPED]).argmax() for each in alleles.T]
    tree.alleles[tips] = np.where(tree.typed[tips], alleles, commonest)


def _new_trees(
    model: LocusSet, compiled: CompiledLoci, loci: Sequence[LocusGenes], rng: np.random.Generator
) -> nodes.Genealogy:
    """Returns a tree for each locus, with its genes oldest first, and else in random order."""
    count = len(loci)
    linked = loci[0].genes.shape[1] - columns.FIRST_ALLELE
    genes = max(len(each.genes) for each in loci)
    room = 2 * genes + _room_for_migrations(compiled.structure, genes)
    trees = nodes.Genealogy(
        nodes=np.zeros((count, room), dtype=nodes.NODE),
        alleles=np.zeros((count, 2 * genes, linked), dtype=np.int32),
        typed=np.zeros((count, nodes.FIRST_GENE + genes, linked), dtype=np.int32),
        hazards=new_hazards(count, compiled.timeline.demes.shape[1], room + _SPARE_CORNERS),
        sampled=np.zeros((count, len(compiled.structure.samples)), dtype=np.int64),
        indices=np.zeros((count, columns.ROOM + 1), dtype=np.int64),
        rates=np.zeros((count, linked)),
        levels=np.zeros((count, len(nodes.OLD_COALESCENCES))),
    )
    ages = np.array([float(each.time) for each in model.populations])
    for n, locus in enumerate(loci):
        rows = rng.permutation(locus.genes)
        oldest_first = np.argsort(-ages[rows[:, columns.GENE_SAMPLE]], kind="stable")
        _add_genes(_tree_at(trees, n), compiled.structure, rows[oldest_first])
    return trees


def _joint_moves(compiled: CompiledLoci, parameters: int) -> Ints:
    """Returns how many joint moves a cycle makes under each scaling: none if it is of no use."""
    structure = compiled.structure
    finite = {k for k, (value, _) in compiled.quotients().items() if value not in (0, np.inf)}
    times = finite.intersection(structure.times)
    firm = {*structure.mass_migrations[:, TIME]}
    firm.update(structure.samples[:, TIME])
    moves = np.zeros(len(rescale.SCALINGS), dtype=np.int64)
    moves[rescale.FREE] = 2 * parameters + _EXTRA_JOINT_MOVES
    if times - firm:
        moves[rescale.PINNED] = parameters + _EXTRA_JOINT_MOVES
    if len(times) > 1:  # so that times can pass one another
        moves[rescale.STILL] = parameters
    return moves


def _new_part(
    setup: Setup, own: LocusSet, loci: Sequence[LocusGenes], rng: np.random.Generator
) -> Part:
    """Returns the arrays of the set of loci `own`, as if it were the only one in the chain."""
    compiled = compile_loci(own)
    program = compile_program(setup, compiled)
    aligned = [each for each in loci if isinstance(each, SequenceLocus)]
    trees = _new_trees(own, compiled, loci, rng)
    count, room = trees.nodes.shape
    linked, demes = trees.rates.shape[1], compiled.timeline.demes.shape[1]
    deviates = np.zeros((count, linked if own.mutation.rate_shape else program.varying))
    tries = _TRIES_WITH_MIGRATION if compiled.structure.flows.size else _TRIES_WITHOUT
    paths = np.zeros((2, room), dtype=PATH_ENTRY)
    step_table, step_scratch = new_tables()
    model = PartModel(
        program=program,
        states=NO_DATA if aligned else allele_states(own),
        workspace=GraftWorkspace(*tries, paths, alleles=np.zeros(linked, dtype=np.int32)),
        spread_axes=spread_axes(setup),
        moves=_joint_moves(compiled, len(setup.estimated)),
        current=new_demographies(compiled, count, program.varying),
        trial=new_demographies(compiled, count, program.varying),
        events=new_events(count, room, linked, demes, compiled.structure),
        exposures=new_exposures(setup, compiled),
        step_table=step_table,
        step_scratch=step_scratch,
        densities=np.zeros((2, count)),
        trial_deviates=deviates.copy(),
        lengths=np.array([each.length for each in aligned]) if aligned else np.ones(count),
    )
    walk = new_walk(KEEP_OWN_VALUES + 1, len(setup.estimated))
    outcomes = np.zeros((JOINT_MOVES + 1, PAST_LIMIT + 1), dtype=np.int64)
    classes = RATE_CLASSES if getattr(own.mutation, "site_shape", None) else 1
    sequences = new_alignments(getattr(compiled, "substitution", NO_SUBSTITUTION), aligned, classes)
    return Part(model, PartState(trees, walk, deviates, outcomes), not aligned, sequences)


def allocate(
    setup: Setup, loci: Sequence[LocusGenes], rng: np.random.Generator, states: int | None
) -> Parts:
    """Returns the arrays of a new chain, in one part for each set of loci.

    Args:
        rng: shuffles the order in which each locus's genes will join its first tree.
        states: a number of alleles K to use in place of the microsatellites' mutation model.
    """
    assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
    groups: dict[str, list[LocusGenes]] = {}
    for locus in loci:
        groups.setdefault(locus.group if isinstance(locus, SequenceLocus) else "", []).append(locus)
    alone = [_new_part(setup, setup.model.locus_sets[k], own, rng) for k, own in groups.items()]
    any_alleles = any(part.has_alleles for part in alone)
    any_sequences = not all(part.has_alleles for part in alone)
    parts = []
    for model, state, has_alleles, sequences in alone:
        if has_alleles and states is not None:
            model = model._replace(states=states)
        if list(groups) != [""]:  # the moves of a mean or spread know only the model's own loci
            model = model._replace(spread_axes=np.zeros(0, dtype=np.int64))
        state = state._replace(walk=alone[0].state.walk, outcomes=alone[0].state.outcomes)
        has_alleles = has_alleles if any_alleles else None
        parts.append(Part(model, state, has_alleles, sequences if any_sequences else None))
    return Packed(parts, by_reference=(PartModel, PartState))
