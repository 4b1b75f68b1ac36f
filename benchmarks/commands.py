"""How soon the small commands answer, with no compiled kernel to hand."""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from unittest.mock import patch

from benchmarks.timing import Row
from benchmarks.workflow import run_forebear
from forebear.home import templates


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        study, cache = Path(folder, "study.yaml"), Path(folder, "cache")
        study.write_text(templates()["divergence"].read_text().replace("duals: 25", "duals: 100"))
        run_forebear("simulate", study, "--out", folder)
        for work, words, target in (
            ("forebear --help", ["--help"], "about 0.5 s"),
            (
                "forebear stats, 200 individuals × 10 loci",
                ["stats", f"{folder}/simulated-1.gen"],
                "about 2 s",
            ),
        ):
            with patch.dict(os.environ, FOREBEAR_CACHE=str(cache)):
                seconds = median(run_forebear(*words)[0] for _ in range(5))
            compiled = len(list(cache.rglob("*.nbc")))
            yield Row(work, f"{seconds:.2f} s, {compiled} kernels compiled", target=target)
