"""Each warning is given once, however many populations it holds for."""

from pathlib import Path

from forebear.jobs.spec import File
from forebear.methods.shared.planning import Table
from forebear.report.warnings import _finding_warnings


def test_warnings_that_differ_in_a_percentage_are_given_as_a_range():
    warnings = {
        "a": "the power is at most 18%",
        "b": "the power is at most 9%",
        "c": "the power is at most 100%",
        "d": "too few genes in sample 12",
        "e": "too few genes in sample 15",
        "f": "1.5 % are missing",
        "g": "1.7 % are missing",
    }
    rows = [{"population": name, "warning": each} for name, each in warnings.items()]
    assert list(
        map(str, _finding_warnings(Table("test", "tests", File(Path("tests.tsv"))), rows))
    ) == [
        "test (a, b, c): the power is at most 9 to 100%",
        *(f"test ({name}): {warnings[name]}" for name in "defg"),
    ]
