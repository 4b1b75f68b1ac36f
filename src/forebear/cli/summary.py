"""What a finished run prints: the answer, the warnings, and where the report is."""

import sys
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from forebear.cli.text import printable, show_table
from forebear.files.tsv import read_tsv
from forebear.report.summary import SummaryFile
from forebear.report.wording import number
from forebear.study.observed import IN_ORDER
from forebear.workflow.run import Run


def _shown(row: dict[str, str], key: str) -> str:
    is_number = key in ("deviance", "p") or key.startswith("p_")
    return number(row.get(key)) if is_number else row.get(key, "")


def _estimates(path: Path) -> Table:
    rows = read_tsv(path)
    known = any(row.get("truth") for row in rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0))
    for heading in ("analysis", "parameter"):
        table.add_column(heading, overflow="fold")
    for heading in ("estimate", "95 % interval", "truth")[: 2 + known]:
        table.add_column(heading, justify="right", no_wrap=True)
    for row in rows:
        interval = f"{number(row['lower'])} to {number(row['upper'])}"
        cells = (
            row["analysis"],
            row["parameter"],
            number(row["estimate"]),
            interval,
            number(row.get("truth")),
        )
        table.add_row(*cells[: 4 + known])
    return table


def print_data_warnings(run: Run) -> None:
    """Before hours are spent on data that were misread."""
    for plan in run.plans.values():
        for note in (each for each in plan.study.notes if each.startswith(IN_ORDER)):
            print(printable(f"note: {note}"), file=sys.stderr)
        for warning in plan.study.warnings:
            print(printable(f"warning: {warning}"), file=sys.stderr)


def print_summary(run: Run, since: float) -> None:
    """Of the studies whose reports were written after the given time."""
    console = Console(markup=False, highlight=False, emoji=False)
    paths = {name: run.out / name / "summary.json" for name in run.plans}
    finished = [
        name for name, path in paths.items() if path.exists() and path.stat().st_mtime > since
    ]
    for name in finished:
        summary = SummaryFile(paths[name]).read()
        console.print("\n" + printable(f"{name}: {summary.title}"), style="bold")
        if summary.stand_in:
            console.print("The data are a simulated stand-in.")
        if "estimates" in run.plans[name].tables:
            console.print(_estimates(run.out / name / "estimates.tsv"))
        for finding in run.plans[name].findings:
            if columns := finding.terminal_columns:
                rows = read_tsv(run.out / finding.file.path)
                show_table(
                    finding.analysis,
                    [{key: _shown(row, key) for key in columns} for row in rows],
                )
        for line in summary.convergence:
            console.print(line, soft_wrap=True)
        for warning in summary.warnings:
            console.print(printable(f"warning: {warning}"), style="yellow", soft_wrap=True)
        if summary.verdict:
            console.print(f"Published values: {summary.verdict}")
    if finished:
        page = run.plans[finished[0]].report if len(run.plans) == 1 else "index.html"
        console.print(f"\nThe report is {run.out / page}", soft_wrap=True)
