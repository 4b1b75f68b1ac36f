"""Result tables come back as typed records, whichever release wrote them."""

import math

from support.studies import ROOT

from forebear.cautions import Caution, Code
from forebear.files.tsv import write_tsv
from forebear.posterior.records import Estimate
from forebear.report.readable import quantity_rows
from forebear.report.records import RunDiagnostics

STORED = ROOT / "tests/stored/format-1"


def test_a_blank_is_none_a_zero_is_zero_and_a_name_is_text(tmp_path):
    few = Caution(Code.FEW_DRAWS, "too few")
    row = {"analysis": "2E5", "parameter": "=1", "estimate": 3.0, "lower": 0.0, "upper": math.inf}
    rows = [row | {"median": 0.0, "mc_error": 0.0, "warnings": [few]}, row | {"median": math.nan}]
    write_tsv(tmp_path / "estimates.tsv", rows)
    zero, blank = Estimate.read(tmp_path / "estimates.tsv")
    assert (zero.analysis, zero.parameter, zero.upper) == ("2E5", "=1", math.inf)
    assert (zero.centre, zero.warnings, zero.is_unreliable) == (0, [few], True)
    assert (blank.median, blank.centre, blank.warnings) == (None, 3, [])
    assert [each["Monte Carlo error"] for each in quantity_rows([zero, blank])] == ["± 0", ""]


def test_tables_of_the_first_release_open():
    near, chains = Estimate.read(STORED / "estimates.tsv")
    assert (near.prior_overlap, near.unit, near.truth) == (None, "", 700)
    assert [each.code for each in chains.warnings] == [Code.UNCODED] * 3
    runs = RunDiagnostics.read(STORED / "diagnostics.tsv")
    assert [each.highest_r_hat for each in runs] == [math.inf, 1.377087858]
