"""What a stopped or crashed run may leave behind, cleared before the next is planned."""

import os
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from forebear.files.atomic import is_scratch
from forebear.workflow.leftovers import OUTDATED, set_aside

LAUNCHED_BY = "FOREBEAR_LAUNCHED_BY"
# How each kind of output ends. Damage within a table is found by its checksums, when it is read.
_ENDINGS = {
    ".parquet": (b"PAR1",),
    ".json": (b"}\n", b"]\n"),
    ".png": (b"IEND\xaeB`\x82",),
    ".pdf": (b"%%EOF\n",),
    ".tsv": (b"\n",),
    ".nwk": (b";\n",),
    ".html": (b"</html>", b"</html>\n"),
}


def _is_cut_short(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 8, 0))
        return not file.read().endswith(_ENDINGS[path.suffix])


def _files(folder: Path) -> Iterator[Path]:
    for root, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name not in (OUTDATED, "logs")]
        yield from (Path(root, name) for name in files)


def find_damaged(folder: Path, planned: set[Path]) -> list[Path]:
    """Returns the planned outputs that were cut short. Users' own files are left alone."""
    return [
        path
        for path in _files(folder)
        if path in planned and path.suffix in _ENDINGS and _is_cut_short(path)
    ]


def clear_away(folder: Path, damaged: Iterable[Path]) -> None:
    """Removes scratch files and damaged tables, and sets any other damaged file aside."""
    for path in filter(is_scratch, _files(folder)):
        path.unlink(missing_ok=True)
    for path in damaged:
        if path.suffix == ".parquet":
            path.unlink()
        else:  # it may only have been edited
            set_aside(folder, [path])


def interrupt(snakemake: int) -> None:
    """Stops Snakemake and its local jobs, as Ctrl-C does. It cancels cluster jobs itself."""
    with suppress(psutil.Error):
        process = psutil.Process(snakemake)
        jobs = process.children(recursive=True)
        process.send_signal(signal.SIGINT)
        for job in jobs:
            with suppress(psutil.Error):
                job.terminate()


def stop_with_launcher() -> None:
    """Has this Snakemake stop if the `forebear` that launched it is killed, not go on unseen."""
    if not (launcher := os.environ.pop(LAUNCHED_BY, None)):
        return

    parent = os.getppid()  # the launcher, unless a wrapper stands between

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(int(launcher)):
            time.sleep(0.3)
        interrupt(os.getpid())

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell ignores it
    threading.Thread(target=watch, daemon=True).start()
