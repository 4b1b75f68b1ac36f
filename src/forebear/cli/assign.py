"""`forebear assign`: where each individual came from."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cli.reading import GenotypeFile, JsonFlag, OutFolder, items, with_reading_options
from forebear.cli.saving import save_result
from forebear.cli.text import show, show_each, show_json, show_table
from forebear.data.options import ReadOptions
from forebear.files.atomic import prepare_folder

if TYPE_CHECKING:
    from forebear.methods.assignment.findings import AssignmentFindings

_LEGEND = (
    "probability: of the assigned source, if the true one is among the references.",
    "migrant p: small if the individual fits another source too well to be a resident.",
    "unsampled p: small if every source is excluded. (corrected): for false discoveries.",
)


def _nested(result: "AssignmentFindings") -> dict[str, Any]:
    """Returns the object that --json prints, with each individual's sources inside it."""
    count = len(result.accuracy)
    individuals = []
    for n, each in enumerate(result.individuals):
        sources = result.sources[n * count : (n + 1) * count]
        row = dict(vars(each))
        row["log10_likelihood"] = {one.source: one.log10_likelihood for one in sources}
        row["probabilities"] = {one.source: one.probability for one in sources}
        row["exclusion_p"] = {one.source: one.exclusion_p for one in sources}
        individuals.append({"name": row.pop("individual"), **row})
    return {
        "references": [each.population for each in result.accuracy],
        "individuals": individuals,
        "share_correct": result.overall.correct,
        "accuracy": list(map(vars, result.accuracy)),
        "confusion": list(map(vars, result.confusion)),
        "notes": result.notes,
        "warnings": result.warnings,
    }


def _show(result: "AssignmentFindings") -> None:
    from forebear.methods.assignment.findings import MIGRANT, UNSAMPLED

    show_each("note", result.notes)
    for is_reference, title in ((True, "References"), (False, "Individuals of unknown origin")):
        if rows := [vars(each) for each in result.individuals if each.is_reference == is_reference]:
            show_table(title, rows, hidden=("is_reference",))
    show()
    for line in _LEGEND:
        show(line)
    count = len(result.accuracy)
    matrix = [
        {"sampled in": f"({n + 1}) {each.population}"}
        | {f"({k + 1})": result.confusion[n * count + k].individuals for k in range(count)}
        | {"correct": f"{each.correct:.0%}"}
        for n, each in enumerate(result.accuracy)
    ]
    show_table("Where the references are assigned", matrix)
    whole = result.overall
    show()
    show(
        f"{whole.correct:.1%} go back to their own sample (95 % interval {whole.lower:.1%} to "
        f"{whole.upper:.1%})."
    )
    for verdict, words in ((MIGRANT, "First-generation migrants"), (UNSAMPLED, "Fit no source")):
        names = [each.individual for each in result.individuals if verdict in each.verdict]
        show(f"{words}: {', '.join(names) or 'none found'}.")
    show_each("warning", result.warnings)


@with_reading_options
def assign(
    file: GenotypeFile,
    reading: ReadOptions,
    reference: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...",
            help="The possible sources. Other populations are of unknown origin.",
            show_default="all",
        ),
    ] = None,
    unknown: Annotated[
        Path | None, typer.Option(metavar="FILE", help="More individuals of unknown origin.")
    ] = None,
    criterion: Annotated[
        str, typer.Option(metavar="rannala-mountain|paetkau", help="A genotype's probability.")
    ] = "rannala-mountain",
    resamples: Annotated[int, typer.Option(help="Simulated residents of each source.")] = 10_000,
    false_discoveries: Annotated[
        float, typer.Option(help="The share of those singled out that may be wrongly so.")
    ] = 0.05,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Fixes the resamples.")] = 1,
    out: OutFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Assign individuals to their sources, and find first-generation migrants."""
    from forebear.methods.assignment.analysis import assign_file

    given = {
        "reference": None if reference is None else items(reference),
        "unknown": unknown and str(unknown),
        "criterion": criterion.lower(),
        "resamples": resamples,
        "false_discoveries": false_discoveries,
    }
    prepare_folder(out)
    result = assign_file(file, reading, given, seed)
    if as_json:
        show_json(_nested(result))
    else:
        _show(result)
    if out:
        from forebear.methods.assignment.figure import draw_findings

        save_result(out, "assignment", result.tables(), lambda style: draw_findings(result, style))
