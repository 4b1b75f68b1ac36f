"""What the workflow costs on top of its kernels, and how that grows."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import yaml

from benchmarks.timing import Row, seconds_each
from benchmarks.workflow import measure, run_forebear
from forebear.files import parquet
from forebear.home import cases
from forebear.models.simulator import simulator
from forebear.priors.draws import draw_prior
from forebear.study.document import read_document
from forebear.study.load import load_study

_MEMORY = "under 1000 MB"
MERGE = """
import sys; from pathlib import Path; from forebear.methods.abc.merge import merge_shards
merge_shards([Path(sys.argv[1])] * 1000, Path(sys.argv[2]))
"""


def _kernel_seconds(case: str, count: int) -> float:
    study = load_study(cases()[case])
    setup = study.setups["main"]
    model = simulator(setup.model)
    blocks = np.array_split(np.arange(count), count // model.block + 1)
    drawn = [draw_prior(setup.priors, setup.constraints, study.file.seed, each) for each in blocks]

    def simulate() -> int:
        for values, draws in zip(drawn, blocks, strict=True):
            model.simulate(values, study.file.seed, draws)
        return count

    return seconds_each(simulate)[0]


def _efficiency(
    case: str, timed: int, out: Path, times: int = 1, least: float = 0
) -> Iterator[Row]:
    """`times` multiplies the study's simulations."""
    run_forebear("reproduce", case, "--out", out / "compiled", "--", "--until", "pilot")
    kernel = _kernel_seconds(case, timed)
    count = times * load_study(cases()[case]).file.simulations.count
    study = read_document(cases()[case]).content
    study["analyses"].pop("smc", None)  # its simulations are in no reference table
    study.pop("quick")
    if isinstance(study["data"], str):  # a file beside the case
        study["data"] = str(cases()[case].with_name(study["data"]))
    (path := out / f"{case}.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    seconds, megabytes = run_forebear(
        "run", path, "--simulations", str(count), "--cores=2", "--out", out
    )
    table = out / case / "simulations/main/statistics.parquet"
    rate = parquet.read_about(table)["simulations"] / seconds
    share = rate * kernel / 2
    scale = "full scale" if times == 1 else f"{times} times the simulations"
    yield Row(
        f"{case} at {scale}, from launch to report ({seconds:.0f} s)",
        f"{rate:,.0f} / s",
        f"twice its kernel, {2 / kernel:,.0f} / s",
        f"{share:.0%}",
        f"≥ {least:.0%}: {'met' if share >= least else 'MISSED'}" if least else "",
    )
    if times > 1:
        yield Row("its largest job", f"{megabytes:.0f} MB", target=_MEMORY)


def _ten_billion(case: str, out: Path) -> Iterator[Row]:
    """`out` holds a run of the case."""
    shard = next((out / case).glob("simulations/main/shards/*.parquet"))
    seconds, megabytes = measure(sys.executable, "-c", MERGE, shard, out / "merged.parquet")
    yield Row(
        "merging the 1000 shards of 10¹⁰", f"{megabytes:.0f} MB, {seconds:.0f} s", target=_MEMORY
    )
    seconds, _ = run_forebear(
        "run", cases()[case], "--simulations", str(10**10), "--out", out / "plan", "--", "--dry-run"
    )
    yield Row("planning 10¹⁰ simulations", f"{seconds:.1f} s")


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        usual, tenfold = Path(folder, "usual"), Path(folder, "tenfold")
        yield from _efficiency("silvereye", 50_000, usual, least=0.7)
        yield from _efficiency("ylinked-sterile", 1_000_000, usual)
        yield from _efficiency("ylinked-sterile", 1_000_000, tenfold, 10)
        yield from _ten_billion("ylinked-sterile", tenfold)
