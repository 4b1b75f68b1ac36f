"""Copy the pages, figures and small tables of a full-scale run to results/published."""

import shutil
from pathlib import Path

from forebear.errors import ForebearError
from forebear.jobs.job import Job
from forebear.report.decks.jobs import PublishSpec

_LARGEST_TABLE = 50_000  # bytes


def _is_published(path: Path) -> bool:
    if path.suffix == ".tsv":
        return path.stat().st_size <= _LARGEST_TABLE
    return path.suffix in (".md", ".png")


def main(spec: PublishSpec, job: Job) -> None:
    if spec.scale != "full":
        raise ForebearError("only a full-scale run is published; add --config scale=full")
    paths = [file.path for file in spec.files]
    for case in {path.parts[0] for path in paths if path.parts[1:]}:
        shutil.rmtree(spec.folder / case, ignore_errors=True)
    for path in filter(_is_published, paths):
        (spec.folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, spec.folder / path)
