"""While a command works: how far it is, and a prompt stop on Ctrl-C."""

import functools
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from forebear.cli.text import show_aside
from forebear.durations import duration
from forebear.meter import LONG_WAIT, METER, MOST_SILENCE

_INTERRUPTED = 130  # the exit status that shells give after Ctrl-C


def _watch(result: Future[None], cheaper: str) -> None:
    """Reports progress until the result is ready, and offers `cheaper` once if that is far off."""
    began = time.monotonic()
    while wait([result], MOST_SILENCE).not_done:
        if not (reading := METER.read()):
            show_aside(f"working, {duration(time.monotonic() - began)} so far")
            continue
        left = duration(reading.seconds_left)
        if cheaper and reading.seconds_left > LONG_WAIT:
            show_aside(
                f"note: this will take some {left}; for less, press Ctrl-C and try {cheaper}"
            )
            cheaper = ""
        show_aside(f"{reading.share:.0%} done, about {left} left")


def while_waiting(command: Callable[..., None], cheaper: str = "") -> Callable[..., None]:
    """Returns the command, changed to report its progress and to stop at once on Ctrl-C.

    The work gets a thread of its own, since a compiled kernel hears no signal. `cheaper` names the
    options that would shorten a long wait.
    """

    @functools.wraps(command)
    def run(**given: Any) -> None:
        result = Future[None]()

        def work() -> None:
            try:
                command(**given)
                result.set_result(None)
            except BaseException as fault:
                result.set_exception(fault)

        threading.Thread(target=work, daemon=True).start()
        try:
            _watch(result, cheaper)
        except KeyboardInterrupt:
            show_aside("Stopped.")
            os._exit(_INTERRUPTED)  # a usual exit would wait for every thread's queue
        result.result()

    return run
