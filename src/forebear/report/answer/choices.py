"""What a choice between scenarios shows, and what that rests on.

A scenario is called supported only if it is very probable beyond its Monte Carlo error, so that
another seed would say the same, and stays the most probable however the data are read and
whichever locus is left out. An assumption that changes the choice is reported, but withdraws
nothing: the data have already weighed it. A blocking warning withdraws the support, whatever the
probability.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from forebear.cautions import Caution, Code, Severity, without_codes
from forebear.cautions.stored import warnings_of
from forebear.methods.shared.statements import (
    ASSUMPTION,
    Direction,
    Rows,
    Statement,
    scenario_title,
)
from forebear.report.answer.stored import SIZE_CHANGE, Finding, Rival
from forebear.report.wording import joined, probability

SUPPORTED = 0.9
CHANGES: tuple[Direction, ...] = ("decline", "growth")  # scenarios so named are of size
_NOTABLE, _CLEAR = 0.2, 0.6
_DISTINCT = {"one_population": "one", "population_structure": "distinct"}  # scenarios, and findings


@dataclass(frozen=True)
class Verdict:
    analysis: str
    summary: Rows
    confusion: Rows
    sensitivity: Rows
    titles: Mapping[str, str]
    warnings: Sequence[Caution] = ()  # of the data, and of any estimate under the best scenario
    is_of_several: bool = False  # sampled populations

    @cached_property
    def probabilities(self) -> dict[str, float]:
        """The most probable first."""
        found = {row["scenario"]: float(row["probability"]) for row in self.summary}
        return dict(sorted(found.items(), key=lambda each: -each[1]))

    @property
    def best(self) -> str:
        return next(iter(self.probabilities))

    def title(self, name: str) -> str:
        return scenario_title(name, self.titles)

    @cached_property
    def _variations(self) -> dict[tuple[str, str], dict[str, float]]:
        by_case = groupby(self.sensitivity, lambda row: (row["varied"], row["variation"]))
        return {
            case: {row["scenario"]: float(row["probability"]) for row in rows}
            for case, rows in by_case
            if case[0]
        }

    def _overturning(self, of_assumptions: bool) -> dict[str, tuple[str, float]]:
        """By variation, the scenario that it favours instead."""
        winners = {
            variation: max(found.items(), key=lambda each: each[1])
            for (varied, variation), found in self._variations.items()
            if (varied == ASSUMPTION) == of_assumptions
        }
        return {variation: each for variation, each in winners.items() if each[0] != self.best}

    @property
    def withheld_by(self) -> list[Code]:
        """The codes of the blocking warnings that apply to this choice."""
        warnings = [*self.warnings, *(each for row in self.summary for each in warnings_of(row))]
        if not self.is_of_size:
            warnings = without_codes(warnings, Code.MANY_RELATIVES)
        return list(dict.fromkeys(x.code for x in warnings if x.severity is Severity.BLOCKING))

    @property
    def is_supported(self) -> bool:
        lower = next(float(row["lower"]) for row in self.summary if row["scenario"] == self.best)
        return lower >= SUPPORTED and not self._overturning(False) and not self.withheld_by

    @property
    def is_of_size(self) -> bool:
        return set(CHANGES) < self.probabilities.keys()

    @property
    def direction(self) -> Direction:
        return next((x for x in CHANGES if self.is_supported and x == self.best), "none")

    def finding(self) -> Finding:
        question, found = self.analysis, self.best
        if self.probabilities.keys() == _DISTINCT.keys():
            question, found = "distinct", _DISTINCT[found]
        elif self.is_of_size:
            question = SIZE_CHANGE
            # Among several populations structure is a given, and that scenario is of no change.
            if found == "structure" and self.is_of_several and "stable" not in self.probabilities:
                found = "stable"
        best, *rivals = (Rival(self.title(x), chance) for x, chance in self.probabilities.items())
        return Finding(
            question=question,
            population=None,
            finding=found,
            established=self.is_supported,
            probability=best.probability,
            analysis=self.analysis,
            title=best.title,
            rivals=rivals,
            withheld_by=self.withheld_by,
        )

    def _moved(self, of_assumptions: bool, least: float) -> str:
        listed = [
            f"{variation}, it is {self.title(name)} ({probability(chance)})"
            for variation, (name, chance) in self._overturning(of_assumptions).items()
            if chance >= least
        ]
        return "; ".join(listed[:3]) + f"; and {len(listed) - 3} more" * (len(listed) > 3)

    def sensitivities(self, is_one_of_several: bool = False) -> Iterator[str]:
        """Where the choice is open anyway, another winner matters only if it is a clear one."""
        best = self.title(self.best)
        least = 0 if self.probabilities[self.best] >= SUPPORTED else _CLEAR
        start = f"In analysis {self.analysis}, with" if is_one_of_several else "With"
        for of_assumptions in (False, True):
            cases = {
                k: v for k, v in self._variations.items() if (k[0] == ASSUMPTION) == of_assumptions
            }
            if not cases:
                continue
            chances = sorted(each[self.best] for each in cases.values())
            span = " to ".join(dict.fromkeys(map(probability, (chances[0], chances[-1]))))
            varied = joined(list(dict.fromkeys(kind for kind, _ in cases)))
            if of_assumptions:
                varied = f"other assumptions ({'; '.join(variation for _, variation in cases)})"
            moved = self._moved(of_assumptions, least)
            text = f"{start} {varied}, the probability of {best} is {span}."
            yield (
                text
                + f" The answer then changes: {'supposing ' * of_assumptions}{moved}." * bool(moved)
            )

    def reliability(self) -> str:
        right = {
            row["true_scenario"]: float(row["share"])
            for row in self.confusion
            if row["true_scenario"] == row["chosen_scenario"]
        }
        shares = joined([f"{100 * x:.0f} % for {self.title(name)}" for name, x in right.items()])
        return f"On simulated data, analysis {self.analysis} finds the truth this often: {shares}."

    def of_size(self) -> Statement:
        chances = [f"{name} {probability(self.probabilities[name])}" for name in CHANGES]
        return Statement(f"probability of {' and of '.join(chances)}", self.direction)

    def rival_of_change(self) -> str | None:
        """A scenario of no change that may be mistaken for one."""
        is_likely = self.probabilities.get("structure", 0) > _NOTABLE
        return self.title("structure") if is_likely else None
