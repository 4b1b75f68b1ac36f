"""Results that no longer belong to a study move to `outdated/`, so none passes as current."""

from collections.abc import Container, Iterable
from itertools import count
from pathlib import Path

OUTDATED = "outdated"
_ANSWERS = ("estimates", "diagnostics", "mse", "comparison", "sweep", "sweep-scores", "sweep-mse")
# Simulations are left alone: they are costly, and a later edit may want them again.
_FOLDERS = ("figures", "checks", "tables", "posteriors")


def set_aside(folder: Path, paths: Iterable[Path]) -> int:
    """Moves files to `outdated/`, and returns how many. None is overwritten: it may be a user's."""
    present = [path for path in paths if path.exists()]
    for path in present:
        target = first = folder / OUTDATED / path.relative_to(folder)
        numbers = count(2)
        while target.exists():
            target = first.with_stem(f"{first.stem}-{next(numbers)}")
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
    return len(present)


def _results(folder: Path) -> list[Path]:
    from forebear.methods import methods  # reading results needs only this module's OUTDATED

    patterns = {*(f"{name}.tsv" for name in _ANSWERS), *(f"{name}/*" for name in _FOLDERS)}
    patterns.update(*(method.results for method in methods().values()))
    return sorted(path for pattern in patterns for path in folder.glob(pattern))


def set_aside_unplanned(folder: Path, planned: Iterable[Path]) -> int:
    """Moves the results that the study no longer makes, and returns how many."""
    current = {each for path in planned for each in (path, *path.parents)}
    return set_aside(folder, (path for path in _results(folder) if path not in current))


def set_aside_answers(folder: Path, up_to_date: Container[Path]) -> None:
    """Moves the stale reports and tables of a run that failed. They are quick to make again."""
    answers = [path for path in _results(folder) if path.parent == folder]
    pages = ("report.html", "answer.json", "summary.json", "methods.txt", "references.bib")
    answers += [folder / name for name in pages]
    set_aside(folder, [path for path in answers if path not in up_to_date])
