"""The wait for a first answer, with and without compiled kernels, beside the release fd5089f."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.release import ROOT, unpack_release
from benchmarks.timing import Row
from benchmarks.workflow import measure

RELEASE = "fd5089f"
SEALS = ROOT.parent / "shared/data/pinnipeds/mediterranean_monk_seal_genepop.txt"
TARGET = 2.5
_FOREBEAR = (sys.executable, "-P", "-c", "from forebear.cli.main import main; main()")


def _cold_and_warm(source: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        settings = ("env", f"PYTHONPATH={source / 'src'}", f"FOREBEAR_CACHE={folder}/cache")
        command = (*settings, *_FOREBEAR, "analyse", SEALS, "--scale=quick", "--cores=2", "--out")
        return [measure(*command, f"{folder}/{name}")[0] for name in ("cold", "warm")]


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as release:
        if not (SEALS.exists() and unpack_release(RELEASE, Path(release))):
            return
        times = zip(_cold_and_warm(ROOT), _cold_and_warm(Path(release)), strict=True)
    for when, (ours, theirs) in zip(("first time", "next time"), times, strict=True):
        yield Row(
            f"analyse on 109 monk seals, quick scale, {when}",
            f"{ours:.0f} s",
            f"release {RELEASE}, {theirs:.0f} s",
            f"{theirs / ours:.1f}",
            f"≥ {TARGET}: {'met' if theirs / ours >= TARGET else 'MISSED'}",
        )
