"""The commands that start a study and simulate from one."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from forebear.cli.reading import parse_generations, with_options_for_any_markers
from forebear.cli.text import show
from forebear.data.options import ReadOptions
from forebear.errors import ForebearError


@with_options_for_any_markers
def init(
    *,
    template: Annotated[
        str | None,
        typer.Argument(
            help="By ABC: size-change, recovery, divergence, colonisation, admixture, temporal, "
            "recombination, ylinked or custom. By MCMC: decline, migration or "
            "isolation-with-migration."
        ),
    ] = None,
    reading: ReadOptions,
    header: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="A DIYABC header, in place of a template."),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your data.", show_default="a simulated stand-in"),
    ] = None,
    sequences: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An alignment, beside genotypes in --data.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The study to write.", show_default="TEMPLATE.yaml"),
    ] = None,
    generations: Annotated[
        str | None,
        typer.Option(metavar="0,20,...", help="temporal: when each sample was taken, forward."),
    ] = None,
) -> None:
    """Write a commented study file to start from."""
    from forebear.starting import start_study

    times = parse_generations(generations)
    path, notes = start_study(template, header, out, data, reading, times, sequences)
    for note in notes:
        show(note)
    show(f"Wrote {path}. Check its priors, then: forebear run {shlex.quote(str(path))}")


def _name_and_value(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(value)
    except ValueError:
        raise ForebearError(f"option --set: write it like N=500, not {text!r}") from None


def simulate(
    study: Annotated[Path, typer.Argument(help="A study file.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("simulated"),
    replicates: Annotated[int, typer.Option(help="How many data sets.")] = 1,
    chosen: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Fix a parameter. Repeat for more."),
    ] = None,
    from_prior: Annotated[
        bool, typer.Option("--from-prior", help="Ignore the study's true values.")
    ] = False,
    scenario: Annotated[str, typer.Option(help="The scenario to simulate.")] = "main",
    form: Annotated[
        str | None,
        typer.Option("--format", metavar="genepop|csv", help="Genotypes are Genepop by default."),
    ] = None,
    seed: Annotated[int | None, typer.Option(min=0, help="Replaces the study's seed.")] = None,
) -> None:
    """Write data sets from a study's model, with their true parameters."""
    from forebear.study.load import Overrides, load_study
    from forebear.workflow.datasets import write_datasets

    loaded = load_study(study, Overrides(seed=seed))
    values = dict(map(_name_and_value, chosen or []))
    paths = write_datasets(loaded, scenario, values, from_prior, replicates, form, out)
    show(f"Wrote {len(paths)} simulated data set(s) and parameters.tsv in {out}")
