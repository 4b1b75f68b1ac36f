"""A chain's state on disk, so that a killed or short run goes on where it stopped.

A checkpoint is a cache, not a result: one that is damaged, or of other settings or code, is
passed over, and the chain starts again and gives the same draws.
"""

import time
import zipfile
import zlib
from pathlib import Path

import numpy as np

from forebear.files.atomic import replacing
from forebear.fingerprint import fingerprint
from forebear.jobs.spec import digest
from forebear.methods.mcmc.chain import Chain
from forebear.methods.mcmc.jobs import ChainSpec
from forebear.methods.mcmc.marginal.chain import MarginalChain
from forebear.methods.mcmc.sequences.patterns import every_locus
from forebear.methods.mcmc.stored import StoredChain
from forebear.posterior.sample import LOG_LIKELIHOOD

_SECONDS_BETWEEN = 10.0
_RUNNING_OVER_SAVING = 50  # at least, so that a slow disk is written to less often


def _resume(chain: Chain | MarginalChain, path: Path, key: str) -> None:
    """Restores the chain from the file, if that is whole and has this key."""
    try:
        with np.load(path) as file:
            saved = dict(file)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        return
    if saved.get("key") == key:
        chain.restore(saved)


def _save(chain: Chain | MarginalChain, path: Path, key: str) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, key=key, **chain.snapshot())


def run_with_checkpoints(chain: Chain | MarginalChain, path: Path, key: str) -> None:
    """Runs a chain on from its checkpoint, and saves that now and then, and at the end.

    `key` stands for everything that the draws depend on, except how many there are.
    """
    _resume(chain, path, key)
    due = time.monotonic() + _SECONDS_BETWEEN

    def save_if_due() -> None:
        nonlocal due
        if (began := time.monotonic()) > due:
            _save(chain, path, key)
            ended = time.monotonic()
            due = ended + max(_SECONDS_BETWEEN, _RUNNING_OVER_SAVING * (ended - began))

    chain.run(save_if_due)
    _save(chain, path, key)


def run_to(iterations: int, spec: ChainSpec, checkpoint: Path) -> StoredChain:
    """Returns the chain with so many iterations after warm-up, going on from any checkpoint."""
    setup, data = spec.setup, spec.frequencies.read()
    loci, warnings = every_locus(data, setup.model)
    sampler = MarginalChain if spec.analysis.is_marginal else Chain
    chain = sampler(setup, loci, spec.analysis.of_length(iterations), spec.seed, spec.number)
    settings = spec.analysis.without("iterations", "budget")
    code = fingerprint(Path(__file__))  # the same in every round
    key = digest([code, setup, data, settings, spec.seed, spec.number])
    run_with_checkpoints(chain, checkpoint, key)
    columns = dict(zip([*setup.estimated, LOG_LIKELIHOOD], chain.draws.T, strict=True))
    return StoredChain(columns, chain.notes, warnings, chain.exposures)
