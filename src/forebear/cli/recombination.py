"""`forebear recombination`: the recombination rate within sequence loci."""

from pathlib import Path
from typing import Annotated

import typer

from forebear.cli.reading import JsonFlag, OutFolder, with_options_for_any_markers
from forebear.cli.saving import save_result
from forebear.cli.text import show_each, show_estimates_json, show_table
from forebear.data.options import ReadOptions
from forebear.files.atomic import prepare_folder


@with_options_for_any_markers
def recombination(
    file: Annotated[Path, typer.Argument(help="An alignment, or a folder of them.")],
    reading: ReadOptions,
    theta: Annotated[
        float | None, typer.Option(help="θ per site.", show_default="Watterson's")
    ] = None,
    simulations: Annotated[
        int, typer.Option(help="Samples simulated at each trial value, for the interval.")
    ] = 400,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Of the random numbers.")] = 1,
    out: OutFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate the recombination rate within each locus of an alignment."""
    from forebear.methods.recombination.analysis import estimate_file

    prepare_folder(out)
    result = estimate_file(file, reading, {"theta": theta, "simulations": simulations}, seed)
    rows = result.rows()
    if as_json:
        show_estimates_json(rows, result.notes, result.every_warning())
    else:
        show_each("note", result.notes)
        for row in rows:
            row |= {key: f"{row[key]:.1f}" for key in ("estimate", "lower", "upper")}
        show_table("ρ = 4Nr, with 95 % intervals", rows, hidden=("warnings",))
        show_each("warning", result.every_warning())
    if out:
        from forebear.methods.recombination.figures import draw_findings

        save_result(out, "recombination", result.tables(), lambda x: draw_findings(result, x))
