"""Warnings are values: logic reads their codes, and files keep both codes and words."""

import ast
import re

import numpy as np
import pytest
from support.studies import ROOT

from forebear.cautions import Caution, Code, Severity
from forebear.cautions.stored import in_words, warnings_of
from forebear.files.tsv import read_tsv, write_tsv
from forebear.posterior.sample import Sample

ODD = Caution(Code.NOT_A_LOCUS, "locus a | b is odd |", "leave it out", "north")
FEW = Caution(Code.FEW_HISTORIES, "=any words at all")
SOURCES = [*(ROOT / "src").rglob("*.py"), *(ROOT / "scripts").rglob("*.py")]


@pytest.mark.parametrize("warnings", [[], [FEW], [ODD, FEW], [FEW, ODD, ODD]])
def test_warnings_come_back_from_a_table_one_by_one(tmp_path, warnings):
    write_tsv(tmp_path / "a.tsv", [{"parameter": "N", "warnings": warnings}])
    (row,) = read_tsv(tmp_path / "a.tsv")
    found = [(each.code, str(each)) for each in warnings_of(row)]
    assert found == [(each.code, str(each).replace(" |", "|")) for each in warnings]
    severities = {each.severity for each in warnings_of(row)}
    assert (Severity.UNRELIABLE in severities) == (FEW in warnings)


def test_a_posterior_keeps_its_codes_and_one_from_before_codes_keeps_its_words(tmp_path):
    Sample({"N": np.ones(3)}, {}, [FEW]).write(tmp_path / "a.parquet", {})
    assert Sample.read(tmp_path / "a.parquet").warnings == [FEW]
    (found,) = warnings_of({"warnings": "only 20 draws"})
    assert (found.code, str(found)) == (Code.UNCODED, "only 20 draws")
    assert Sample.read(ROOT / "tests/stored/format-1/posteriors/chains.mcmc.parquet").warnings


def test_json_has_the_words_and_the_codes_at_every_depth():
    words = "north: locus a | b is odd |; leave it out"
    assert in_words({"warnings": [], "estimates": [{"warnings": [ODD]}]}) == {
        "warnings": [],
        "warning_codes": [],
        "estimates": [{"warnings": [words], "warning_codes": ["not-a-locus"]}],
    }


def test_the_manual_lists_every_code_with_its_severity_and_each_is_used():
    page = (ROOT / "docs/warnings.md").read_text()
    listed = dict(re.findall(rf"^\| `([a-z-]+)` \| ({'|'.join(Severity)}) \|", page, re.MULTILINE))
    assert listed == {code.value: code.severity.value for code in Code}
    used = "".join(path.read_text() for path in SOURCES if path.name != "codes.py")
    assert [code for code in Code if f"Code.{code.name}" not in used] == []


def _reads_words(node):
    """True for `"phrase" in warning`, `warning.message.startswith(...)` and their like."""
    if isinstance(node, ast.Compare) and isinstance(node.left, ast.Constant | ast.JoinedStr):
        subjects = node.comparators if isinstance(node.ops[0], ast.In | ast.NotIn) else []
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        is_search = node.func.attr in ("startswith", "endswith", "count", "find", "partition")
        subjects = [node.func.value] * is_search
    else:
        return False
    return any(re.search(r"warning|\.message|\.cure", ast.unparse(each)) for each in subjects)


def test_no_code_matches_on_the_words_of_a_warning():
    assert any(map(_reads_words, ast.walk(ast.parse('"raise" in row["warnings"]'))))
    found = [
        f"{path.name}:{node.lineno}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text()))
        if _reads_words(node)
    ]
    assert found == []
