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
_MICROSATELLITE_LINES = ("MEANMU", "GAMMU", "MEANP", "GAMP", "MEANSNI", "GAMSNI")
_COUNT = r"(\d{1,6})"
_FORMS = {"sample": "TIME sample POP", "varne": "TIME varNe POP SIZE"}
_FORMS |= {"merge": "TIME merge POP POP", "split": "TIME split POP POP POP SHARE"}


class HeaderLine(NamedTuple):
    """A line of the header, kept so that a later refusal can point at it."""

    path: Path
    number: int
    text: str

    def error(self, message: str) -> ForebearError:
        return ForebearError(f"{self.path}, line {self.number}: {message}")


class DeclaredPrior(NamedTuple):
    """A prior as DIYABC writes it, such as `UN[10,1000,0,0]`."""

    line: HeaderLine
    kind: str
    low: float
    high: float
    mean: float  # NaN where a word stands for the group's mean
    spread: float  # a standard deviation, or a gamma shape


class Event(NamedTuple):
    """A line of a scenario: a sample, a change of size (`varne`), a merge or a split."""

    line: HeaderLine
    time: str
    kind: str
    populations: list[int]  # numbered from 1
    value: str  # a size, or a share


class DeclaredScenario(NamedTuple):
    """A scenario: its prior probability, its line of present sizes, and its events."""

    line: HeaderLine
    weight: float
    sizes: HeaderLine
    events: list[Event]


class Condition(NamedTuple):
    """An order between two parameters, such as `t2>t1`."""

    line: HeaderLine
    left: str
    order: str
    right: str


class DeclaredLocus(NamedTuple):
    line: HeaderLine
    name: str
    tag: str  # empty if the data file is to say
    is_sequence: bool
    group: int
    motif: int  # bases in a repeat; 0 for a sequence
    range: int  # the number of allelic states; 0 for a sequence


class Statistic(NamedTuple):
    """A summary statistic under DIYABC's code, with its samples, numbered from 1."""

    line: HeaderLine
    code: str
    samples: tuple[int, ...]


class SiteModel(NamedTuple):
    """How the sites of a group of sequence loci mutate."""

    name: str  # JK, K2P, HKY or TN
    percent_invariant: float
    gamma_shape: float


@dataclass(frozen=True)
class Header:
    """All that a project's header says, under DIYABC's own names."""

    data_file: HeaderLine
    scenarios: list[DeclaredScenario]
    priors: dict[str, DeclaredPrior]
    sizes: list[str]  # the parameters that are sizes
    conditions: list[Condition]
    draws_until: bool  # a draw that breaks a condition is made again
    loci: list[DeclaredLocus]
    mutation: dict[int, dict[str, DeclaredPrior]]  # by group
    substitutions: dict[int, SiteModel]  # by group of sequences
    statistics: dict[int, list[Statistic]]  # by group
    columns: list[str]  # of DIYABC's reference table, if the last line lists them

    @property
    def has_placeholder_statistics(self) -> bool:
        """True if each group has only NAL 1 or NHA 1, as DIYABC-RF writes when it computes all."""
        written = [[(x.code, x.samples) for x in own] for own in self.statistics.values()]
        return bool(written) and all(x in ([("NAL", (1,))], [("NHA", (1,))]) for x in written)


class _Lines:
    """The header's lines that hold anything, to be taken in turn."""

    def __init__(self, path: Path) -> None:
        numbered = enumerate(read_text(path, LARGEST_HEADER).split("\n"), 1)
        self._left = [HeaderLine(path, n, text.strip()) for n, text in numbered if text.strip()]
        self._left.reverse()  # so that the next is popped from the end
        self._last = HeaderLine(path, 1, "")

    def next_is(self, pattern: str) -> bool:
        return bool(self._left and re.fullmatch(pattern, self._left[-1].text, re.IGNORECASE))

    def take(self, pattern: str, example: str) -> tuple[HeaderLine, tuple[str, ...]]:
        """Returns the next line and its groups, and refuses one that does not fit the pattern."""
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


def _prior(line: HeaderLine, text: str) -> DeclaredPrior:
    found = re.fullmatch(r"(UN|LU|NO|LN|GA)\[(.*)\]", re.sub(r"\s", "", text), re.IGNORECASE)
    numbers = list(map(_number, found[2].split(","))) if found else []
    if not (found and len(numbers) == 4 and 0 <= numbers[0] <= numbers[1]):
        raise line.error(
            "write a prior as UN, LU, NO, LN or GA with [least,greatest,mean,spread], as in "
            "UN[10,1000,0,0]"
        )
    return DeclaredPrior(line, found[1].upper(), *numbers)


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
    value = words[-1] if len(places) < len(words) else ""
    return Event(line, time, kind, list(map(int, places)), value)


