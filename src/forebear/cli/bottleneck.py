"""`forebear bottleneck`: tests for a recent change of size."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cli.reading import GenotypeFile, JsonFlag, OutFolder, Threads, with_reading_options
from forebear.cli.saving import save_result
from forebear.cli.text import show, show_each, show_json, show_table
from forebear.data.options import ReadOptions
from forebear.files.atomic import prepare_folder

if TYPE_CHECKING:
    from forebear.methods.bottleneck.result import BottleneckResult

_TITLES = {
    "loci": "Loci (p is the tail on the side observed)",
    "tests": "Tests (an excess points to a decline, and a deficit to growth)",
    "mutation-models": "The calibrated test under each mutation model",
    "power": "Power to find an excess after a decline (time is in units of 2N generations)",
    "mode-shift": "Alleles by frequency",
}
_HIDDEN = ("population", "warning", "replicates", "p_two_sided")


def _show_result(
    result: "BottleneckResult", notes: list[str], tables: dict[str, list[dict[str, Any]]]
) -> None:
    show(f"Under {result['mutation']}; {result['replicates']:,} replicates; seed {result['seed']}")
    show_each("note", notes)
    for population in result["populations"]:
        show()
        show(f"== Population {population['name']}")
        for table, title in _TITLES.items():
            rows = [row for row in tables[table] if row["population"] == population["name"]]
            if rows:
                show_table(title, rows, hidden=_HIDDEN)
        show()
        show_each("warning", population["warnings"])


@with_reading_options
def bottleneck(
    file: GenotypeFile,
    reading: ReadOptions,
    mutation: Annotated[str, typer.Option(metavar="iam|smm|tpm", help="The mutation model.")],
    single_step: Annotated[float, typer.Option(help="tpm: the share of single steps.")] = 0.7,
    variance: Annotated[
        float,
        typer.Option(help="tpm: the other steps' mean square; below 1, their length's variance."),
    ] = 30,
    replicates: Annotated[int, typer.Option(help="Simulated samples per locus.")] = 10_000,
    theta: Annotated[
        float | None,
        typer.Option(help="Find M's critical value at this θ.", show_default="given the alleles"),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Fixes the simulations.")] = 1,
    cores: Threads = None,
    out: OutFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Test each population for a recent change of size."""
    from forebear.methods.bottleneck.of_a_file import analyse_file
    from forebear.methods.bottleneck.tables import tables

    given = {
        "mutation": mutation.lower(),
        "single_step": single_step,
        "variance": variance,
        "replicates": replicates,
        "theta": theta,
    }
    prepare_folder(out)
    result, notes, warnings = analyse_file(file, reading, given, seed, cores)
    if as_json:
        show_json({**result, "notes": notes, "warnings": warnings})
    else:
        _show_result(result, notes, tables(result))
        show_each("warning", warnings)
    if out:
        from forebear.methods.bottleneck.figures.populations import draw_result

        save_result(out, "bottleneck", tables(result), lambda style: draw_result(result, style))
