"""The calibrated test's verdicts, as a sentence for the report's answer."""

from forebear.data.options import some
from forebear.methods.shared.statements import Direction, Rows, Statement

_LEVEL = 0.025  # of each tail, shared among the populations
_CAVEAT = (
    "it assumes one length of mutational steps, which the other methods estimate; longer steps "
    "than the true ones give it a false excess, and shorter ones a false deficit"
)
_FINDINGS: dict[Direction, tuple[str, str]] = {
    "decline": ("p_excess", "an excess of gene diversity, as after a recent decline"),
    "growth": ("p_deficit", "a deficit of gene diversity, as after growth"),
}


def verdicts(rows: Rows) -> Statement | None:
    """Returns what the calibrated test finds in the rows of tests.tsv; None if it was not made.

    The statement has a direction only if no population departs from equilibrium, or if most do and
    all of those in the same way.
    """
    tests = [row for row in rows if row["test"] == "calibrated"]
    if not tests:
        return None
    several = len(tests) > 1
    corrected = f"of {len(tests)} samples, after Bonferroni's correction"
    found: dict[Direction, str] = {}
    flagged = 0
    for direction, (column, words) in _FINDINGS.items():
        if own := [row for row in tests if float(row[column]) * len(tests) <= _LEVEL]:
            where = f", in {some([row['population'] for row in own], 4)}"
            p = f" (two-sided p = {2 * float(own[0][column]):.2g})"
            flagged += len(own)
            found[direction] = words + (where if several else p)
    if not found:
        lesser = min(float(tests[0][column]) for column, _ in _FINDINGS.values())
        where = f" in any {corrected}" if several else f" (two-sided p = {min(2 * lesser, 1):.2g})"
        text = "The bottleneck test finds neither an excess nor a deficit of gene diversity"
        text += f"{where}."
        if lesser <= 2 * _LEVEL and not several:
            text += " Its table's verdict is one-tailed, for a direction chosen beforehand."
        return Statement(text, "none")
    text = f"The bottleneck test finds {'; and '.join(found.values())}"
    if several:
        text += f" (out {corrected})"
    is_general = len(found) == 1 and 2 * flagged > len(tests)
    return Statement(f"{text}.", next(iter(found)) if is_general else None, _CAVEAT)
