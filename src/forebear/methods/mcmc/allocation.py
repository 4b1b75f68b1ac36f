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
from forebear.methods.mcmc.genealogy import nodes, rescale
from forebear.methods.mcmc.genealogy.events import new_events
from forebear.methods.mcmc.genealogy.hazards import new_hazards
from forebear.methods.mcmc.genealogy.lineage import STEP
from forebear.methods.mcmc.genealogy.regraft import Scratch
from forebear.methods.mcmc.mutation.branches import NO_DATA
from forebear.methods.mcmc.mutation.step_table import new_tables
from forebear.methods.mcmc.nested.exposures import new_exposures
from forebear.methods.mcmc.parameters.demography import new_demographies
from forebear.methods.mcmc.parameters.joint_moves import KEEP_OWN_VALUES
from forebear.methods.mcmc.parameters.program import compile_program, spread_axes
from forebear.methods.mcmc.parameters.proposals import new_walk
from forebear.methods.mcmc.sequences.patterns import SequenceLocus
from forebear.methods.mcmc.sequences.pruning import Sequences, new_sequences
from forebear.methods.mcmc.settings import MOST_MIGRATIONS, RATE_CLASSES
from forebear.methods.mcmc.state import Model, Part, Parts, State
from forebear.models.ancestry.genealogies.timeline import Structure
from forebear.scenarios.setup import Setup

_MASS_MIGRATIONS_A_GENE = 4
_SPARE_CORNERS = 16
# New lineages and new partners for a young branch. Only the first change its migrations.
_TRIES_WITH_MIGRATION, _TRIES_WITHOUT = (8, 0), (2, 24)
_tree_at = inspect.unwrap(nodes.tree_at)  # as plain Python


def _room(structure: Structure, genes: int) -> int:
    """For the events at which a lineage changes deme."""
    moves = len(structure.mass_migrations)
    many = structure.flows.size or moves > _MASS_MIGRATIONS_A_GENE
    return genes * min(moves, _MASS_MIGRATIONS_A_GENE) + MOST_MIGRATIONS * bool(many)


def _plant(tree: nodes.Tree, structure: Structure, genes: Ints) -> None:
    first, count = nodes.FIRST_GENE, len(genes)
    tips, end = slice(first, first + count), first + 2 * count - 1
    tree.indices[:] = first, first + count, end, end, nodes.NONE, _room(structure, count)
    tree.nodes["time"][nodes.NONE], tree.nodes["lower"][:end] = np.inf, np.arange(end)
    tree.nodes["kind"][first + count : end] = nodes.COALESCENCE
    tree.nodes["origin"][tips] = genes[:, 0]
    tree.nodes["deme"][tips] = tree.nodes["left"][tips] = structure.samples[genes[:, 0], 0]
    tree.sampled[:] = np.bincount(genes[:, 0], minlength=tree.sampled.size)
    tree.typed[tips] = typed = genes[:, 1:] != UNTYPED
    commonest = [np.bincount(each[each != UNTYPED]).argmax() for each in genes[:, 1:].T]
    tree.alleles[tips] = np.where(typed, genes[:, 1:], commonest)


def _new_trees(
    model: LocusSet, compiled: CompiledLoci, loci: Sequence[LocusGenes], rng: np.random.Generator
) -> nodes.Tree:
    structure, count, linked = compiled.structure, len(loci), loci[0].genes.shape[1] - 1
    ages = [float(each.time) for each in model.populations]
    genes = max(len(each.genes) for each in loci)
    room = 2 * genes + _room(structure, genes)
    trees = nodes.Tree(
        np.zeros((count, room), dtype=nodes.NODE),
        np.zeros((count, 2 * genes, linked), dtype=np.int32),
        np.zeros((count, 1 + genes, linked), dtype=np.int32),
        new_hazards(count, compiled.timeline.demes.shape[1], room + _SPARE_CORNERS),
        np.zeros((count, len(structure.samples)), dtype=np.int64),
        np.zeros((count, nodes.ROOM + 1), dtype=np.int64),
        np.zeros((count, linked)),
        np.zeros((count, len(nodes.OLD_COALESCENCES))),
    )
    for n, locus in enumerate(loci):
        rows = rng.permutation(locus.genes)
        oldest_first = np.argsort(-np.take(ages, rows[:, 0]), kind="stable")
        _plant(_tree_at(trees, n), structure, rows[oldest_first])
    return trees


