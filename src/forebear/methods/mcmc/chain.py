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
from forebear.methods.mcmc.columns import USED
from forebear.methods.mcmc.genealogy.nodes import Genealogy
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
    """One chain over genealogies and parameters.

    `done` counts its iterations, warm-up included, and `seconds` the processor time that they took.
    """

    def __init__(
        self,
        setup: Setup,
        loci: Sequence[LocusGenes],
        analysis: Mcmc,
        seed: int,
        number: int,
        alleles: int | None = None,
    ) -> None:
        """Allocates chain `number`, which with the seed fixes its start and all its draws.

        `alleles` is a K to use in place of the mutation model. With 1, the data are ignored.
        """
        self._setup, self._analysis, self._seed, self._number = setup, analysis, seed, number
        self._alleles = alleles
        self._loci = [locus for locus in loci if len(locus.genes) > 1]
        if not self._loci:
            raise ForebearError("no locus has two genes; MCMC needs a larger sample")
        self._key = stream_key(seed, f"chain {number}")
        self._allocate()
        self.done, self.seconds = 0, 0.0
        self._start = np.zeros(len(setup.estimated))
        self._width = self._start.size + 1 + self._model.exposures.totals.size
        self._kept = [np.empty((0, self._width))]

    def _allocate(self) -> None:
        rng = numpy_generator(self._seed, f"order of genes {self._number}")
        self._parts = allocate(self._setup, self._loci, rng, self._alleles)
        self._model, self._state = self._parts[0].model, self._parts[0].state

    @property
    def trees(self) -> Genealogy:
        """The present genealogies of the first set of loci."""
        return self._state.trees

    def _advance(self, iterations: int) -> bool:
        """Runs so many iterations. False if the chain cannot start from its parameters."""
        analysis = self._analysis
        after = np.arange(iterations) + self.done + 1 - analysis.warm_up
        is_kept = (after > 0) & (after % analysis.thin == 0)
        rows = np.where(is_kept, is_kept.cumsum() - 1, -1)
        out = np.zeros((is_kept.sum(), self._width))
        if self.done == analysis.warm_up:
            self._state.outcomes[:] = 0
        began = time.thread_time()
        if not advance(self._key, self._parts, self.done, analysis.warm_up, rows, out):
            return False
        if self.done > 0:  # the first iteration may compile
            self.seconds += time.thread_time() - began
        self._kept.append(out)
        self.done += iterations
        METER.advance(iterations)
        return True

    def _begin(self) -> None:
        """Runs the first iteration, from the first draw of the prior at which the trees fit."""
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
        """Runs the chain on to its stated length, and calls `after_batch` about once a second."""
        if not self.done:
            self._begin()
        warm_up = self._analysis.warm_up
        total = warm_up + self._analysis.stated_length
        METER.expect(total - self.done)
        batch = 1
        while self.done < total:
            end = warm_up if self.done < warm_up else total
            began = time.monotonic()
            advanced = self._advance(min(batch, end - self.done))
            assert advanced  # only building the first genealogies can fail
            if time.monotonic() - began < _BATCH_SECONDS / 2:
                batch *= 2
            after_batch()

    @property
    def _rows(self) -> Floats:
        return np.concatenate(self._kept)[: self._analysis.stated_length // self._analysis.thin]

    @property
    def draws(self) -> Floats:
        """The kept draws, as (draw, parameter + 1). Last is the trees' log-likelihood."""
        return self._rows[:, : self._start.size + 1]

    @property
    def exposures(self) -> Floats:
        """What each kept draw's trees say, as (draw, integrable parameter, count or exposure)."""
        flat = self._rows[:, self._start.size + 1 :]
        return flat.reshape(len(flat), *self._model.exposures.totals.shape)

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
        """Returns views of the arrays that one iteration leaves for the next, by name."""
        found: Arrays = {}
        for number, part in enumerate(self._parts):
            trees = part.state.trees
            holders = trees.hazards, trees, part.state.walk, part.state
            named = {name: each for holder in holders for name, each in holder._asdict().items()}
            if used_only:
                named["nodes"] = trees.nodes[:, : trees.indices[:, USED].max()]
                for name in ("intensities", "totals", "owners"):
                    named[name] = named[name][..., : trees.hazards.corners.max()]
            found |= {f"{k}_{number}": v for k, v in named.items() if isinstance(v, np.ndarray)}
        return found

    def snapshot(self) -> Arrays:
        """Returns all that `restore` needs to go on from here. Most of it is views, not copies."""
        arrays = self._arrays(used_only=True)
        own = {"start": self._start, "kept": np.concatenate(self._kept)}
        return arrays | own | {"done": self.done, "seconds": self.seconds}

    def restore(self, saved: Arrays) -> None:
        """Takes up the state of a snapshot, which must be of the same chain."""
        for name, array in self._arrays().items():
            array[tuple(map(slice, saved[name].shape))] = saved[name]
        self._start, self._kept = saved["start"], [saved["kept"]]
        self.done, self.seconds = int(saved["done"]), float(saved["seconds"])
