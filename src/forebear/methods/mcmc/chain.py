"""One chain over genealogies and parameters, from its own draw of the prior.

It builds a first genealogy for each locus, then runs `sampler.advance` in batches of about a
second. Warm-up tunes the proposals and is dropped; after it, one iteration in `thin` is kept.

Shapes: `draws` is (kept iteration, parameter + 1), with the log-likelihood last.
"""

import time
from collections.abc import Callable, Sequence

import numpy as np

from forebear.arrays import Floats
from forebear.errors import ForebearError
from forebear.likelihoods.loci import LocusGenes
from forebear.meter import METER
from forebear.methods.mcmc.allocation import allocate
from forebear.methods.mcmc.genealogy import nodes
from forebear.methods.mcmc.genealogy.regraft import ACCEPTED, PAST_LIMIT
from forebear.methods.mcmc.parameters.program import coordinates_of
from forebear.methods.mcmc.sampler import advance
from forebear.methods.mcmc.settings import MOST_MIGRATIONS, Mcmc
from forebear.methods.mcmc.state import GRAFTS, JOINT_MOVES
from forebear.methods.mcmc.stored import Arrays, ChainNotes
from forebear.priors.draws import draw_prior
from forebear.random.streams import numpy_generator, stream_key
from forebear.scenarios.setup import Setup

_STARTS_TRIED = 50
_BATCH_SECONDS = 1.0  # so that Ctrl-C is heard soon


class Chain:
    def __init__(
        self,
        setup: Setup,
        loci: Sequence[LocusGenes],
        analysis: Mcmc,
        seed: int,
        number: int,
        alleles: int | None = None,
    ) -> None:
        """`alleles` replaces the model's, so that a chain can be run without data."""
        self._setup, self._analysis, self._seed, self._number = setup, analysis, seed, number
        self._loci, self._alleles = [locus for locus in loci if len(locus.genes) > 1], alleles
        if not self._loci:
            raise ForebearError("no locus has two genes; MCMC needs a larger sample")
        self._key, count = stream_key(seed, f"chain {number}"), len(setup.estimated)
        self._allocate()
        self.done, self.seconds, self._width = 0, 0.0, count + 1 + self._model.exposures.totals.size
        self._start, self._kept = np.zeros(count), [np.empty((0, self._width))]

    def _allocate(self) -> None:
        rng = numpy_generator(self._seed, f"order of genes {self._number}")
        self._parts = allocate(self._setup, self._loci, rng, self._alleles)
        self._model, self._state = self._parts[0][:2]

    @property
    def trees(self) -> nodes.Tree:
        return self._state.trees

    def _advance(self, iterations: int) -> bool:
        analysis = self._analysis
        after = np.arange(iterations) + self.done + 1 - analysis.warm_up
        is_kept = (after > 0) & (after % analysis.thin == 0)
        rows, out = is_kept * is_kept.cumsum() - 1, np.zeros((is_kept.sum(), self._width))
        if self.done == analysis.warm_up:
            self._state.outcomes[:] = 0
        began = time.thread_time()
        if not advance(self._key, self._parts, self.done, analysis.warm_up, rows, out):
            return False
        self.seconds += (time.thread_time() - began) * (self.done > 0)  # the first may compile
        self._kept.append(out)
        self.done += iterations
        METER.advance(iterations)
        return True

    def _begin(self) -> None:
        setup = self._setup
        draws = self._number * _STARTS_TRIED + np.arange(_STARTS_TRIED)
        starts = draw_prior(setup.priors, setup.constraints, self._seed, draws)
        for start in np.column_stack([starts[name] for name in setup.estimated]):
            self._start = start
            self._state.walk.coordinates[:] = coordinates_of(self._model.program, start)
            if self._advance(1):
                return
            self._allocate()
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
    def _rows(self) -> Floats:
        return np.concatenate(self._kept)[: self._analysis.stated_length // self._analysis.thin]

    @property
    def draws(self) -> Floats:
        """(draw, parameter), with the log likelihood of the ancestral alleles last."""
        return self._rows[:, : self._start.size + 1]

    @property
    def exposures(self) -> Floats:
        """(draw, integrable parameter, count or exposure)."""
        rows = self._rows
        return rows[:, self._start.size + 1 :].reshape(
            len(rows), *self._model.exposures.totals.shape
        )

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

    def _arrays(self, used_only: bool = False) -> Arrays:
        """Those that an iteration leaves for the next."""
        found: Arrays = {}
        for number, (_, state, *_) in enumerate(self._parts):
            trees, holders = state.trees, (state.trees.hazards, state.trees, state.walk, state)
            named = {name: each for holder in holders for name, each in holder._asdict().items()}
            if used_only:
                named["nodes"] = trees.nodes[:, : trees.indices[:, nodes.USED].max()]
                for name in ("intensities", "totals", "owners"):
                    named[name] = named[name][..., : trees.hazards.corners.max()]
            found |= {f"{k}_{number}": v for k, v in named.items() if isinstance(v, np.ndarray)}
        return found

    def snapshot(self) -> Arrays:
        arrays = self._arrays(used_only=True)
        own = {"start": self._start, "kept": np.concatenate(self._kept)}
        return arrays | own | {"done": self.done, "seconds": self.seconds}

    def restore(self, saved: Arrays) -> None:
        for name, array in self._arrays().items():
            array[tuple(map(slice, saved[name].shape))] = saved[name]
        self._start, self._kept = saved["start"], [saved["kept"]]
        self.done, self.seconds = int(saved["done"]), float(saved["seconds"])
