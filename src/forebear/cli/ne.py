"""`forebear ne`: recent effective size."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from forebear.cli.reading import (
    GenotypeFile,
    JsonFlag,
    OutFolder,
    parse_generations,
    with_reading_options,
)
from forebear.cli.saving import save_result
from forebear.cli.text import show, show_each, show_estimates_json, show_table
from forebear.data.options import ReadOptions
from forebear.files.atomic import prepare_folder

if TYPE_CHECKING:
    from forebear.methods.effective_size.findings import NeFindings

_SIZES = ("estimate", "lower", "upper")


def _show(result: "NeFindings") -> None:
    show_each("note", result.notes)
    rows = [each.row() for each in result.estimates]
    for row in rows:
        row |= {key: "infinite" if row[key] == math.inf else f"{row[key]:.1f}" for key in _SIZES}
    show_table("Effective size, with 95 % intervals", rows, hidden=("refers_to", "warnings"))
    show()
    if result.profile:
        show("Each is the harmonic mean of the sizes in the generations between its samples.")
    else:
        show(f"Each is the effective number of {result.estimates[0].refers_to}.")
    show_each("warning", result.every_warning())


@with_reading_options
def ne(
    file: GenotypeFile,
    reading: ReadOptions,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="ld|temporal",
            help="Each population alone, or all as one population at several times.",
            show_default="temporal if --generations is given, else ld",
        ),
    ] = None,
    generations: Annotated[
        str | None,
        typer.Option(metavar="0,50,...", help="temporal: when each sample was taken, forward."),
    ] = None,
    min_frequency: Annotated[
        float, typer.Option(help="Rarer alleles are left out (ld) or pooled (moment estimators).")
    ] = 0.05,
    mating: Annotated[
        str, typer.Option(metavar="random|monogamy", help="ld: whether pairs stay together.")
    ] = "random",
    census: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            help="temporal: the adults, if those sampled may have bred (plan I).",
            show_default="plan II",
        ),
    ] = None,
    out: OutFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate recent effective size, from one sample or from samples over time."""
    from forebear.methods.effective_size.analysis import estimate_file

    given = {
        "estimator": method and method.lower(),
        "generations": parse_generations(generations),
        "min_frequency": min_frequency,
        "mating": mating.lower(),
        "census": census,
    }
    prepare_folder(out)
    result = estimate_file(file, reading, given)
    if as_json:
        rows = [each.row() for each in result.estimates]
        show_estimates_json(rows, result.notes, result.every_warning())
    else:
        _show(result)
    if out:
        from forebear.methods.effective_size.figures import draw_findings

        save_result(out, "ne", result.tables(), lambda style: draw_findings(result, style))
