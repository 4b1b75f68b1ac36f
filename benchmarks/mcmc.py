"""Effective draws per second of the MCMC samplers, beside those of forebear 0.1.0.

Both versions get the same study file and the same simulated loci, and run at once, on a core each.
The release is taken from the repository's history, and is left out without it.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.release import ROOT, unpack_release
from benchmarks.timing import Row
from forebear.likelihoods.loci import prepare
from forebear.markers.microsatellites.frequencies import frequencies
from forebear.markers.microsatellites.simulation.genotypes import MicrosatelliteSimulator
from forebear.methods.shared.convergence import as_sample
from forebear.study.load import load_study

RELEASE = "08ab89a"
GENEALOGIES, MARGINAL = "genealogies", "pseudo-marginal"
WORK = (  # with the seconds of the release's chain, and the target of each of our samplers
    ("exponential change", "wombat", "main", 75, {GENEALOGIES: 5}),
    ("linear change", "wombat", "linear", 75, {GENEALOGIES: 5}),
    ("migration, one rate", "migration-accuracy", "main", 90, {GENEALOGIES: 5, MARGINAL: 5}),
    ("isolation with migration", "divergence", "main", 240, {GENEALOGIES: None, MARGINAL: 20}),
)


def _slowest_rate(source: Path, task: dict[str, object]) -> float:
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("timed_chain.py")],
        input=json.dumps(task),
        env=os.environ | {"PYTHONPATH": str(source / "src"), "OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=True,
    )
    seconds, draws = json.loads(done.stdout)
    halves = {name: np.reshape(x[len(x) % 2 :], (2, -1)) for name, x in draws.items()}
    return float(as_sample(halves, {}).effective_draws() / seconds)


def _rows(
    release: Path, work: str, case: str, scenario: str, seconds: int, targets: dict[str, int | None]
) -> Iterator[Row]:
    study = load_study(path := release / f"config/cases/{case}.yaml")
    truth = {name: np.array([value]) for name, value in study.stand_in.parameters.items()}
    simulator = MicrosatelliteSimulator(study.setups["main"].model)
    (genotypes,) = simulator.data_sets(truth, study.stand_in.seed, np.arange(1))
    model = study.setups[scenario].model
    loci = [locus.genes.tolist() for locus in prepare(frequencies(genotypes), model)[0]]
    task = {"study": str(path), "scenario": scenario, "loci": loci, "seconds": seconds}
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(_slowest_rate, release, task)
        shared = task | {"seconds": seconds / len(targets)}
        rates = {each: _slowest_rate(ROOT, shared | {"sampler": each}) for each in targets}
    for sampler, target in targets.items():
        ratio = rates[sampler] / running.result()
        yield Row(
            f"MCMC, {work}, {len(loci)} loci × {model.genes} genes: {sampler}",
            f"{rates[sampler]:.2g} effective / s",
            f"forebear 0.1.0, {running.result():.2g} / s",
            f"{ratio:.1f}",
            f"≥ {target}: {'met' if ratio >= target else 'MISSED'}" if target else "",
        )


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        if unpack_release(RELEASE, Path(folder)):
            for each in WORK:
                yield from _rows(Path(folder), *each)
