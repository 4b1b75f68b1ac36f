"""Progress and time left, read from Snakemake's log as it is written."""

import re
from collections import Counter, defaultdict
from statistics import fmean

from forebear.jobs.job import PROGRESS

_PLANNED = re.compile(r"(\w+) +(\d+)$")
_STARTED = re.compile(r"(?:local)?(?:rule|checkpoint) (\w+):$")
_OUTPUT = re.compile(r" +output: (.*)")
_LEFT = re.compile(rf"{PROGRESS}([0-9.]+) (.*)")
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
        self.done = self.total = self._chains = 0
        self._cores = cores
        self._waiting: Counter[str] = Counter()
        self._running: dict[str, tuple[str, float]] = {}
        self._times: dict[str, list[float]] = defaultdict(list)
        self._rule = self._outputs = ""
        self._jobs: dict[str, str] = {}  # the outputs of those running
        self._ends: dict[str, float] = {}  # as they themselves forecast

    def read(self, line: str, now: float) -> None:
        line = line.rstrip()
        if not self._rule and (found := _PLANNED.match(line)):
            if found[1] == "total":
                self.total, rounds = int(found[2]), self._waiting["judge_chains"]
                self._chains = self._waiting["extend_chain"] // rounds if rounds else 0
            else:
                self._waiting[found[1]] = int(found[2])
        elif found := _STARTED.match(line):
            self._rule = found[1]
        elif found := _OUTPUT.match(line):
            self._outputs = f"{found[1]},"
        elif found := _LEFT.match(line):
            own = [job for job, outputs in self._jobs.items() if outputs.startswith(f"{found[2]},")]
            self._ends |= dict.fromkeys(own, now + float(found[1]))
        elif found := _NUMBERED.match(line):
            self._jobs[found[1]] = self._outputs
            self._running[found[1]] = self._rule, now
            self._waiting -= Counter([self._rule])
        elif (found := _FINISHED.match(line)) and found[1] in self._running:
            rule, began = self._running.pop(found[1])
            del self._jobs[found[1]]
            self._times[rule].append(now - began)
        elif found := _STEPS.match(line):
            self.done, self.total = int(found[1]), int(found[2])

    @property
    def is_measured(self) -> bool:
        """Whether any long job has been timed, or has timed itself."""
        return bool(self._ends) or any(self._times[rule] for rule in _GUESSES)

    @property
    def is_open_ended(self) -> bool:
        """Later rounds of chains may have nothing to do, or most of the work."""
        return self._waiting["judge_chains"] > 0

    def _usual(self, rule: str) -> float:
        running = self._running.items()
        forecast = [
            self._ends[j] - at for j, (own, at) in running if own == rule and j in self._ends
        ]
        known = forecast or self._times[rule][-20:]
        return fmean(known) if known else _GUESSES.get(rule, _USUAL)

    def seconds_left(self, now: float) -> float:
        waiting = self._waiting.copy()
        waiting["extend_chain"] %= self._chains or 1  # only those of this round are sure
        work = sum(count * self._usual(rule) for rule, count in waiting.items())
        lefts = [
            max(self._ends.get(job, began + self._usual(rule)) - now, 1)
            for job, (rule, began) in self._running.items()
        ]
        work += sum(lefts)
        # Jobs that were not in the first plan are further rounds of shards.
        added = self.total - self.done - self._waiting.total() - len(self._running)
        work += max(added, 0) * (self._usual("simulate") + self._usual("sample_prior")) / 2
        return max([work / self._cores, *lefts])
