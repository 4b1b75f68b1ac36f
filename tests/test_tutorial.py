import os
import re
import subprocess
import sys
from pathlib import Path

from support.studies import ROOT


def test_the_tutorial_runs_and_finds_the_decline(tmp_path):
    blocks = re.findall(
        r"```(sh|python)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL
    )
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    }
    for language, code in blocks:
        command = ["bash", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("The data support a decline")
    assert (
        float(done.stdout.rpartition("=")[2]) > 0.5 + 4 * (0.25 / 300) ** 0.5
    )  # the prior gives a half
    report = (tmp_path / "results/quick/genotypes/report.html").read_text()
    for words in (
        "The methods side by side",
        "any one locus left out",
        " years (",
        "Fearnhead and Prangle 2012",
    ):
        assert words in report
