"""What a finished run prints: the answer, the warnings, and where the report is."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rich.console import Console

from forebear.cli.text import printable, show, show_aside, show_table
from forebear.files.tsv import read_tsv
from forebear.methods.shared.planning import Table
from forebear.posterior.records import Estimate
from forebear.report.answer.stored import AnswerFile
from forebear.report.answer.sweep import readable_mse, readable_scores
from forebear.report.decks.scoreboard import scoreboard_lines
from forebear.report.readable import probability_rows, quantity_rows
from forebear.report.records import SweepRow, SweepScore, grouped
from forebear.report.summary import SummaryFile
from forebear.report.wording import number
from forebear.workflow.decks import SCOREBOARD, read_decks
from forebear.workflow.run import Run

_MOST_ROWS = 60


def _shown(row: dict[str, str], key: str) -> str:
    """Returns a cell of a method's table, rounded if it is a deviance or a p-value."""
    is_number = key in ("deviance", "p") or key.startswith("p_")
    return number(row.get(key)) if is_number else row.get(key, "")


def _show_block(title: str, rows: Sequence[Mapping[str, str]], headings: Mapping[str, str]) -> None:
    """Prints one analysis's rows, under the heading of each column that is not empty.

    The meaning is last among the `headings`, so that a narrow terminal wraps no number.
    """
    keys = [key for key in headings if any(row.get(key) for row in rows)]
    lines = [[headings[key] for key in keys], *([row[key] for key in keys] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    show()
    show(title)
    for cells in lines:
        padded = (
            cell.ljust(width) if key in ("parameter", "meaning") else cell.rjust(width)
            for key, cell, width in zip(keys, cells, widths, strict=True)
        )
        show("  " + "  ".join(padded).rstrip())


def _show_estimates(path: Path) -> None:
    for analysis, own in grouped(Estimate.read(path), lambda row: row.analysis).items():
        if rows := quantity_rows(own):
            centre = "median" if any(row.median is not None for row in own) else "estimate"
            for row in rows:
                row["meaning"] = ", ".join(filter(None, [row["meaning"], row["unit"]]))
            keys = ("parameter", "estimate", "95 % interval", "truth", "meaning")
            _show_block(analysis, rows, dict(zip(keys, keys, strict=True)) | {"estimate": centre})
        if rows := probability_rows(own):
            shown = ("parameter", "probability", "Monte Carlo error", "meaning")
            _show_block(analysis, rows, dict(zip(shown, shown, strict=True)))


def _show_finding(finding: Table, path: Path) -> None:
    """Prints a method's own table, or where to find it if it is long."""
    rows = [{key: _shown(row, key) for key in finding.terminal_columns} for row in read_tsv(path)]
    if 0 < len(rows) <= _MOST_ROWS:
        show_table(finding.analysis, rows)
    else:
        show()
        show(f"{finding.analysis}, {finding.title}: " + (f"see {path}" if rows else "none"))


def _show_sweep(folder: Path, varied: Sequence[str]) -> None:
    path = folder / "sweep-scores.tsv"
    scores = readable_scores(SweepScore.read(path), varied)
    if len(scores) <= _MOST_ROWS:
        show_table("sweep", scores)
    else:
        show()
        show(f"sweep: see {path}")
    errors = readable_mse(SweepRow.read(folder / "sweep-mse.tsv"), varied)
    if 0 < len(errors) <= _MOST_ROWS:
        show_table("sweep: the MSE of each parameter, and their plain mean", errors)


def print_data_warnings(run: Run) -> None:
    """Prints the data's notes and warnings, before hours are spent on data that were misread."""
    for plan in run.plans.values():
        for note in plan.study.announced:
            show_aside(f"note: {note}")
        for warning in plan.study.warnings:
            show_aside(f"warning: {warning}")


def _is_newer(path: Path, since: float) -> bool:
    return path.exists() and path.stat().st_mtime > since


def print_summary(run: Run, since: float) -> None:
    """Prints the results of each study whose report was written after the Unix time `since`."""
    console = Console(markup=False, highlight=False, emoji=False)
    if run.has_every_case and _is_newer(run.out / SCOREBOARD, since):
        # This takes the place of twenty studies' answers, which their reports hold.
        for line in scoreboard_lines(read_decks(), run.out, run.config.scale):
            show(line)
        return
    paths = {name: run.out / name / "summary.json" for name in run.plans}
    finished = [name for name, path in paths.items() if _is_newer(path, since)]
    for name in finished:
        summary = SummaryFile(paths[name]).read()
        answer = AnswerFile(paths[name].with_name("answer.json")).read()
        console.print("\n" + printable(f"{name}: {summary.title}"), style="bold")
        if summary.stand_in:
            console.print("The data are a simulated stand-in.")
        if "estimates" in run.plans[name].tables:
            _show_estimates(run.out / name / "estimates.tsv")
        for finding in run.plans[name].findings:
            if finding.terminal_columns:
                _show_finding(finding, run.out / finding.file.path)
        if sweep := run.plans[name].study.file.sweep:
            _show_sweep(run.out / name, sweep.varied)
        show()
        for line in answer.convergence:
            console.print(line, soft_wrap=True)
        for warning in answer.warnings:
            console.print(printable(f"warning: {warning.message}"), style="yellow", soft_wrap=True)
        console.print("\nAnswer", style="bold")
        for sentence in answer.sentences:
            console.print(printable(sentence), soft_wrap=True)
        if summary.verdict:
            console.print(f"Published values: {summary.verdict}")
    pages = [run.plans[name].report for name in finished]
    if len(pages) > 1 and _is_newer(run.out / "index.html", since):
        pages = [Path("index.html")]
    for page in pages:
        console.print(f"\nThe report is {run.out / page}", soft_wrap=True)
