"""`forebear likelihood`: the likelihood of a file, or its maximum."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from forebear.cautions.stored import in_words
from forebear.cli.reading import DataFile, JsonFlag, Threads, with_options_for_any_markers
from forebear.cli.saving import save_result
from forebear.cli.text import show, show_each, show_json, show_table
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError
from forebear.files.atomic import prepare_folder

if TYPE_CHECKING:
    from forebear.methods.likelihood.of_a_file import LikelihoodFindings


def _numbers(name: str, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise ForebearError(f"option --{name}: give numbers, as in 4,1, not {text!r}") from None


def _growth(text: str | None) -> float | str | None:
    if text is None or text.lower() == "fit":
        return text and "fit"
    if not re.fullmatch(r"[0-9]{1,4}(\.[0-9]*)?", text):
        raise ForebearError("option --growth: give a rate from 0 to 9999, or fit")
    return float(text)


def _show_result(result: dict[str, Any]) -> None:
    show_each("note", result["notes"])
    rows = [{"parameter": name, **found} for name, found in result["parameters"].items()]
    show_table("Parameters, with 95 % profile intervals where fitted", rows, hidden=("warnings",))
    show()
    value, error = result["log_likelihood"], result["standard_error"]
    size, histories = result["effective_size"], result["histories"]
    show(f"log-likelihood {value:.4f}, standard error {error:.4f}")
    show(f"effective sample size {size:,.0f} of {histories:,} histories, at the worst locus")
    if ages := result.get("ages"):
        show_table("Ages, in units of as many generations as there are gene copies", ages)
    show_each("warning", result["warnings"])


def _save(folder: Path, found: "LikelihoodFindings", result: dict[str, Any], title: str) -> None:
    from forebear.files.atomic import write_json
    from forebear.methods.likelihood.figures.gene_tree import draw_trees
    from forebear.methods.likelihood.figures.profiles import draw_fit
    from forebear.methods.likelihood.scaled import COPIES

    write_json(folder / "likelihood.json", in_words(result))
    if trees := found.fit.get("gene_trees"):
        ages = {"ages": result["ages"]}
        demes = found.populations
        save_result(folder, "gene-tree", ages, lambda look: draw_trees(trees, demes, look, COPIES))
    if found.setup.estimated:
        draw = partial(draw_fit, found.fit, found.setup, {}, title)
        save_result(folder, "likelihood", {"points": found.fit["points"]}, draw)


@with_options_for_any_markers
def likelihood(
    file: DataFile,
    reading: ReadOptions,
    mutation: Annotated[
        str, typer.Option(metavar="kam|smm|gsm|infinite-sites", help="The mutation model.")
    ],
    alleles: Annotated[
        int | None, typer.Option(min=2, help="kam: K.", show_default="the most at any locus")
    ] = None,
    theta: Annotated[
        float | None, typer.Option(help="θ = 2 × gene copies × μ.", show_default="fitted")
    ] = None,
    p: Annotated[
        float | None,
        typer.Option(
            "--p",
            help="gsm: the share of mutations of more than one repeat.",
            show_default="fitted",
        ),
    ] = None,
    migration: Annotated[
        str | None,
        typer.Option(
            metavar="G12,G21", help="γ_ab, for the share of a from b.", show_default="fitted"
        ),
    ] = None,
    structure: Annotated[
        str | None,
        typer.Option(
            metavar="matrix|island|stepping-stone",
            help="How populations exchange genes.",
            show_default="matrix for two, else island",
        ),
    ] = None,
    relative_sizes: Annotated[
        str | None,
        typer.Option(
            metavar="1,0.5",
            help="Of a matrix's populations. θ and every γ are scaled by the size 1.",
            show_default="equal",
        ),
    ] = None,
    growth: Annotated[
        str | None,
        typer.Option(
            metavar="RATE|fit",
            help="infinite-sites: gene copies × the rate of growth.",
            show_default="none",
        ),
    ] = None,
    proposal: Annotated[
        str, typer.Option(help="auto, griffiths-tavare, naive, exact, ...")
    ] = "auto",
    histories: Annotated[
        int | None, typer.Option(help="Per locus and point. The maximum gets four times as many.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, max=2**63 - 1, help="Fixes the histories.")] = 1,
    cores: Threads = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the result and a figure here.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """The likelihood at the given parameters. Those left out are fitted."""
    from forebear.methods.likelihood.of_a_file import fit_file

    given = {
        "mutation": mutation.lower(),
        "alleles": alleles,
        "theta": theta,
        "p": p,
        "migration": _numbers("migration", migration),
        "structure": structure,
        "relative_sizes": _numbers("relative-sizes", relative_sizes),
        "growth": _growth(growth),
        "proposal": proposal,
        "histories": histories,
        "seed": seed,
    }
    prepare_folder(out)
    found = fit_file(file, reading, given, cores, figures=bool(out))
    result = found.maximum | {"parameters": found.parameters, "seed": seed, "notes": found.notes}
    if found.ages:
        result["ages"] = found.ages
    result["warnings"] = found.warnings
    if as_json:
        show_json(result)
    else:
        _show_result(result)
    if out:
        _save(out, found, result, f"Maximum likelihood under {mutation.lower()}")
