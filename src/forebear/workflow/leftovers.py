"""Results that no longer belong to a study move to `outdated/`, so none passes as current."""

from collections.abc import Iterable
from itertools import count
from pathlib import Path

OUTDATED = "outdated"
_ANSWERS = (
    "estimates",
    "diagnostics",
    "mse",
    "comparison",
    "sweep",
    "sweep-scores",
    "likelihood-ratios",
)
# Simulations are left alone: they are costly, and a later edit may want them again.
_FOLDERS = ("figures", "checks", "tables", "trees", "bottleneck", "likelihood", "posteriors")


def set_aside(folder: Path, paths: Iterable[Path]) -> int:
    """Returns how many moved. None is overwritten, since a user may have made it."""
    present = [path for path in paths if path.exists()]
    for path in present:
        target = first = folder / OUTDATED / path.relative_to(folder)
        numbers = count(2)
        while target.exists():
            target = first.with_stem(f"{first.stem}-{next(numbers)}")
        target.parent.mkdir(parents=True, exist_ok=True)
        path.replace(target)
    return len(present)


def _answers(folder: Path) -> list[Path]:
    return [folder / f"{name}.tsv" for name in _ANSWERS]


def set_aside_unplanned(folder: Path, planned: Iterable[Path]) -> int:
    current = {each for path in planned for each in (path, *path.parents)}
    found = [*_answers(folder), *(path for name in _FOLDERS for path in folder.glob(f"{name}/*"))]
    return set_aside(folder, (path for path in found if path not in current))


def set_aside_answers(folder: Path) -> None:
    """After a failed run. They are quick to make again."""
    set_aside(folder, [*_answers(folder), folder / "report.html", folder / "summary.json"])
