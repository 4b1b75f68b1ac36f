"""The recipe in docs/architecture.md, followed to the letter in a copy of the project."""

import os
import re
import shutil

from support.studies import ROOT, succeeds

from forebear.files.tsv import read_tsv


def test_a_method_is_one_folder_one_line_and_one_rule_file_with_its_script(tmp_path):
    for part in ("src", "rules", "scripts", "envs", "config"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    folder = tmp_path / "src/forebear/methods/share"
    folder.mkdir()
    (folder / "__init__.py").touch()
    for path, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.DOTALL):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text(text, encoding="utf-8")
    listing = folder.with_name("__init__.py")
    listing.write_text(listing.read_text().replace("FOLDERS = (", 'FOLDERS = ("share",'))

    study = folder / "tiny.yaml"
    study.write_text(study.read_text() + "sweep: {over: {data.statistics.successes: [5, 10]}}\n")
    succeeds("run", study, "--out", tmp_path, env=os.environ | {"PYTHONPATH": f"{tmp_path}/src"})
    rows = [*read_tsv(tmp_path / "tiny/estimates.tsv"), *read_tsv(tmp_path / "tiny/sweep.tsv")]
    assert [row["estimate"] for row in rows] == ["0.3", "0.25", "0.5"]
    assert "the share of successes" in (tmp_path / "tiny/report.html").read_text()
