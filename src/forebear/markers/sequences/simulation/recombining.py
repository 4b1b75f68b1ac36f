"""Sequence loci that recombine, by msprime, behind the interface of `models/simulator.py`."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import msprime
import numpy as np
from scipy import special

from forebear.arrays import Bases, Floats, Ints
from forebear.data.naming import numbered_loci
from forebear.markers.sequences.container import SINGLE, Alignment
from forebear.markers.sequences.mutation import Substitutions
from forebear.markers.sequences.simulation.compiled import CompiledSequences
from forebear.markers.sequences.simulation.substitution import kappas
from forebear.markers.sequences.statistics.summaries import summarise
from forebear.markers.shared.coalescent import Coalescent
from forebear.markers.shared.simulator import LociSimulator
from forebear.models.ancestry.demography.validity import DemographyCheck, demes_graph
from forebear.models.simulator import Values
from forebear.random.streams import numpy_generator
from forebear.settings.expressions import Quantity

_MOST_EVENTS = 2000  # between two sequences; msprime's time grows with the square of this
Numbers = Mapping[Quantity | None, float]  # each quantity's value in one draw; 0 if not given


def _draw_around(
    rng: np.random.Generator, mean: float, shape: float, bounds: tuple[float, float] | None
) -> float:
    """Draws from the gamma law between the bounds. With a shape of 0, returns its mean."""
    if not (shape and mean):
        return mean
    low, high = bounds or (0, math.inf)
    share = rng.uniform(*special.gammainc(shape, np.array([low, high]) * shape / mean))
    return float(np.clip(special.gammaincinv(shape, share) * mean / shape, low, high))


class RecombiningSimulator(LociSimulator):
    """The simulator of one set of recombining loci. A data set has an alignment for each."""

    limit = f"needed over {_MOST_EVENTS:,} recombinations or mutations between two sequences"
    block = 50

    def __init__(self, coalescent: Coalescent, group: str = "") -> None:
        self._model = model = coalescent.locus_sets[group]
        self._group = group
        self.statistics, self._check = model.statistics(), DemographyCheck(model)
        self._substitution = CompiledSequences(model).substitution
        self._lengths = np.resize(np.array(model.sites), model.loci).tolist()

    def _demography(self, values: Mapping[str, float]) -> tuple[Any, float, float]:
        """Returns msprime's demography, a generation's length, and a rough age of two sequences.

        Sizes are in gene copies, and that age is in generations.
        """
        assert self._model.graph
        stated, copies = demes_graph(self._model.graph, values), self._model.copies_each
        graph = stated.in_generations()
        epochs = [each for deme in graph.demes for each in deme.epochs]
        age = max(min(copies * max(x.start_size, x.end_size), x.time_span) for x in epochs)
        demography = msprime.Demography.from_demes(graph)
        for each in (*demography.populations, *demography.events):
            if getattr(each, "initial_size", None):
                each.initial_size *= copies
        return demography, stated.generation_time, age

    def _finite_sites(
        self, tree: Any, rate: float, numbers: Numbers, rng: np.random.Generator
    ) -> tuple[Bases, None]:
        """Draws bases (sequence, site) under the substitution model. No root is given with them."""
        mutation, shares = self._model.mutation, self._substitution.frequencies
        assert isinstance(mutation, Substitutions)
        first, second = (
            _draw_around(rng, numbers[each], numbers[mutation.kappa_shape], mutation.kappa_bounds)
            for each in (mutation.kappa or mutation.transition_ratio, mutation.pyrimidine_kappa)
        )
        in_python = kappas.py_func  # type: ignore[attr-defined]
        purines, pyrimidines = in_python(self._substitution, first, second)
        if mutation.model == "jc69":
            purines = pyrimidines = 1.0
        law = msprime.GTR([1, purines, 1, 1, pyrimidines, 1], shares / shares.sum())
        length, shape = int(tree.sequence_length), numbers[mutation.site_shape]
        rates = rng.gamma(shape, 1 / shape, length) if shape else np.ones(length)
        invariant = numbers[mutation.invariant]
        rates *= np.where(rng.random(length) < invariant, 0.0, 1.0) / (1 - invariant)
        rates *= rate / (shares @ (1 - np.diag(law.transition_matrix)))  # some change nothing
        by_site = msprime.RateMap(position=np.arange(length + 1), rate=rates)
        tree = msprime.sim_mutations(tree, by_site, model=law, random_seed=rng.integers(1, 2**31))
        codes = np.tile(rng.choice(SINGLE, length, p=law.root_distribution), (tree.num_samples, 1))
        hit = tree.sites_position.astype(np.int64)
        codes[:, hit] = SINGLE[tree.genotype_matrix(alleles=tuple("ACGT")).T]
        return codes, None

    @staticmethod
    def _infinite_sites(
        tree: Any, rate: float, _: Numbers, rng: np.random.Generator
    ) -> tuple[Bases, Bases]:
        """Draws bases (sequence, site), with a site for each mutation, and the root's bases."""
        seed = rng.integers(1, 2**31)
        tree = msprime.sim_mutations(tree, rate, discrete_genome=False, random_seed=seed)
        codes = tree.genotype_matrix().T if tree.num_sites else np.zeros((tree.num_samples, 1), int)
        return SINGLE[2 * codes], np.ones(codes.shape[1], dtype=np.uint8)

    def _loci(
        self, values: Mapping[str, float], numbers: Numbers, rng: np.random.Generator
    ) -> list[Alignment]:
        """Draws an alignment for each locus. Returns none if the draw is given up."""
        model, mutation, loci = self._model, self._model.mutation, []
        demography, generation, age = self._demography(values)
        is_finite = isinstance(mutation, Substitutions)
        mean_rate, rate_shape = numbers[mutation.rate], numbers[mutation.rate_shape]
        for locus, sizes in enumerate(model.sequences or [model.sample_sizes] * model.loci):
            length = self._lengths[locus] if is_finite else 1
            rate = _draw_around(rng, mean_rate, rate_shape, mutation.rate_bounds)
            if 2 * age * length * max(rate, numbers[model.recombination_rate]) > _MOST_EVENTS:
                return []
            samples = list(zip(model.populations, sizes, strict=True))
            sets = [(size, x.deme, numbers[x.time] / generation) for x, size in samples if size]
            tree = msprime.sim_ancestry(
                [msprime.SampleSet(*each) for each in sets],
                demography=demography,
                ploidy=1,
                sequence_length=length,
                discrete_genome=is_finite,
                recombination_rate=numbers[model.recombination_rate],
                random_seed=rng.integers(1, 2**31),
                record_provenance=False,
            )
            mutate = self._finite_sites if is_finite else self._infinite_sites
            bases, root = mutate(tree, rate, numbers, rng)
            loci.append(
                Alignment(
                    "_".join(filter(None, [self._group, numbered_loci(locus + 1)[locus]])),
                    [f"{sample.name}_{k + 1}" for sample, size in samples for k in range(size)],
                    np.cumsum([0, *sizes]),
                    bases,
                    root,
                    has_every_site=is_finite,
                    inheritance=model.inheritance,
                )
            )
        return loci

    def _each_draw(self, values: Values, seed: int, draws: Ints) -> Iterator[list[Alignment]]:
        quantities = self._check(values, draws.size)
        for row, draw in enumerate(draws):
            numbers: Numbers = {None: 0.0, **{key: float(x[row]) for key, x in quantities.items()}}
            rng = numpy_generator(seed, f"recombining {self._group} {draw}")
            yield self._loci({name: x[row] for name, x in values.items()}, numbers, rng)

    def simulate(self, values: Values, seed: int, draws: Ints) -> Floats:
        rows = np.full((draws.size, len(self.statistics)), np.inf)
        for row, loci in zip(rows, self._each_draw(values, seed, draws), strict=True):
            if loci:
                row[:] = summarise(self._model.wanted, loci)
        return rows

    def data_sets(self, values: Values, seed: int, draws: Ints) -> Iterator[list[Alignment]]:
        for loci in self._each_draw(values, seed, draws):
            if not loci:
                raise self._over_the_limit()
            yield loci