def _moves(compiled: CompiledLoci, parameters: int) -> Ints:
    """Of each scaling in a cycle. None is spent on a scaling that this model has no use for."""
    structure, quotients = compiled.structure, compiled.quotients()
    times = {each for each in structure.times if quotients[each][0] not in (0, np.inf)}
    firm = times & {*structure.mass_migrations[:, 1], *structure.samples[:, 1]}
    moves = np.zeros(3, dtype=np.int64)
    moves[rescale.FREE] = 2 * parameters + 4
    moves[rescale.PINNED] = (parameters + 4) * (times != firm)
    moves[rescale.STILL] = parameters * (len(times) > 1)  # so that times can pass one another
    return moves


def _new_part(
    setup: Setup,
    own: LocusSet,
    loci: Sequence[LocusGenes],
    rng: np.random.Generator,
    alleles: int | None,
    is_alone: bool,
) -> tuple[Model, State, Sequences]:
    compiled, aligned = (
        compile_loci(own),
        [each for each in loci if isinstance(each, SequenceLocus)],
    )
    program, structure = compile_program(setup, compiled), compiled.structure
    trees, demes = _new_trees(own, compiled, loci, rng), compiled.timeline.demes.shape[1]
    (count, room), linked = trees.nodes.shape, trees.rates.shape[1]
    deviates = np.zeros((count, linked if own.mutation.rate_shape else program.varying))
    width = max(compiled.quotients()) + 1 + 2 * program.varying
    states = allele_states(own) if alleles is None else alleles
    states = NO_DATA if aligned else states
    tries = _TRIES_WITH_MIGRATION if structure.flows.size else _TRIES_WITHOUT
    paths = np.zeros((2, room), dtype=STEP)
    model = Model(
        program,
        Scratch(structure, states, *tries, paths, np.zeros(linked, dtype=np.int32)),
        spread_axes(setup)[: None if is_alone else 0],
        _moves(compiled, len(setup.estimated)),
        new_demographies(count if program.varying else 1, width, compiled.timeline),
        new_demographies(count if program.varying else 1, width, compiled.timeline),
        new_events(count, room, linked, structure),
        new_exposures(setup, compiled),
        *new_tables(),
        np.zeros(demes, dtype=np.int64),
        np.zeros((2, count)),
        deviates.copy(),
        np.array([each.length for each in aligned] or [1.0] * count),
    )
    walk = new_walk(KEEP_OWN_VALUES + 1, len(setup.estimated))
    classes = RATE_CLASSES if getattr(own.mutation, "site_shape", None) else 1
    state = State(trees, walk, deviates, np.zeros((2, 3), dtype=np.int64))
    substitution = getattr(compiled, "substitution", NO_SUBSTITUTION)
    return model, state, new_sequences(substitution, aligned, classes)


def allocate(
    setup: Setup, loci: Sequence[LocusGenes], rng: np.random.Generator, alleles: int | None
) -> Parts:
    assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
    groups: dict[str, list[LocusGenes]] = {}
    for locus in loci:
        groups.setdefault(locus.group if isinstance(locus, SequenceLocus) else "", []).append(locus)
    made = [
        _new_part(setup, setup.model.locus_sets[name], own, rng, alleles, list(groups) == [""])
        for name, own in groups.items()
    ]
    first, kinds = made[0][1], {bool(sequences.widths.size) for _, _, sequences in made}
    return tuple(
        Part(
            model,
            state._replace(walk=first.walk, outcomes=first.outcomes),
            not sequences.widths.size if False in kinds else None,
            sequences if True in kinds else None,
        )
        for model, state, sequences in made
    )
