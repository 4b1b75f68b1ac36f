"""One run to a folder. The operating system holds the locks, so a killed run leaves none behind."""

import errno
import os
import platform
import time
from pathlib import Path
from typing import IO

from forebear.errors import ForebearError

LAUNCHER, WORKFLOW = ".launcher.lock", ".workflow.lock"


def require_locks() -> None:
    try:
        import fcntl  # noqa: F401
    except ImportError:
        raise ForebearError(
            "running a study needs Linux or macOS; on Windows, install forebear under WSL"
        ) from None


def hold(out: Path, name: str, patience: float = 0) -> IO[str] | None:
    """Locks the output folder until the returned file is closed, or this process ends.

    It waits `patience` seconds for another run's lock. Returns None if the file system has none.
    """
    import fcntl  # Windows lacks it, and can still read results

    file, deadline = (out / name).open("a+", encoding="utf-8"), time.monotonic() + patience
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        except OSError as fault:
            is_busy = fault.errno in (errno.EAGAIN, errno.EACCES)
            if is_busy and time.monotonic() < deadline:
                time.sleep(0.2)
                continue
            file.seek(0)
            with file:
                holder = file.read()
            if not is_busy:
                return None
            raise ForebearError(
                f"{out}: another run is using this folder ({holder or 'just started'}); wait for "
                "it, stop it, or choose another folder with --out"
            ) from None
    file.truncate(0)
    file.write(f"process {os.getpid()} on {platform.node()}")
    file.flush()
    return file
