"""While a command works: how far it is, and a prompt stop on Ctrl-C."""

import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from forebear.durations import duration
from forebear.meter import LONG_WAIT, METER, MOST_SILENCE

_INTERRUPTED = 130


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _watch(result: Future[None], cheaper: str) -> None:
    began = time.monotonic()
    while wait([result], MOST_SILENCE).not_done:
        if not (reading := METER.read()):
            _say(f"working, {duration(time.monotonic() - began)} so far")
            continue
        left = duration(reading.seconds_left)
        if cheaper and reading.seconds_left > LONG_WAIT:
            _say(f"note: this will take some {left}; for less, press Ctrl-C and try {cheaper}")
            cheaper = ""
        _say(f"{reading.share:.0%} done, about {left} left")


def while_waiting(command: Callable[..., None], cheaper: str = "") -> Callable[..., None]:
    """The work gets a thread of its own, since a compiled kernel hears no signal."""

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
            _say("Stopped.")
            os._exit(_INTERRUPTED)  # a usual exit would wait for every thread's queue
        result.result()

    return run
