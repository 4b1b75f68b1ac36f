"""`forebear bottleneck` from start to end, on 2 cores, once its kernels are compiled."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row
from benchmarks.workflow import CORVINA, run_forebear

BOTTLENECK_SECONDS = 13 * 60  # from its own log of this analysis, on its authors' computer


def one_locus(folder: str, alleles: int) -> Path:
    """374 genes, spread evenly over consecutive sizes."""
    rows = (f"fish, {10 + 2 * i % alleles:03}{10 + (2 * i + 1) % alleles:03}\n" for i in range(187))
    path = Path(folder, f"{alleles}.gen")
    path.write_text("made up\nlocus\nPop\n" + "".join(rows))
    return path


def rows() -> Iterator[Row]:
    def seconds(file: Path, mutation: str) -> float:
        return run_forebear("bottleneck", file, "--mutation", mutation, "--cores=2")[0]

    with tempfile.TemporaryDirectory() as folder:
        seconds(one_locus(folder, 2), "tpm")
        if CORVINA.exists():
            ours, peer = (
                seconds(CORVINA, "tpm"),
                f"BOTTLENECK's log, {BOTTLENECK_SECONDS} s elsewhere",
            )
            yield Row(
                "bottleneck: corvina, tpm, 10,000 replicates",
                f"{ours:.1f} s",
                peer,
                target="5 s",
            )
        for alleles in (2, 60):
            for mutation in ("tpm", "smm"):
                time = f"{seconds(one_locus(folder, alleles), mutation):.1f} s"
                yield Row(
                    f"bottleneck: one locus of {alleles} alleles, {mutation}",
                    time,
                    target="no stall",
                )
