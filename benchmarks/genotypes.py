"""What it costs to read a large file, and to check one."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import Row
from benchmarks.workflow import CORVINA, measure, run_forebear

READ = """
import sys; from pathlib import Path
from forebear.markers.microsatellites.reading.read import read_genotypes
read_genotypes(Path(sys.argv[1]))
"""


def write(path: Path, individuals: int, loci: int) -> Path:
    """Random genotypes, as Genepop or else as a table with two columns a locus."""
    rng, names = np.random.default_rng(1), [f"Loc{n}x" for n in range(loci)]
    genepop, between = path.suffix == ".gen", {".csv": ",", ".gen": " ", ".str": " "}[path.suffix]
    sizes = range(100, 142, 2)
    pairs = np.array([f"{a}{'' if genepop else between}{b}" for a in sizes for b in sizes])
    heads = {
        ".gen": "\n".join(["Random", *names, "Pop"]),
        ".csv": "id,pop," + ",".join(f"{name}_1,{name}_2" for name in names),
        ".str": " ".join(names),
    }
    with path.open("w") as file:
        print(heads[path.suffix], file=file)
        for number in range(individuals):
            cells = pairs[rng.binomial(20, 0.5, (loci, 2)) @ [21, 1]].tolist()
            print(between.join([f"i{number}", "," if genepop else "1", *cells]), file=file)
    return path


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for name, individuals in (
            ("Genepop.gen", 98_000),
            ("table.csv", 49_000),
            ("STRUCTURE.str", 49_000),
        ):
            path = write(Path(folder, name), individuals, 100)
            size = path.stat().st_size / 1e6
            seconds, megabytes = measure(sys.executable, "-c", READ, path)
            yield Row(
                f"reading {individuals:,} individuals × 100 loci, {path.stem}",
                f"{megabytes:.0f} MB, {seconds:.0f} s",
                f"the file, {size:.0f} MB",
                f"{megabytes / size:.1f}",
                f"≤ 10: {'met' if megabytes <= 10 * size else 'MISSED'}",
            )
        few, many = (write(Path(folder, f"{loci}.gen"), 200, loci) for loci in (20, 63))
        run_forebear("check", few)
        small, large = (run_forebear("check", path)[0] for path in (few, many))
        yield Row(
            "check: 200 individuals, 63 loci",
            f"{large:.1f} s",
            f"a tenth of the pairs, {small:.1f} s",
            f"{large / small:.1f}",
            "about 10 at most",
        )
        if CORVINA.exists():
            yield Row(
                "check: corvina", f"{run_forebear('check', CORVINA)[0]:.1f} s", target="under 5 s"
            )
