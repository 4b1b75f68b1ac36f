"""`forebear assign` and `forebear ne` from start to end, and as the individuals grow tenfold."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import Row, seconds_each
from benchmarks.workflow import CORVINA, run_forebear
from forebear.markers.microsatellites.container import Genotypes
from forebear.markers.microsatellites.write import write_genepop
from forebear.methods.assignment.analysis import assign
from forebear.methods.assignment.samples import gather
from forebear.methods.assignment.settings import Assignment
from forebear.methods.effective_size.analysis import estimate_sizes
from forebear.methods.effective_size.settings import EffectiveSize

FOXES = CORVINA.parents[1] / "ne/redfox_quinn2022.gen"
POPULATIONS, LOCI, ALLELES = 10, 20, 12


def simulated(individuals: int) -> Genotypes:
    """With an Fst near 0.05, and 5 % of the genotypes untyped."""
    rng, each = np.random.default_rng(1), individuals // POPULATIONS
    alleles = np.empty((LOCI, POPULATIONS, each, 2))
    for locus, common in zip(alleles, rng.dirichlet([2] * ALLELES, LOCI), strict=True):
        for own in locus:
            own[:] = 10 + rng.choice(ALLELES, own.shape, p=rng.dirichlet(19 * common))
    alleles[rng.random(alleles.shape[:3]) < 0.05] = np.nan
    edges, names = range(0, individuals + 1, each), [f"p{n}" for n in range(POPULATIONS)]
    return Genotypes.from_repeats(alleles.reshape(LOCI, -1, 2), edges, names)


def command(work: str, target: float, *words: object) -> Row:
    seconds = min(run_forebear(*words)[0] for _ in range(3))
    verdict = "met" if seconds <= target else "MISSED"
    return Row(work, f"{seconds:.1f} s", target=f"{target:g} s: {verdict}")


def tenfold(name: str, analyse: Callable[[Genotypes], object]) -> Row:
    few, many = simulated(1000), simulated(10_000)
    small, large = seconds_each(lambda: bool(analyse(few)), lambda: bool(analyse(many)), repeats=2)
    work = f"{name}: 10,000 individuals, without reading"
    return Row(work, f"{large:.2f} s", f"1000, {small:.2f} s", f"{large / small:.1f}", "about 10")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        write_genepop(simulated(1000), path := Path(folder, "simulated.gen"), "simulated")
        work = "assign: 1000 individuals × 20 loci × 10 populations, 10,000 resamples"
        yield command(work, 10, "assign", path, "--json")
    if FOXES.exists():
        yield command("ne: 301 foxes × 31 loci, with jackknife", 3, "ne", FOXES, "--json")
    settings = Assignment(method="assign")
    yield tenfold("assign", lambda data: assign(gather(data, None, None), settings, 1))
    yield tenfold("ne", lambda data: estimate_sizes(data, EffectiveSize(method="ne")))
