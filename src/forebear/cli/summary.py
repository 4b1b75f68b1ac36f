"""What a finished run prints: the answer, the warnings, and where the files are."""

from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from forebear.files.tsv import read_tsv
from forebear.workflow.run import Run


def _number(text: str) -> str:
    if not text:
        return ""
    value = float(text)
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def _print_estimates(console: Console, path: Path) -> None:
    table = Table("analysis", "parameter", box=box.SIMPLE_HEAD, show_edge=False)
    for heading in ("estimate", "95 % interval", "truth"):
        table.add_column(heading, justify="right")
    warnings: dict[tuple[str, str], list[str]] = {}
    for row in read_tsv(path):
        estimate, lower, upper = (_number(row[key]) for key in ("estimate", "lower", "upper"))
        interval = f"{lower} to {upper}"
        table.add_row(row["analysis"], row["parameter"], estimate, interval, _number(row["truth"]))
        for warning in filter(None, row["warnings"].split(" | ")):
            warnings.setdefault((row["analysis"], warning), []).append(row["parameter"])
    console.print(table)
    for (analysis, warning), parameters in warnings.items():
        console.print(f"warning: {analysis} ({', '.join(parameters)}): {warning}", style="yellow")


def print_summary(run: Run) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    for name, plan in run.plans.items():
        made = {Path(target).name for target in plan.targets if (run.out / target).exists()}
        console.print(f"\n{name}: {plan.study.file.title or 'done'}", style="bold")
        if plan.study.stand_in:
            console.print("The data are a simulated stand-in.")
        if "estimates.tsv" in made:
            _print_estimates(console, run.out / name / "estimates.tsv")
        if "comparison.tsv" in made:
            verdicts = [row["verdict"] for row in read_tsv(run.out / name / "comparison.tsv")]
            judged = len(verdicts) - verdicts.count("not judged")
            if judged:
                console.print(f"{verdicts.count('agrees')} of {judged} published values agree")
    where = run.out / next(iter(run.plans)) if len(run.plans) == 1 else run.out
    console.print(f"\nTables and figures are in {where}", soft_wrap=True)
