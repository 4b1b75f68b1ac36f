"""The commands. Each imports what it needs when it runs, so that --help answers at once."""

import gc
import io
import sys
import time
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from forebear import __version__
from forebear.cli.assign import assign
from forebear.cli.bottleneck import bottleneck
from forebear.cli.check import check
from forebear.cli.likelihood import likelihood
from forebear.cli.ne import ne
from forebear.cli.recombination import recombination
from forebear.cli.stats import stats
from forebear.cli.studies import init, simulate
from forebear.cli.waiting import while_waiting
from forebear.errors import EXIT_STATUS, PREFIX, ForebearError, describe_fault

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


class Scale(StrEnum):
    quick = "quick"
    full = "full"


ScaleOption = Annotated[Scale, typer.Option(help="quick applies the study's `quick:` settings.")]
Out = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR", help="Each study gets a folder here.", show_default="results/SCALE"
    ),
]
Cores = Annotated[str, typer.Option(metavar="N|all", help="Jobs at a time.")]
Seed = Annotated[int | None, typer.Option(min=0, help="Replaces the study's seed.")]
Profile = Annotated[
    str | None,
    typer.Option(metavar="slurm|DIR", help="Run on a cluster, with this Snakemake profile."),
]
_PASSING_ON = "Anything after -- goes to Snakemake."


def _print_version(asked: bool) -> None:
    if asked:
        print(f"forebear {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Infer a population's past from genetic counts."""


def _run_workflow(passed_on: list[str], cores: str, profile: str | None, **config: Any) -> None:
    from forebear.cli.summary import print_data_warnings, print_summary
    from forebear.workflow.launch import launch
    from forebear.workflow.run import Run

    planned = Run(config)
    print(f"Running {', '.join(planned.plans)} at {config['scale']} scale", file=sys.stderr)
    print_data_warnings(planned)
    began = time.time()
    launch(planned, cores, passed_on, profile)
    # Snakemake's own arguments may stop it short, and leave an earlier report in place.
    print_summary(planned, since=began if passed_on else 0)


@app.command(epilog=_PASSING_ON)
def reproduce(
    context: typer.Context,
    studies: Annotated[
        list[str] | None, typer.Argument(help="Names of published cases.", show_default="all")
    ] = None,
    scale: ScaleOption = Scale.quick,
    out: Out = None,
    cores: Cores = "all",
    seed: Seed = None,
    profile: Profile = None,
) -> None:
    """Reproduce published cases."""
    _run_workflow(
        context.obj, cores, profile, cases=studies or [], scale=scale.value, out=out, seed=seed
    )


@app.command(epilog=_PASSING_ON)
def run(
    context: typer.Context,
    study: Annotated[Path, typer.Argument(help="A study file.")],
    data: Annotated[Path | None, typer.Option(help="Replaces the study's data.")] = None,
    simulations: Annotated[
        int | None, typer.Option(min=1, help="Replaces the study's number of simulations.")
    ] = None,
    scale: ScaleOption = Scale.full,
    out: Out = None,
    cores: Cores = "all",
    seed: Seed = None,
    profile: Profile = None,
) -> None:
    """Run your own study."""
    _run_workflow(
        context.obj,
        cores,
        profile,
        study=study,
        data=data,
        simulations=simulations,
        scale=scale.value,
        out=out,
        seed=seed,
    )


for command in (init, simulate, stats, check):
    app.command()(while_waiting(command))
app.command()(while_waiting(assign, "fewer --resamples"))
app.command()(while_waiting(ne, "fewer --loci or --populations"))
app.command()(while_waiting(recombination, "fewer --loci, --populations or --simulations"))
app.command()(while_waiting(bottleneck, "fewer --replicates or --populations"))
app.command()(while_waiting(likelihood, "--subsample, or fewer --histories or --populations"))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show is no fault
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    try:
        app(words[:split], prog_name="forebear", obj=words[split + 1 :])
    except (ForebearError, OSError, MemoryError) as fault:
        print(f"{PREFIX}{describe_fault(fault)}", file=sys.stderr)
        sys.exit(EXIT_STATUS)
    finally:
        gc.freeze()  # no last collection at exit
