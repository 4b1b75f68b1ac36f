"""One chain over genealogies and parameters, from its own draw of the prior.

It builds a first genealogy for each locus, then runs `sampler.advance` in batches of about a
second. Warm-up tunes the proposals and is dropped; after it, one iteration in `thin` is kept.

Shapes: `draws` is (kept iteration, parameter + 1), with the log-likelihood last.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.meter import METER
from forebear.methods.mcmc import nodes
from forebear.methods.mcmc.demography import new_demography
from forebear.methods.mcmc.program import compile_program, coordinates_of, rate_axes
from forebear.methods.mcmc.regraft import ACCEPTED, PAST_LIMIT
from forebear.methods.mcmc.sampler import GRAFTS, JOINT_MOVES, Model, State, advance
from forebear.methods.mcmc.settings import MOST_MIGRATIONS, Mcmc
from forebear.methods.mcmc.stored import ChainNotes
from forebear.models.coalescent.compiled import Compiled
from forebear.models.coalescent.loci import Locus
from forebear.models.coalescent.settings import Coalescent
from forebear.models.setup import Setup
from forebear.priors.draws import draw_prior
from forebear.random.streams import numpy_generator, stream_key

_STARTS_TRIED = 50
_FIRST_STEP = 0.05
_BATCH_SECONDS = 1.0  # so that Ctrl-C is heard soon
Arrays = dict[str, Any]


class Chain:
    def __init__(
        self,
        setup: Setup,
        loci: Sequence[Locus],
        analysis: Mcmc,
        seed: int,
        number: int,
        alleles: int | None = None,
    ) -> None:
        """`alleles` replaces the model's, so that a chain can be run without data."""
        assert isinstance(setup.model, Coalescent)  # checked when the study was loaded
        self._setup, self._analysis, self._seed, self._number = setup, analysis, seed, number
        self._loci = [locus for locus in loci if len(locus.genes) > 1]
        if not self._loci:
            raise ForebearError("no locus has two genes; MCMC needs a larger sample")
        self._key, self._compiled = stream_key(seed, f"chain {number}"), Compiled(setup.model)
        compiled, count = self._compiled, len(setup.estimated)
        demes, width = compiled.timeline.demes.shape[1], max(compiled.quotients()) + 1
        self._model = Model(
            compile_program(setup, compiled),
            compiled.structure,
            int(compiled.process.alleles[0]) if alleles is None else alleles,
            rate_axes(setup),
            new_demography(width, compiled.timeline),
            new_demography(width, compiled.timeline),
            np.zeros(count),
            np.zeros(count),
            np.zeros(demes, dtype=np.int64),
            np.zeros(demes),
        )
        self._state = State(
            np.zeros(count),
            np.tile(_FIRST_STEP * np.eye(count), (2, 1, 1)),
            np.full((3, count), _FIRST_STEP),
            np.zeros((2, 3), dtype=np.int64),
        )
        self.trees = self._tips_only()
        self.done, self.seconds = 0, 0.0
        self._start, self._kept = np.zeros(count), [np.empty((0, count + 1))]

    def _tips_only(self) -> nodes.Tree:
        segments, demes, _ = self._compiled.timeline.demes.shape
        spare = MOST_MIGRATIONS if self._compiled.structure.flows.size else 1
        shape = len(self._loci), segments + 2 * max(len(each.genes) for each in self._loci) + spare
        trees = nodes.Tree(
            np.zeros(shape, dtype=nodes.NODE),
            np.zeros((*shape, demes), dtype=np.int32),
            np.zeros((*shape, demes)),
            np.zeros((shape[0], 5), dtype=np.int64),
            np.ones((shape[0], 1)),
        )
        rng = numpy_generator(self._seed, f"order of genes {self._number}")
        for tree, indices, locus in zip(trees.nodes, trees.indices, self._loci, strict=True):
            first, genes = segments + 1, rng.permutation(locus.genes)
            end = first + 2 * len(genes) - 1
            indices[:] = first, end, first, first + len(genes), end
            tips = tree[first : first + len(genes)]
            tips["kind"], tips["allele"] = nodes.GENE, genes[:, 1]
            tips["deme"] = self._compiled.structure.samples[genes[:, 0], 0]
            tree["later"][nodes.PRESENT], tree["time"][nodes.NEVER] = nodes.NEVER, np.inf
        return trees

    def _advance(self, iterations: int) -> bool:
        analysis, out = self._analysis, np.empty((iterations, self._start.size + 1))
        if self.done == analysis.warm_up:
            self._state.outcomes[:] = 0
        began = time.thread_time()
        if not advance(
            self._key, self._model, self.trees, self._state, self.done, analysis.warm_up, out
        ):
            return False
        self.seconds += (time.thread_time() - began) * (self.done > 0)  # the first may compile
        after = np.arange(iterations) + self.done + 1 - analysis.warm_up
        self._kept.append(out[(after > 0) & (after % analysis.thin == 0)])
        self.done += iterations
        METER.advance(iterations)
        return True

    def _begin(self) -> None:
        setup = self._setup
        draws = self._number * _STARTS_TRIED + np.arange(_STARTS_TRIED)
        starts = draw_prior(setup.priors, setup.constraints, self._seed, draws)
        for start in np.column_stack([starts[name] for name in setup.estimated]):
            self._start, self._state.coordinates[:] = (
                start,
                coordinates_of(self._model.program, start),
            )
            if self._advance(1):
                return
            self.trees = self._tips_only()
        raise ForebearError(
            f"no genealogy fits at {_STARTS_TRIED} draws from the priors; keep the mutation rate "
            f"above 0, and migration under {MOST_MIGRATIONS:,} events a locus"
        )

    def run(self, after_batch: Callable[[], None] = lambda: None) -> None:
        if not self.done:
            self._begin()
        warm_up, batch = self._analysis.warm_up, 1
        METER.expect(warm_up + self._analysis.stated_length - self.done)
        while self.done < warm_up + self._analysis.stated_length:
            end = warm_up + self._analysis.stated_length * (self.done >= warm_up)
            began = time.monotonic()
            advanced = self._advance(min(batch, end - self.done))
            assert advanced  # only building the first genealogies can fail
            batch *= 2 if time.monotonic() - began < _BATCH_SECONDS / 2 else 1
            after_batch()

    @property
    def draws(self) -> Floats:
        """(draw, parameter), with the log likelihood of the ancestral alleles last."""
        return np.concatenate(self._kept)[: self._analysis.stated_length // self._analysis.thin]

    @property
    def notes(self) -> ChainNotes:
        outcomes = self._state.outcomes
        accepted = outcomes[:, ACCEPTED] / outcomes.sum(axis=1)
        return ChainNotes(
            start=dict(zip(self._setup.estimated, self._start.tolist(), strict=True)),
            graft_acceptance=float(accepted[GRAFTS]),
            parameter_acceptance=float(accepted[JOINT_MOVES]),
            past_limit=int(outcomes[GRAFTS, PAST_LIMIT]),
            invalid=int(outcomes[JOINT_MOVES, PAST_LIMIT]),
            seconds=self.seconds,
        )

    def snapshot(self) -> Arrays:
        used = self.trees.indices[:, nodes.USED].max()
        return {
            **{name: array[:, :used] for name, array in self.trees._asdict().items()},
            "indices": self.trees.indices,
            **self._state._asdict(),
            "start": self._start,
            "kept": np.concatenate(self._kept),
            "done": self.done,
            "seconds": self.seconds,
        }

    def restore(self, saved: Arrays) -> None:
        for name, array in self.trees._asdict().items():
            array[:, : saved[name].shape[1]] = saved[name]
        self._state = State(*(saved[name] for name in State._fields))
        self._start, self._kept = saved["start"], [saved["kept"]]
        self.done, self.seconds = int(saved["done"]), float(saved["seconds"])