def _scenarios(lines: _Lines) -> Iterator[DeclaredScenario]:
    line, (count, rest) = lines.take(rf"{_COUNT}\s+scenarios?\s*:([0-9\s]*)", "2 scenarios: 6 5")
    lengths = [int(each[:9]) for each in rest.split()]
    if len(lengths) != int(count) or min(lengths, default=0) < 2:
        raise line.error("give the number of lines of each scenario, as in `2 scenarios: 6 5`")
    for length in lengths:
        title, (weight,) = lines.take(r"scenario\s+\d+\s*\[(.*)\].*", "scenario 1 [0.5] (3)")
        if not _number(weight) > 0:
            raise title.error("give the scenario a prior probability above 0, as in [0.5]")
        sizes, _ = lines.take(".*", "N1 N2")
        events = [_event(lines) for _ in range(length - 1)]
        yield DeclaredScenario(title, _number(weight), sizes, events)


def _locus(lines: _Lines) -> DeclaredLocus:
    if lines.next_is(r"\d+\s+<[AHXYM]>.*\bfrom\b.*"):
        line, _ = lines.take(".*", "")
        cure = "give microsatellites or sequences"
        raise line.error(f"these are SNPs, which forebear has no model for; {cure}")
    start = rf"(.+?)\s*(?:<([AHXYM])>)?\s*\[([MS])\]\s*G{_COUNT}"
    end = r"(?:\s+\d+)?" if lines.next_is(r".*\[S\].*") else rf"\s+{_COUNT}\s+{_COUNT}"
    line, (name, tag, marker, *numbers) = lines.take(start + end, "Locus1 <A> [M] G1 2 40")
    group, motif, states = [*map(int, numbers), 0, 0][:3]
    return DeclaredLocus(line, name, tag.upper(), marker.upper() == "S", group, motif, states)


def _substitutions(lines: _Lines) -> SiteModel:
    pattern = r"MODEL\s+(JK|K2P|HKY|TN)\s+(\S+)\s+(\S+)"
    line, (model, *rest) = lines.take(pattern, "MODEL K2P 10 2.00")
    invariant, shape = map(_number, rest)
    if not (0 <= invariant < 99.9 and shape >= 0):
        raise line.error("give the percentage of invariant sites, and then the gamma shape")
    return SiteModel(model.upper(), invariant, shape)


def _mutation(lines: _Lines) -> tuple[dict[int, dict[str, DeclaredPrior]], dict[int, SiteModel]]:
    """Reads the priors of each group's mutation, and the model of each group of sequences."""
    _, (count,) = lines.take(rf"group\s+priors\s*\({_COUNT}\)", "group priors (1)")
    laws, substitutions = dict[int, dict[str, DeclaredPrior]](), {}
    for _ in range(int(count)):
        _, (group, marker) = lines.take(rf"group\s+G{_COUNT}\s*\[([MS])\]", "group G1 [M]")
        own = laws[int(group)] = {}
        for key in _SEQUENCE_LINES if marker.upper() == "S" else _MICROSATELLITE_LINES:
            line, (text,) = lines.take(rf"{key}\s+(.*)", f"{key} UN[1e-4,1e-3,5e-4,2]")
            own[key] = _prior(line, text)
        if marker.upper() == "S":
            substitutions[int(group)] = _substitutions(lines)
    return laws, substitutions


def _statistics(lines: _Lines) -> Iterator[tuple[int, list[Statistic]]]:
    pattern = rf"group\s+summary\s+statistics\s*\({_COUNT}\)"
    title, (total,) = lines.take(pattern, "group summary statistics (4)")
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
    """Reads a DIYABC header, and refuses it at the first line that is not as expected."""
    lines = _Lines(path)
    data_file, _ = lines.take(".*", "genotypes.mss")
    lines.take(r"\d+\s+parameters\s+and\s.*", "3 parameters and 4 summary statistics")
    scenarios = list(_scenarios(lines))
    pattern = rf"historical\s+parameters\s+priors\s*\({_COUNT},\s*{_COUNT}\)"
    _, (parameters, orders) = lines.take(pattern, "historical parameters priors (3,0)")
    priors, sizes, conditions = {}, [], []
    for _ in range(int(parameters)):
        line, (name, kind, text) = lines.take(r"(\S+)\s+([NTA])\s+(.*)", "N1 N UN[10,1000,0,0]")
        if name in priors:
            raise line.error(f"{name} has two priors; keep one")
        priors[name] = _prior(line, text)
        if kind.upper() == "N":
            sizes.append(name)
    for _ in range(int(orders)):
        line, parts = lines.take(r"([^\s<>=]+)\s*([<>]=?)\s*([^\s<>=]+)", "t2>t1")
        conditions.append(Condition(line, *parts))
    draws_until = lines.next_is(r"DRAW\s+UNTIL")
    if lines.next_is(r"DRAW\s+(UNTIL|ONCE)"):
        lines.take(".*", "")
    _, (count,) = lines.take(rf"loci\s+description\s*\({_COUNT}\)", "loci description (10)")
    loci = [_locus(lines) for _ in range(int(count))]
    mutation, substitutions = _mutation(lines)
    statistics = dict(_statistics(lines))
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
