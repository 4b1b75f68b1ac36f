"""The one kind of failure that users see."""

import difflib
import errno
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

EXIT_STATUS = 2
PREFIX = "error: "
NO_ROOM = "the disk or quota is full; make room and run the same command, which keeps finished work"


class ForebearError(Exception):
    """A fault the user can mend. The message names the file, the place and the cure."""


class Damaged(ForebearError):
    """A stored table that cannot be read whole."""

    def __init__(self, path: Path, reason: object) -> None:
        super().__init__(f"{path}: not a whole forebear table ({reason}); delete it and run again")
        self.path = path


def describe_fault(fault: Exception) -> str:
    """Returns a fault's message, with a cure if the machine ran out of disk or memory."""
    if getattr(fault, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return NO_ROOM
    if isinstance(fault, MemoryError):
        return "there is not enough memory; use a smaller file, fewer cores, or a larger machine"
    return str(fault)


def resembling(word: object, choices: Sequence[str]) -> list[str]:
    """Returns the choices that differ from the word only in case, or else the one nearest to it."""
    same = [name for name in choices if name.lower() == str(word).lower()]
    return same or difflib.get_close_matches(str(word), choices, n=1)


def suggest(word: object, choices: Iterable[str]) -> str:
    """Returns the cure for a word that is not among the choices."""
    names = list(choices)
    close = resembling(word, names)
    if close:
        return f"did you mean {' or '.join(map(repr, close))}?"
    return f"choose from {', '.join(names)}" if names else "remove it"


@contextmanager
def without_traceback() -> Iterator[None]:
    """End the process with one line of error, where Snakemake would show a fault's traceback."""
    try:
        yield
    except (ForebearError, OSError) as fault:
        print(f"{PREFIX}{describe_fault(fault)}", file=sys.stderr)
        sys.exit(EXIT_STATUS)
