"""Where the Snakefile, its scripts and the published cases are."""

import os
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries them inside the package; a checkout has them at its top.
HOME = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = HOME / "Snakefile"
SCRIPTS = HOME / "scripts"
ENVIRONMENT = HOME / "envs" / "jobs.yaml"
DECKS = HOME / "config" / "decks"
PUBLISHED = HOME / "results" / "published"
EXAMPLES = HOME / "config" / "examples"
START = _PACKAGE / "jobs" / "start.py"


def _studies(folder: str) -> dict[str, Path]:
    return {path.stem: path for path in sorted((HOME / "config" / folder).glob("*.yaml"))}


def cases() -> dict[str, Path]:
    """Returns the study file of each published case, by name."""
    return _studies("cases")


def templates() -> dict[str, Path]:
    """Returns the example study of each template, by name."""
    return _studies("examples")


def asset(name: str) -> Path:
    """Returns a file or folder of the package. Jobs that name one run again when it is edited."""
    return _PACKAGE / name


@cache
def cache_folder() -> Path:
    """Returns the folder for what is slow to work out and safe to delete, such as kernels."""
    folder = Path(os.environ.get("FOREBEAR_CACHE") or platformdirs.user_cache_dir("forebear"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:  # a read-only home costs a compilation, not the run
        return Path(tempfile.mkdtemp(prefix="forebear-"))
    return folder
