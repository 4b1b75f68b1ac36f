"""A run as the launcher shows it: progress from Snakemake's events, and its log kept in a file."""

import json
import os
import queue
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from forebear.durations import duration
from forebear.errors import NO_ROOM, PREFIX, describe_fault
from forebear.jobs.job import NOTE, PROGRESS
from forebear.meter import LONG_WAIT, MOST_SILENCE
from forebear.workflow.progress import Event, Tracker

_CHEAPER = (
    "for less, press Ctrl-C and try --scale quick if you have not, fewer --simulations, or "
    "subsample: under data:"
)
_LOCKED = "the folder is locked; if no other run is using it, add: -- --unlock"
_FULL = ("No space left on device", "Disk quota exceeded")


def _events(pipe: int) -> Iterator[Event]:
    with os.fdopen(pipe, encoding="utf-8") as lines:
        yield from map(json.loads, lines)


def _merged(*sources: Iterable[str | Event]) -> Iterator[str | Event]:
    """Yields what the sources give as it comes, and an empty line for each silent half second."""
    waiting = queue.SimpleQueue[str | Event | None]()

    def read(source: Iterable[str | Event]) -> None:
        with suppress(ValueError, OSError):  # on Ctrl-C the pipe is closed under it
            for item in source:
                waiting.put(item)
        waiting.put(None)

    for source in sources:
        threading.Thread(target=read, args=[source], daemon=True).start()
    still_open = len(sources)
    while still_open:
        try:
            item = waiting.get(timeout=0.5)
        except queue.Empty:
            item = ""
        if item is None:
            still_open -= 1
        else:
            yield item


def _status(tracker: Tracker, left: float) -> str:
    if not tracker.total:
        return "planning"
    done = f"{tracker.done} of {tracker.total} jobs done"
    if not tracker.is_measured:
        return done
    more = ", and more if the chains need it" if tracker.is_open_ended else ""
    return f"{done}, about {duration(left)} left{more}"


def follow(lines: Iterable[str], event_pipe: int, log: Path, cores: int) -> str | None:
    """Shows a run's progress until it ends.

    Args:
        lines: Snakemake's output, which is copied to `log`.
        event_pipe: The file descriptor on which its events arrive.
        log: The file for that copy.
        cores: How many jobs run at once, for the time left.

    Returns:
        What Snakemake said was wrong, if it is a fault that the user can mend.
    """
    console = Console(stderr=True, markup=False, highlight=False, emoji=False)
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}"))
    tracker, fault = Tracker(cores), None
    with (
        log.open("wb", buffering=0) as copy,
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task, began = bar.add_task("planning", total=None), time.monotonic()
        spoke, warned = began, False
        for item in _merged(lines, _events(event_pipe)):
            now = time.monotonic()
            if not isinstance(item, str):
                tracker.record(item, now)
                fault = _LOCKED if item.get("exception") == "LockException" else fault
            elif item.startswith(PROGRESS):
                seconds, _, output = item.removeprefix(PROGRESS).rstrip("\n").partition(" ")
                with suppress(ValueError):  # a custom model may print anything
                    tracker.forecast(output, now + float(seconds))
            else:
                try:
                    copy.write(item.encode())
                except OSError as failure:  # the run is still to be seen to its end
                    fault = describe_fault(failure)
                if item.startswith(NOTE):
                    console.print(item.strip(), soft_wrap=True)
                elif item.startswith(PREFIX) and not tracker.total:
                    fault = item.removeprefix(PREFIX).strip()
                elif any(words in item for words in _FULL):
                    fault = NO_ROOM
            status = _status(tracker, left := tracker.seconds_left(now))
            bar.update(
                task, description=status, completed=now - began, total=now - began + left + 1
            )
            if tracker.is_measured and left > LONG_WAIT and not warned:
                console.print(
                    f"{NOTE}this will take some {duration(left)}; {_CHEAPER}", soft_wrap=True
                )
                warned = True
            if not console.is_terminal and now - spoke > MOST_SILENCE:  # there is no bar to redraw
                console.print(status, soft_wrap=True)
                spoke = now
    return fault
