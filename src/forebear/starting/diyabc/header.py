"""Read `header.txt` or `headerRF.txt`: the scenarios, priors, loci and statistics of a project."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from forebear.errors import ForebearError
from forebear.files.text import read_text

LARGEST_HEADER = 5 * 2**20
_SEQUENCE_LINES = ("MEANMU", "GAMMU", "MEANK1", "GAMK1", "MEANK2", "GAMK2")
MUTATION_LINES = ("MEANMU", "GAMMU", "MEANP", "GAMP", "MEANSNI", "GAMSNI")
_COUNT = r"(\d{1,6})"
_FORMS = {"sample": "TIME sample POP", "varne": "TIME varNe POP SIZE"}
_FORMS |= {"merge": "TIME merge POP POP", "split": "TIME split POP POP POP SHARE"}


class Line(NamedTuple):
    path: Path
    number: int
    text: str

    def error(self, message: str) -> ForebearError:
        return ForebearError(f"{self.path}, line {self.number}: {message}")


class Law(NamedTuple):
    line: Line
    kind: str
    low: float
    high: float
    mean: float  # NaN where a word stands for the group's mean
    spread: float  # a standard deviation, or a gamma shape


class Event(NamedTuple):
    line: Line
    time: str
    kind: str
    populations: list[int]
    value: str  # a size, or a share


class Scenario(NamedTuple):
    line: Line
    weight: float
    sizes: Line
    events: list[Event]


class Condition(NamedTuple):
    line: Line
    left: str
    order: str
    right: str


class DeclaredLocus(NamedTuple):
    line: Line
    name: str
    tag: str  # empty if the data file is to say
    is_sequence: bool
    group: int
    motif: int
    range: int


class Statistic(NamedTuple):
    line: Line
    code: str
    samples: tuple[int, ...]


@dataclass(frozen=True)
class Header:
    data_file: Line
    scenarios: list[Scenario]
    priors: dict[str, Law]
    sizes: list[str]  # the parameters that are sizes
    conditions: list[Condition]
    draws_until: bool  # a draw that breaks a condition is made again
    loci: list[DeclaredLocus]
    mutation: dict[int, dict[str, Law]]  # by group
    substitutions: dict[int, tuple[str, float, float]]  # the model, % of invariant sites, and shape
    statistics: dict[int, list[Statistic]]
    columns: list[str]

    @property
    def has_placeholder_statistics(self) -> bool:
        """DIYABC-RF's interface writes only NAL 1 or NHA 1 for a group, and computes all."""
        written = [[(x.code, x.samples) for x in own] for own in self.statistics.values()]
        return bool(written) and all(x in ([("NAL", (1,))], [("NHA", (1,))]) for x in written)


class _Lines:
    def __init__(self, path: Path) -> None:
        numbered = enumerate(read_text(path, LARGEST_HEADER).split("\n"), 1)
        self._left = [Line(path, n, text.strip()) for n, text in numbered if text.strip()][::-1]
        self._last = Line(path, 1, "")

    def next_is(self, pattern: str) -> bool:
        return bool(self._left and re.fullmatch(pattern, self._left[-1].text, re.IGNORECASE))

    def take(self, pattern: str, example: str) -> tuple[Line, tuple[str, ...]]:
        if not self._left:
            raise self._last.error(f"the file ends before a line like `{example}`; is it whole?")
        line = self._last = self._left.pop()
        if not (found := re.fullmatch(pattern, line.text, re.IGNORECASE)):
            raise line.error(
                f"expected a line like `{example}`; mend it or the count above it, or save the "
                "project again in DIYABC"
            )
        return line, found.groups("")


def _number(text: str) -> float:
    try:
        return float(text) if math.isfinite(float(text)) else math.nan
    except ValueError:
        return math.nan


def _law(line: Line, text: str) -> Law:
    found = re.fullmatch(r"(UN|LU|NO|LN|GA)\[(.*)\]", re.sub(r"\s", "", text), re.IGNORECASE)
    numbers = list(map(_number, found[2].split(","))) if found else []
    if not (found and len(numbers) == 4 and 0 <= numbers[0] <= numbers[1]):
        raise line.error(
            "write a prior as UN, LU, NO, LN or GA with [least,greatest,mean,spread], as in "
            "UN[10,1000,0,0]"
        )
    return Law(line, found[1].upper(), *numbers)


def _event(lines: _Lines) -> Event:
    line, (time, kind, rest) = lines.take(r"(\S+)\s+(\S+)\s+(.*)", "t1 merge 1 2")
    kind, words = kind.lower(), rest.split()
    if kind not in _FORMS:
        raise line.error(f"forebear has no event {kind}; use sample, varNe, merge or split")
    form = _FORMS[kind].split()[2:]
    if kind == "sample" and len(words) == 3 and all(map(str.isdecimal, words)):
        words = words[:1]  # the numbers of males and females, which the data replace
    places = words[: form.count("POP")]
    if len(words) != len(form) or not all(re.fullmatch("[0-9]{1,6}", each) for each in places):
        raise line.error(f"write it as {_FORMS[kind]}, with populations by number")
    return Event(line, time, kind, list(map(int, places)), words[-1] * (len(places) < len(words)))


