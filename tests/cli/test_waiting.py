"""A long command says how far it is, and stops when asked."""

import signal
import subprocess
import time

import numpy as np
from support.studies import FOREBEAR

from forebear.meter import Meter


def test_the_rate_leaves_out_the_first_piece_of_work(monkeypatch):
    meter, clock = Meter(), iter([100, 110])
    monkeypatch.setattr(time, "monotonic", lambda: next(clock))
    meter.expect(10)
    meter.advance(1)
    assert meter.read() is None
    meter.advance(2)
    assert meter.read() == (0.3, 35)


def test_long_work_is_announced_and_ctrl_c_does_not_wait_for_it(tmp_path):
    sizes = 100 + 2 * np.random.default_rng(1).integers(12, size=(200, 40, 2))
    rows = [["id", *(f"L{n}" for n in range(40))]]
    rows += [[f"i{n}", *(f"{a}/{b}" for a, b in own)] for n, own in enumerate(sizes)]
    (tmp_path / "a.csv").write_text("\n".join(map(",".join, rows)))
    words = ["likelihood", tmp_path / "a.csv", "--mutation", "smm", "--cores", "1"]
    slow = ["--histories", "100000"]
    with subprocess.Popen([FOREBEAR, *words, *slow], stderr=subprocess.PIPE, text=True) as process:
        try:
            said = next(line for line in process.stderr if not line.startswith("working"))
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=60) == 130
        finally:
            process.kill()
    assert "press Ctrl-C and try --subsample" in said
