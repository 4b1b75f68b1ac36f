"""The report, for a study in which every piece of the user's text is hostile."""

import html
import json
import os
import re
import shlex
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
MEASURE = """onload = () => { document.body.textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(({contentDocument: page}) => ({
    spills: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    drawn: [...page.images].filter(each => each.naturalWidth).length}))); }"""


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(source)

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
    pictures = [link for link in page.links if link.startswith("data:image/svg+xml")]
    assert len(pictures) == 7
    files = set(page.links) - set(pictures)
    assert len(files) == 4 * 7 + 3
    assert all((folder / "a#b _c_" / link).stat().st_size for link in files)
    places = [
        page.text.index(word)
        for word in ("Answer", "Warnings", "only 90 draws", "Figures", "Method", "Seed 3")
    ]
    assert places == sorted(places)
    index = Page((folder / "index.html").read_text())
    assert ("script" in index.tags, index.links) == (False, ["./a%23b%20_c_/report.html"])
    for table in folder.rglob("*.tsv"):
        assert not re.search(r"(^|\t)[=@]", table.read_text(), re.MULTILINE)


def test_the_methods_paragraph_has_this_runs_settings_and_its_command_repeats_it(folder):
    own = folder / "a#b _c_"
    paragraph, references, command = (own / "methods.txt").read_text().strip().split("\n\n")
    for words in (
        "4 diploid individuals in 2 samples",
        "of 3,000 simulations, the 90 nearest",
        "(seed 3)",
    ):
        assert words in paragraph
    cited = re.findall(r"@article\{([a-z]+)(\d{4})", (own / "references.bib").read_text())
    assert len(cited) == len(re.findall(r"[a-z.] \d{4}[;)]", paragraph)) - 1  # one is cited twice
    assert len(references.splitlines()) == len(cited)
    words = shlex.split(command.partition(": forebear")[2])
    assert words == ["run", "a#b <c>.yaml", "--scale", "full"]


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

    report = folder / "a#b _c_/report.html"

    def shown(path, *action):
        return subprocess.run(
            [browser, *flags, *action, path.as_uri()],
            capture_output=True,
            text=True,
            timeout=120,
            check=True,
        )

    page = Page(shown(report, "--dump-dom").stdout)
    assert "script" not in page.tags
    assert page.text.strip().startswith(SCRIPT)
    # The report may run no script, so a copy without that rule is measured in frames.
    copy = re.sub(r"<meta http-equiv.*>", "", report.read_text())
    frames = "".join(
        f'<iframe width="{width}" srcdoc="{html.escape(copy)}"></iframe>' for width in (340, 1400)
    )
    (tmp_path / "frames.html").write_text(
        f'<meta charset="utf-8">{frames}<script>{MEASURE}</script>'
    )
    measured = Page(shown(tmp_path / "frames.html", "--dump-dom").stdout).text
    assert json.loads(measured) == [{"spills": False, "drawn": 7}] * 2
    shown(report, f"--print-to-pdf={tmp_path / 'page.pdf'}")
    printed = (tmp_path / "page.pdf").read_bytes()
    assert printed.count(b"/Type /Page\n") >= 4
    assert printed.count(b"/Subtype /Image") <= 2  # the figures stay vector, but for a heat map


def one_of(count, rule):
    """A tracker that has been told of so many jobs, and of the start of one."""
    tracker = Tracker(cores=2)
    tracker.record({"event": "run_info", "stats": {rule: count, "total": count}}, 0)
    job = {"jobid": 4, "rule_name": rule, "output": ["s/a b.parquet"]}
    tracker.record({"event": "job_info", **job}, 0)
    return tracker


def test_time_left_follows_the_jobs_that_have_finished():
    tracker = one_of(10, "simulate")
    tracker.record({"event": "job_finished", "job_id": 4}, 60)
    tracker.record({"event": "progress", "done": 1, "total": 10}, 60)
    assert (tracker.done, tracker.seconds_left(60)) == (1, 9 * 60 / 2)


def test_time_left_follows_what_a_running_job_reports():
    tracker = one_of(4, "chain")
    assert not tracker.is_measured
    tracker.forecast("s/a b.parquet", 1000)
    assert tracker.seconds_left(10) == (990 + 3 * 1000) / 2
