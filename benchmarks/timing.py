"""Timing and the rows of the table."""

import os
import platform
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    ratio: str = ""
    target: str = ""


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    name = next((line.partition(": ")[2] for line in lines if "model name" in line), "")
    return (
        f"{name or platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    )


def seconds_each(*works: Callable[[], int], repeats: int = 5) -> list[float]:
    """The best time per item of each work, which returns how many items it did.

    The works take turns, so that a slow spell of the machine falls on all of them.
    """
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for index, work in enumerate(works):
            began = time.perf_counter()
            items = work()
            best[index] = min(best[index], (time.perf_counter() - began) / items)
    return best


def against(work: str, ours: float, peer_name: str, peer: float, target: float) -> Row:
    verdict = f"≥ {target:g}: {'met' if peer / ours >= target else 'MISSED'}"
    times = (f"{seconds * 1e6:,.2f} µs" for seconds in (ours, peer))
    return Row(work, next(times), f"{peer_name}, {next(times)}", f"{peer / ours:,.1f}", verdict)
