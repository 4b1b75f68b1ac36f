"""What both ways of choosing share: from the simulations that came near, to probabilities.

Every scenario has as many simulations, so its count among the near ones estimates its evidence.
A group is a mixture of its scenarios, with equal weights.

Shapes: counts are (..., scenario), in the order of the choice's `members`, and results are
(..., group).
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from forebear.arrays import Floats, Ints
from forebear.cautions import Caution, Code
from forebear.files.tsv import Row
from forebear.methods.abc.settings import ScenarioChoice
from forebear.posterior.summaries import probability_interval

_UNRELIABLE = 0.7  # of the errors that a blind guess would make: 35 % for two scenarios


class Rivals:
    """The groups of scenarios to choose between. A lone scenario is a group of one."""

    def __init__(self, choice: ScenarioChoice) -> None:
        self.names = list(choice.groups)
        sizes = np.array([len(members) for members in choice.groups.values()])
        weights = [(choice.weights or {}).get(name, 1.0) for name in self.names]
        self.priors = np.array(weights) / math.fsum(weights)
        self.group_of: Ints = np.arange(sizes.size).repeat(sizes)  # by scenario, as is the next
        self.weights = (self.priors / sizes)[self.group_of]

    def support(self, counts: Any) -> Floats:
        """Returns the weighted counts of each group, in proportion to its posterior probability."""
        starts = np.searchsorted(self.group_of, np.arange(len(self.names)))
        return np.add.reduceat(counts * self.weights, starts, axis=-1)

    def confusion(self, origins: Ints, counts: Any) -> list[Row]:
        """Returns the rows of the confusion matrix: how often each group's data choose each group.

        Args:
            origins: The scenario that each test data set came from.
            counts: The simulations near each test data set, as (data set, scenario).
        """
        support = self.support(counts)
        best = support == support.max(axis=1, keepdims=True)
        votes = best / best.sum(axis=1, keepdims=True)  # a tie is shared
        rows = []
        for group, true in enumerate(self.names):
            own = votes[self.group_of[origins] == group]
            count = max(len(own), 1)
            rows += [
                {
                    "true_scenario": true,
                    "chosen_scenario": chosen,
                    "share": share,
                    "mc_error": math.sqrt(share * (1 - share) / count),
                    "data_sets": len(own),
                }
                for chosen, share in zip(self.names, own.sum(axis=0) / count, strict=True)
            ]
        return rows

    def summary(
        self, accepted: Any, confusion: Sequence[Row], warnings: list[Caution], extra_error: Any = 0
    ) -> list[Row]:
        """Returns a row for each group, with its probability and its Bayes factor.

        The counts n are taken as Poisson, so with weights w a probability p has the Monte Carlo
        variance Σ n w² (I − p)² / (Σ n w)², where I is 1 for the group's own scenarios.

        Args:
            accepted: The simulations near the data, by scenario.
            extra_error: Any further Monte Carlo error of the probabilities, by group.
        """
        right = [
            row["share"] for row in confusion if row["true_scenario"] == row["chosen_scenario"]
        ]
        wrong = 1 - math.fsum(self.priors * right)
        if wrong > _UNRELIABLE * (1 - 1 / len(self.names)):
            message = (
                f"the scenarios are hard to tell apart: {wrong:.0%} of test data get a wrong one"
            )
            warnings = [*warnings, Caution(Code.LITTLE_INFORMATION, message)]
        support = self.support(accepted)
        total = math.fsum(support)
        evidence = support / self.priors
        rows = []
        for group, name in enumerate(self.names):
            own = self.group_of == group
            probability = support[group] / total
            variance = math.fsum(((own - probability) * self.weights) ** 2 * accepted)
            error = math.sqrt(variance) / total
            error = math.hypot(error, np.broadcast_to(extra_error, support.shape)[group])
            lower, upper = probability_interval(probability, error, accepted.sum())
            rival = np.delete(evidence, group).max()
            rows.append(
                {
                    "scenario": name,
                    "prior": self.priors[group],
                    "accepted": round(accepted[own].sum()),
                    "probability": probability,
                    "lower": lower,
                    "upper": upper,
                    "mc_error": error,
                    "bayes_factor": evidence[group] / rival if rival else math.inf,
                    "chosen": "yes" if support[group] == support.max() else "",
                    "error_rate": wrong,
                    "warning": warnings,
                }
            )
        return rows


def stopped_warning(scenario: str, count: int, limit: str) -> Caution:
    """Returns the warning that `count` simulations hit a limit, which `limit` puts in words."""
    return Caution(
        Code.SIMULATIONS_REJECTED,
        f"{count:,} simulations of {scenario} {limit}; they were stopped and rejected, which "
        "counts against it",
    )
