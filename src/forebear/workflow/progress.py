"""Progress and time left, read from Snakemake's log as it is written."""

import re
from collections import Counter, defaultdict
from statistics import fmean

_PLANNED = re.compile(r"(\w+) +(\d+)$")
_STARTED = re.compile(r"(?:local)?(?:rule|checkpoint) (\w+):$")
_NUMBERED = re.compile(r" +jobid: (\d+)$")
_FINISHED = re.compile(r"Finished jobid: (\d+)")
_STEPS = re.compile(r"(\d+) of (\d+) steps")
# Seconds, until a job of that rule has been timed.
_GUESSES = {
    "simulate": 15.0,
    "pilot": 10.0,
    "check": 8.0,
    "learn": 15.0,
    "classify": 25.0,
    "evaluate": 10.0,
    "experiment": 20.0,
    "chain": 30.0,
    "fit": 10.0,
}
_USUAL = 2.5


class Tracker:
    def __init__(self, cores: int) -> None:
        self.done = self.total = 0
        self._cores = cores
        self._waiting: Counter[str] = Counter()
        self._running: dict[str, tuple[str, float]] = {}
        self._times: dict[str, list[float]] = defaultdict(list)
        self._rule = ""

    def read(self, line: str, now: float) -> None:
        line = line.rstrip()
        if not self._rule and (found := _PLANNED.match(line)):
            if found[1] == "total":
                self.total = int(found[2])
            else:
                self._waiting[found[1]] = int(found[2])
        elif found := _STARTED.match(line):
            self._rule = found[1]
        elif found := _NUMBERED.match(line):
            self._running[found[1]] = self._rule, now
            self._waiting -= Counter([self._rule])
        elif (found := _FINISHED.match(line)) and found[1] in self._running:
            rule, began = self._running.pop(found[1])
            self._times[rule].append(now - began)
        elif found := _STEPS.match(line):
            self.done, self.total = int(found[1]), int(found[2])

    def _usual(self, rule: str) -> float:
        return fmean(self._times[rule][-20:]) if self._times[rule] else _GUESSES.get(rule, _USUAL)

    def seconds_left(self, now: float) -> float:
        work = sum(count * self._usual(rule) for rule, count in self._waiting.items())
        work += sum(
            max(self._usual(rule) - (now - began), 1) for rule, began in self._running.values()
        )
        # Jobs that were not in the first plan are further rounds of shards.
        added = self.total - self.done - self._waiting.total() - len(self._running)
        work += max(added, 0) * (self._usual("simulate") + self._usual("sample_prior")) / 2
        return work / self._cores
