"""Sequences: the simulator against msprime, the chain against LAMARC, and Ward's likelihood."""

import json
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import msprime
import numpy as np

from benchmarks.timing import Row, against, seconds_each
from benchmarks.workflow import CORVINA, run_forebear
from forebear.markers.shared.coalescent import Coalescent
from forebear.methods.mcmc.chain import Chain, Mcmc
from forebear.methods.mcmc.sequences.patterns import every_locus
from forebear.methods.shared.convergence import as_sample
from forebear.models.simulator import simulator
from forebear.study.load import load_study

DATA = CORVINA.parents[1]
GENES, SITES, SIZE, RATE = 100, 1000, 1e5, 5e-8


def _simulation() -> Row:
    model = Coalescent(
        kind="coalescent",
        demography={"preset": "constant", "size": SIZE},
        samples={"individuals": GENES},
        ploidy=1,
        sites=SITES,
        mutation={"model": "hky", "rate": RATE, "kappa": 4},
    )
    compiled, law = simulator(model), msprime.HKY(4)

    def theirs() -> int:
        trees = msprime.sim_ancestry(
            GENES,
            ploidy=1,
            population_size=SIZE,
            sequence_length=SITES,
            num_replicates=50,
            random_seed=1,
            record_provenance=False,
        )
        for tree in trees:
            tree = msprime.sim_mutations(tree, RATE, model=law, record_provenance=False)
            _ = tree.segregating_sites(), tree.diversity(), tree.Tajimas_D()
            _ = len({each.tobytes() for each in tree.genotype_matrix().T})
        return 50

    mine, peer = seconds_each(
        lambda: len(compiled.simulate({}, 1, np.arange(5000))), theirs, repeats=15
    )
    return against("100 sequences of 1 kb, HKY, θ = 0.01 a site", mine, "msprime", peer, 50)


def _effective(draws: np.ndarray) -> float:
    halves = np.log(draws[draws.size % 2 :]).reshape(2, -1)
    return float(as_sample({"theta": halves}, {}).effective_draws())


def _ours_on_woodmouse(folder: Path) -> float:
    model = {"kind": "coalescent", "samples": {"individuals": 15}}
    model |= {"demography": {"preset": "constant", "size": "theta / 2e-8"}}
    model |= {"mutation": {"model": "f84", "rate": 1e-8, "transition_ratio": 2}}
    study = {"seed": 1, "data": str(DATA / "alignments/woodmouse.fasta"), "model": model}
    study |= {"priors": {"theta": {"distribution": "log-uniform", "low": 1e-5, "high": 10}}}
    (path := folder / "study.yaml").write_text(
        json.dumps(study | {"analyses": {"a": {"method": "mcmc"}}})
    )
    loaded, settings = load_study(path), Mcmc(method="mcmc", iterations=30_000, warm_up=500, thin=1)
    chain = Chain(
        loaded.main, every_locus(loaded.frequencies, loaded.main.model)[0], settings, 1, 1
    )
    chain._begin()
    chain._advance(499)
    chain.seconds = 0.0
    chain._advance(30_000)
    return _effective(chain.draws[:, 0]) / chain.seconds


def _lamarc_on_woodmouse(folder: Path) -> float:
    """Its own input, made a Bayesian run of one long chain. Its default prior is ours."""
    text = (DATA / "lamarc/woodmouse_constant.xml").read_text()
    chains = (
        "<chains><bayesian-analysis>Yes</bayesian-analysis><strategy><resimulating>0.45"
        "</resimulating><tree-size>0.1</tree-size><bayesian>0.45</bayesian></strategy>"
        "<initial><number>0</number></initial><final><number>1</number><samples>10000</samples>"
        "<discard>2000</discard><interval>20</interval></final></chains>"
    )
    (folder / "in.xml").write_text(re.sub(r"<chains>.*</chains>", chains, text, flags=re.DOTALL))
    start = time.perf_counter()
    subprocess.run(["lamarc", "in.xml", "-b"], cwd=folder, check=True, capture_output=True)
    seconds = time.perf_counter() - start
    trace = np.loadtxt(next(folder.glob("tracefile*")), skiprows=1)
    return _effective(trace[:, -1]) / seconds


def rows() -> Iterator[Row]:
    yield _simulation()
    if not DATA.exists():
        return
    ward = DATA / "genetree/ward1991_gt1994.dat"
    words = "likelihood", ward, "--mutation", "infinite-sites", "--theta", "4.8", "--json"
    seconds = min(run_forebear(*words)[0] for _ in range(2))
    yield Row("likelihood: Ward's 55 sequences at one θ", f"{seconds:.1f} s", target="10 s")
    seconds = run_forebear("recombination", DATA / "recombination/lpl_fn.sites")[0]
    yield Row("recombination: 48 sequences × 61 sites, with interval", f"{seconds:.0f} s")
    if shutil.which("lamarc"):
        with tempfile.TemporaryDirectory() as name:
            mine, peer = _ours_on_woodmouse(Path(name)), _lamarc_on_woodmouse(Path(name))
        yield Row(
            "MCMC, θ of 15 woodmouse sequences, F84",
            f"{mine:,.0f} effective / s",
            f"LAMARC, {peer:,.0f} / s",
            f"{mine / peer:.1f}",
            f"≥ 10: {'met' if mine >= 10 * peer else 'MISSED'}",
        )
