"""Effective samples per second for each proposal, and whole fits on 2 cores."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row
from benchmarks.workflow import CORVINA, run_forebear
from forebear.home import cases
from forebear.methods.likelihood.jobs import SamplerEfficiencySpec
from forebear.methods.likelihood.sampler_efficiency import tabulate
from forebear.methods.likelihood.settings import SamplerEfficiency
from forebear.scenarios.setup import Setup
from forebear.study.load import load_study


def _proposals() -> Iterator[Row]:
    setups = load_study(cases()["sampler-efficiency"]).setups
    stepwise = setups["d2-k4"].model.model_dump() | {"mutation": {"model": "smm", "rate": 5e-5}}
    for name, setup, proposals in (
        (
            "one population, KAM, 20 genes",
            setups["d1-k4"],
            ["griffiths-tavare", "stephens-donnelly", "naive"],
        ),
        (
            "two populations, SMM, 40 genes",
            Setup(model=stepwise),
            ["nath-griffiths", "de-iorio-griffiths"],
        ),
        (
            "100-fold recent fall, SMM, 60 genes",
            setups["fall-100-recent"],
            ["stephens-donnelly", "auto"],
        ),
    ):
        analysis = SamplerEfficiency(
            method="sampler-efficiency", proposals=proposals, histories=5000
        )
        found = list(
            tabulate(SamplerEfficiencySpec(analysis=analysis, setups={name: setup}, seed=1))
        )
        for row in found:
            rate, bound = row["effective_per_second"], "at most " * row["lower_bound"]
            ratio = f"{rate / found[0]['effective_per_second']:,.1f}"
            yield Row(
                f"{name}: {row['proposal']}",
                f"{bound}{rate:,.0f} effective / s",
                proposals[0],
                ratio,
            )


def rows() -> Iterator[Row]:
    yield from _proposals()
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "fox.yaml")
        study.write_text(
            cases()["red-fox"].read_text(encoding="utf-8").replace("loci: 7", "loci: 20"),
            encoding="utf-8",
        )
        run_forebear("simulate", study, "--out", folder)
        seconds, _ = run_forebear(
            "likelihood", f"{folder}/simulated-1.gen", "--mutation=smm", "--cores=2"
        )
    yield Row(
        "likelihood: two populations, SMM, 20 loci × 120 genes",
        f"{seconds:.0f} s",
        target="about 60 s",
    )
    if CORVINA.exists():
        seconds, _ = run_forebear(
            "likelihood", CORVINA, "--mutation=gsm", "--motif=gcd", "--cores=2"
        )
        yield Row("likelihood: corvina, GSM", f"{seconds:.0f} s", target="about 30 s")
