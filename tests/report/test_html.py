"""The report, for a study in which every piece of the user's text is hostile."""

import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from support.studies import COALESCENT, ROOT, succeeds, write_study

from forebear.workflow.progress import Tracker

SCRIPT, FORMULA = "<script>document.title='ran'</script>", "=1+1"
ROWS = [
    (SCRIPT, "10/11", "7/7"),
    (SCRIPT, "10/12", "7/9"),
    (FORMULA, "13/14", "8/9"),
    (FORMULA, "12/14", "9/11"),
]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    lines = [f"i{number},{','.join(row)}\n" for number, row in enumerate(ROWS)]
    (folder / "g.csv").write_text("id,population,a,b\n" + "".join(lines))
    checks = ["predictive", "calibration", "tolerance"]
    rule = {"distance": "euclidean", "quantile": 0.03, "pseudo_observed": 20}
    changes = {
        "title": SCRIPT,
        "assumptions": [SCRIPT],
        "data": "g.csv",
        "model": COALESCENT["model"]
        | {"demography": {"preset": "island", "demes": 2, "size": "N", "migration": 1e-3}},
        "scenarios": {"fixed": {"title": "$ " + SCRIPT, "priors": {"N": 300}}},
        "simulations": 3000,
        "analyses": {
            "near": {"method": "abc", "checks": checks, **rule},
            "choice": {"method": "model-choice", "scenarios": ["main", "fixed"], **rule},
        },
        "figures": {"dpi": 60, "labels": {"N": r"$\nonsense$"}},
    }
    succeeds(
        "run", write_study(folder, base=COALESCENT | changes, name="a#b <c>.yaml"), "--out", folder
    )
    return folder


def test_the_report_is_whole_in_order_and_inert(folder):
    page = Page((folder / "a#b _c_/report.html").read_text())
    assert "script" not in page.tags
    assert f"Population {SCRIPT} is" in page.text
    assert f"Population {FORMULA} is" in page.text
    assert len(page.links) == 6
    assert all(link.startswith("data:image/png") for link in page.links)
    places = [
        page.text.index(word)
        for word in ("Answer", "Warnings", "only 90 draws", "Figures", "Method", "Seed 3")
    ]
    assert places == sorted(places)
    index = Page((folder / "index.html").read_text())
    assert ("script" in index.tags, index.links) == (False, ["./a%23b%20_c_/report.html"])
    for table in folder.rglob("*.tsv"):
        assert not re.search(r"(^|\t)[=@]", table.read_text(), re.MULTILINE)


def test_snakemakes_own_report_has_captions(folder):
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        ROOT / "Snakefile",
        "--report",
        folder / "own.html",
    ]
    config = [f"study={folder / 'a#b <c>.yaml'}", f"out={folder}", "scale=full"]
    subprocess.run([*command, "--config", *config], cwd=folder, check=True, capture_output=True)
    assert "Prior and posterior of each parameter" in (folder / "own.html").read_text()


@pytest.mark.verify
def test_the_report_in_a_browser(folder, tmp_path):
    browser = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    assert browser, "this check needs Chromium or Chrome on the PATH"
    flags = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking"]
    flags += [
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
        f"--user-data-dir={tmp_path}",
    ]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []

    def shown(*action):
        address = (folder / "a#b _c_/report.html").as_uri()
        return subprocess.run(
            [browser, *flags, *action, address],
            capture_output=True,
            text=True,
            timeout=120,
            check=True,
        )

    page = Page(shown("--dump-dom").stdout)
    assert "script" not in page.tags
    assert page.text.strip().startswith(SCRIPT)
    shown(f"--print-to-pdf={tmp_path / 'page.pdf'}")
    assert (tmp_path / "page.pdf").read_bytes().count(
        b"/Subtype /Image"
    ) >= 5  # every figure was drawn


def test_time_left_follows_the_jobs_that_have_finished():
    tracker = Tracker(cores=2)
    log = ["simulate    10", "total    10", "localrule simulate:", "    jobid: 4"]
    for line in log:
        tracker.read(line, 0)
    for line in ("Finished jobid: 4 (Rule: simulate)", "1 of 10 steps (10%) done"):
        tracker.read(line, 60)
    assert (tracker.done, tracker.seconds_left(60)) == (1, 9 * 60 / 2)


def test_time_left_follows_what_a_running_job_reports():
    tracker = Tracker(cores=2)
    log = [
        "chain    4",
        "total    4",
        "localrule chain:",
        "    output: s/a b.parquet",
        "    jobid: 4",
    ]
    for line in log:
        tracker.read(line, 0)
    assert not tracker.is_measured
    tracker.read("progress: 990.0 s/a b.parquet", 10)
    assert tracker.seconds_left(10) == (990 + 3 * 1000) / 2
