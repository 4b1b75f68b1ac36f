"""Several methods on one question: their answers side by side, and why any two differ."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from forebear.cautions import Caution, Code, has_code
from forebear.cautions.stored import is_unreliable, warnings_of
from forebear.methods.shared.statements import Direction, Rows, Statement
from forebear.posterior.meaning import PROBABILITY
from forebear.posterior.origin import Origin
from forebear.report.answer.choices import Verdict
from forebear.report.answer.quantities import Row, centre, interval
from forebear.report.jobs import Estimated
from forebear.report.wording import joined, rough

_SAYS: dict[Direction, str] = {
    "decline": "a decline",
    "growth": "growth",
    "none": "no clear change",
}
_MOST_DISAGREEMENTS = 4


@dataclass(frozen=True)
class Fit:
    """One analysis that estimates a scenario's parameters, with its rows of estimates.tsv."""

    about: Estimated
    rows: Rows

    @property
    def name(self) -> str:
        return self.about.name

    @property
    def warnings(self) -> list[Caution]:
        return [each for row in self.rows for each in warnings_of(row)]

    @property
    def is_unsettled(self) -> bool:
        """True if its computing has not gone far enough to be relied on."""
        return any(map(is_unreliable, self.rows))

    @property
    def rank(self) -> tuple[bool, int]:
        """The best to quote is the least."""
        order = (Origin.EXACT, Origin.SAMPLED, Origin.ACCEPTED, None, Origin.PRIOR)
        return self.is_unsettled, order.index(self.about.origin)

    def of_size(self) -> Statement | None:
        for row in self.rows:
            if (meaning := self.about.meanings.get(row["parameter"])) and meaning.is_change_of_size:
                low, high = float(row["lower"]), float(row["upper"])
                direction: Direction = "decline" if high < 0 else "growth" if low > 0 else "none"
                return Statement(f"{row['label']}: {_cell(row)}", direction)
        return None


def _reason(one: Fit, other: Fit) -> str:
    for fit in (one, other):
        if fit.is_unsettled:
            return f"{fit.name} has not run long enough to be relied on"
    for fit in (one, other):
        if has_code(fit.warnings, Code.MISFIT):
            return (
                f"the model fits these data badly ({fit.name} found no simulation near them), and "
                "each method then leans on another part of the data"
            )
    for fit in (one, other):
        if has_code(fit.warnings, Code.AT_A_BOUND):
            return f"the maximum of {fit.name} lies at a bound of the range that was searched"
    if one.about.scenario != other.about.scenario:
        titles = " against ".join(each.about.title for each in (one, other))
        return f"their models or priors differ ({titles})"
    if by_abc := [each.name for each in (one, other) if each.about.origin is Origin.ACCEPTED]:
        if len(by_abc) == 2:
            return "each sees the data through its own statistics, distance and tolerance"
        return f"{by_abc[0]} sees only statistics of the data, and those only approximately"
    if (one.about.origin is None) != (other.about.origin is None):
        return "a maximum ignores the priors, which matter where the likelihood is flat"
    return "none is evident, so run both longer and with another seed"


def _are_apart(one: Row, other: Row) -> bool:
    """Each estimate lies outside the other's interval."""
    return not any(
        float(a["lower"]) <= centre(b) <= float(a["upper"]) for a, b in ((one, other), (other, one))
    )


def comparable(fits: Sequence[Fit]) -> list[list[Fit]]:
    """Groups with one demography, in which a name means one thing."""
    groups: dict[str, list[Fit]] = {}
    for fit in fits:
        if fit.about.origin is not Origin.PRIOR:
            groups.setdefault(fit.about.demography, []).append(fit)
    return [group for group in groups.values() if group[1:]]


def _cell(row: Row) -> str:
    return f"{rough(centre(row))} ({interval(row)})"


def side_by_side(group: Sequence[Fit]) -> list[dict[str, str]]:
    """A row for each quantity that two of them estimate, and a column for each."""
    by_name: dict[str, dict[str, Row]] = {}
    for fit in group:
        for row in (row for row in fit.rows if row["unit"] != PROBABILITY):
            by_name.setdefault(row["parameter"], {})[fit.name] = row
    table = []
    for rows in (rows for rows in by_name.values() if len(rows) > 1):
        first, cells = next(iter(rows.values())), {k: _cell(v) for k, v in rows.items()}
        table.append(
            {"quantity": first["label"], "unit": first["unit"]}
            | {f"by {x.name}" + " *" * x.is_unsettled: cells.get(x.name, "") for x in group}
        )
    return table


def disagreements(group: Sequence[Fit]) -> list[str]:
    found = []
    for one, other in combinations(sorted(group, key=lambda fit: fit.rank), 2):
        theirs = {row["parameter"]: row for row in other.rows if row["unit"] != PROBABILITY}
        shared = [row for row in one.rows if row["parameter"] in theirs]
        if apart := [x["parameter"] for x in shared if _are_apart(x, theirs[x["parameter"]])]:
            found.append(
                f"Analyses {one.name} and {other.name} disagree on {joined(apart)}. The likely "
                f"reason: {_reason(one, other)}."
            )
    if not found:
        return [
            f"The estimates of {joined([fit.name for fit in group])} agree, within their intervals."
        ]
    more = len(found) - _MOST_DISAGREEMENTS
    return found[:_MOST_DISAGREEMENTS] + [f"So do {more} more pairs of analyses."] * (more > 0)


class SizeEvidence:
    """What each method says of a change of size, set against the choice between scenarios."""

    def __init__(self, lead: Verdict, fits: Sequence[Fit], tests: Mapping[str, Statement]) -> None:
        self._lead, self._fits = lead, {fit.name: fit for fit in fits}
        found = {lead.analysis: lead.of_size(), **{x.name: x.of_size() for x in fits}, **tests}
        self._said = {name: each for name, each in found.items() if each and each.direction}

    def _is_unsettled(self, name: str) -> bool:
        return name in self._fits and self._fits[name].is_unsettled

    def rows(self) -> list[dict[str, str]]:
        return [
            {
                "analysis": name + " *" * self._is_unsettled(name),
                "finds": _SAYS[each.direction or "none"],
                "evidence": each.text,
            }
            for name, each in self._said.items()
        ]

    def _why(self, name: str, said: Statement) -> str:
        lead, fit = self._lead, self._fits.get(name)
        if said.direction == "none":
            if self._is_unsettled(name):
                return "it has not run long enough to be relied on"
            if fit:
                return (
                    "its interval must allow for changes too old or too recent to have left a trace"
                )
            return "it uses less of the data, and sees only a change of the right age"
        if said.direction == "decline" and (rival := lead.rival_of_change()):
            return f"it does not weigh {rival}, which gives the same pattern as a decline"
        if not fit:
            return said.caveat
        if said.direction == lead.best:
            return f"it supposes a change, while {lead.analysis} also weighs there being none"
        if fit.about.origin is Origin.ACCEPTED:
            return "it supposes a change, and does not weigh the rival scenarios"
        return "it uses every allele, so it has more power, but a few stray ones can sway it"

    def disagreements(self) -> Iterator[str]:
        lead = self._lead
        others = {name: x for name, x in self._said.items() if name != lead.analysis}
        if agreeing := [name for name, x in others.items() if x.direction == lead.direction]:
            names = joined([lead.analysis, *agreeing])
            yield f"Analyses {names} each find {_SAYS[lead.direction]}."
        for name, said in others.items():
            if said.direction and said.direction != lead.direction:
                yield (
                    f"Taken alone, {name} would show {_SAYS[said.direction]}. The likely reason: "
                    f"{self._why(name, said)}."
                )