def _scenarios(lines: _Lines) -> Iterator[Scenario]:
    line, (count, rest) = lines.take(rf"{_COUNT}\s+scenarios?\s*:([0-9\s]*)", "2 scenarios: 6 5")
    lengths = [int(each[:9]) for each in rest.split()]
    if len(lengths) != int(count) or min(lengths, default=0) < 2:
        raise line.error("give the number of lines of each scenario, as in `2 scenarios: 6 5`")
    for length in lengths:
        title, (weight,) = lines.take(r"scenario\s+\d+\s*\[(.*)\].*", "scenario 1 [0.5] (3)")
        if not _number(weight) > 0:
            raise title.error("give the scenario a prior probability above 0, as in [0.5]")
        sizes, _ = lines.take(".*", "N1 N2")
        yield Scenario(title, _number(weight), sizes, [_event(lines) for _ in range(length - 1)])


def _locus(lines: _Lines) -> DeclaredLocus:
    if lines.next_is(r"\d+\s+<[AHXYM]>.*\bfrom\b.*"):
        line, _ = lines.take(".*", "")
        raise line.error(
            "these are SNPs, which forebear has no model for; give microsatellites or sequences"
        )
    start = rf"(.+?)\s*(?:<([AHXYM])>)?\s*\[([MS])\]\s*G{_COUNT}"
    end = r"(?:\s+\d+)?" if lines.next_is(r".*\[S\].*") else rf"\s+{_COUNT}\s+{_COUNT}"
    line, (name, tag, marker, *numbers) = lines.take(start + end, "Locus1 <A> [M] G1 2 40")
    group, motif, states = [*map(int, numbers), 0, 0][:3]
    return DeclaredLocus(line, name, tag.upper(), marker.upper() == "S", group, motif, states)


def _substitutions(lines: _Lines) -> tuple[str, float, float]:
    line, (model, *rest) = lines.take(
        r"MODEL\s+(JK|K2P|HKY|TN)\s+(\S+)\s+(\S+)", "MODEL K2P 10 2.00"
    )
    invariant, shape = map(_number, rest)
    if not (0 <= invariant < 99.9 and shape >= 0):
        raise line.error("give the percentage of invariant sites, and then the gamma shape")
    return model.upper(), invariant, shape


def _mutation(
    lines: _Lines,
) -> tuple[dict[int, dict[str, Law]], dict[int, tuple[str, float, float]]]:
    _, (count,) = lines.take(rf"group\s+priors\s*\({_COUNT}\)", "group priors (1)")
    laws, substitutions = dict[int, dict[str, Law]](), {}
    for _ in range(int(count)):
        _, (group, marker) = lines.take(rf"group\s+G{_COUNT}\s*\[([MS])\]", "group G1 [M]")
        own = laws[int(group)] = {}
        for key in _SEQUENCE_LINES if marker.upper() == "S" else MUTATION_LINES:
            line, (text,) = lines.take(rf"{key}\s+(.*)", f"{key} UN[1e-4,1e-3,5e-4,2]")
            own[key] = _law(line, text)
        if marker.upper() == "S":
            substitutions[int(group)] = _substitutions(lines)
    return laws, substitutions


def _statistics(lines: _Lines) -> Iterator[tuple[int, list[Statistic]]]:
    title, (total,) = lines.take(
        rf"group\s+summary\s+statistics\s*\({_COUNT}\)", "group summary statistics (4)"
    )
    left = int(total)
    while lines.next_is(r"group\s.*"):
        _, (group, _) = lines.take(rf"group\s+G{_COUNT}\s*(\[[MS]\])?\s*\(\d+\)", "group G1 (4)")
        found = []
        while lines.next_is(r"(?!group\s|scenario(\s|$)).*"):
            line, (code, rest) = lines.take(r"(\w{3,5})((?:\s+[0-9][0-9&.]{0,20})+)", "FST 1&2")
            members = (tuple(map(int, re.findall(r"\d+", each))) for each in rest.split())
            found += [Statistic(line, code.upper(), samples) for samples in members]
        left -= len(found)
        yield int(group), found
    if left:
        raise title.error(f"{int(total) - left} statistics follow, not {total}; is the file whole?")


def read_header(path: Path) -> Header:
    lines = _Lines(path)
    data_file, _ = lines.take(".*", "genotypes.mss")
    lines.take(r"\d+\s+parameters\s+and\s.*", "3 parameters and 4 summary statistics")
    scenarios = list(_scenarios(lines))
    _, (parameters, orders) = lines.take(
        rf"historical\s+parameters\s+priors\s*\({_COUNT},\s*{_COUNT}\)",
        "historical parameters priors (3,0)",
    )
    priors, sizes, conditions = {}, [], []
    for _ in range(int(parameters)):
        line, (name, kind, text) = lines.take(r"(\S+)\s+([NTA])\s+(.*)", "N1 N UN[10,1000,0,0]")
        if name in priors:
            raise line.error(f"{name} has two priors; keep one")
        priors[name] = _law(line, text)
        sizes += [name] * (kind.upper() == "N")
    for _ in range(int(orders)):
        line, parts = lines.take(r"([^\s<>=]+)\s*([<>]=?)\s*([^\s<>=]+)", "t2>t1")
        conditions.append(Condition(line, *parts))
    draws_until = lines.next_is(r"DRAW\s+UNTIL")
    if lines.next_is(r"DRAW\s+(UNTIL|ONCE)"):
        lines.take(".*", "")
    _, (count,) = lines.take(rf"loci\s+description\s*\({_COUNT}\)", "loci description (10)")
    loci = [_locus(lines) for _ in range(int(count))]
    (mutation, substitutions), statistics = _mutation(lines), dict(_statistics(lines))
    columns = lines.take(".*", "")[0].text.split() if lines.next_is(r"scenario\s.*") else []
    return Header(
        data_file,
        scenarios,
        priors,
        sizes,
        conditions,
        draws_until,
        loci,
        mutation,
        substitutions,
        statistics,
        columns,
    )
