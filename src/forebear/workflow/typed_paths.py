"""Paths on Snakemake's command line, understood from the folder in which they were typed.

The workflow runs inside its output folder, so that Snakemake's records stay with the results and
every way of starting a run shares them. Left alone, Snakemake would then look for a target such as
results/quick/wombat/estimates.tsv, and write its --report, below that folder.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from forebear.errors import ForebearError, without_traceback
from forebear.home import PUBLISHED
from forebear.study.load import SCALES

TYPED_IN = "FOREBEAR_TYPED_IN"  # the launcher's own folder, since it starts Snakemake in another


def scale_of_paths(words: Sequence[str], typed_in: Path) -> str | None:
    """Returns the scale whose default output folder a command line's words point into, if any."""
    paths = [Path(os.path.normpath(typed_in / word)) for word in words]
    scales = [
        scale
        for scale in SCALES
        if any(path.is_relative_to(typed_in / "results" / scale) for path in paths)
    ]
    if scales[1:]:
        raise ForebearError(
            "a run has one scale; ask for the files of results/quick and results/full in turn"
        )
    return scales[0] if scales else None


def _from_out(word: str | Path, typed_in: Path, out: Path) -> str:
    """Returns a typed path as seen from the output folder. A rule's name stays as it is."""
    path = (typed_in / word).resolve()
    if Path(word).parts[1:] and path.is_relative_to(PUBLISHED) and out.resolve() != PUBLISHED:
        original = Path("results/full", path.relative_to(PUBLISHED))
        raise ForebearError(f"{word} is a copy, made by `make publish`; ask for {original}")
    # A bare word such as `all` is a rule's name, even if it was typed inside the output folder.
    is_path = Path(word).parts[1:] or Path(word).suffix or path == out.resolve()
    if not (is_path and path.is_relative_to(out.resolve())):
        return str(word)
    return "all" if path == out.resolve() else path.relative_to(out.resolve()).as_posix()


def understand_typed_paths(workflow: Any, typed_in: Path, out: Path) -> None:
    """Makes Snakemake read its targets, and write its --report, from where the user is.

    It is told its targets only after it has read the Snakefile, hence the wrappers.
    """
    prepare_dag, create_report = workflow._prepare_dag, workflow.create_report
    cleanup_metadata = workflow.cleanup_metadata

    def from_out(words: Iterable[str | Path]) -> list[str]:
        with without_traceback():
            return [_from_out(word, typed_in, out) for word in words]

    def prepare_dag_with_paths_from_out(**options: Any) -> None:
        settings = workflow.dag_settings
        for option in ("targets", "forcerun", "until", "omit_from"):
            setattr(settings, option, from_out(getattr(settings, option)))
        if scheduling := workflow.scheduling_settings:
            scheduling.prioritytargets = from_out(scheduling.prioritytargets)
        if options.get("lock_warn_only"):  # a dry run, which another run's lock does not concern
            options["nolock"] = True
        prepare_dag(**options)

    def create_report_where_asked(report_settings: Any, **options: Any) -> None:
        asked = {
            name: typed_in / path
            for name in ("path", "stylesheet_path")
            if (path := getattr(report_settings, name, None))
        }
        create_report(report_settings=replace(report_settings, **asked), **options)

    workflow._prepare_dag = prepare_dag_with_paths_from_out
    workflow.create_report = create_report_where_asked
    workflow.cleanup_metadata = lambda paths: cleanup_metadata(from_out(paths))
