"""Earlier releases, taken from the repository's history, to be timed beside today's code."""

import io
import subprocess
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def unpack_release(commit: str, folder: Path) -> bool:
    """Writes a commit's files into the folder. False if the history does not have it."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=False)
    if not archive.returncode:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
    return not archive.returncode
