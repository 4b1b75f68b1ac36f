"""DIYABC's parameters: their names, their priors, and sums of them such as `t1-db`."""

import keyword
import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
from pydantic import TypeAdapter, ValidationError
from scipy.optimize import linprog

from forebear.errors import suggest
from forebear.scenarios.setup import RESERVED_COLUMNS
from forebear.settings.base import ParameterName
from forebear.starting.diyabc.header import DeclaredPrior, Header, HeaderLine

LEAST_SHAPE = 1e-3  # below it DIYABC gives every locus the mean
_TERM = re.compile(r"([-+]?)(?:([0-9]*\.?[0-9]+\.?(?:[eE][-+]?[0-9]{1,2})?)(?=[-+]|$)|([^-+]+))")
CONSTANT = ""  # the key of a sum's constant

Sum = dict[str, float]  # each parameter's coefficient


def prior_of(law: DeclaredPrior) -> float | dict[str, Any]:
    """Returns one of DIYABC's priors as a study states it, or a number if it is fixed.

    DIYABC draws again until a value is within the bounds, as a truncated prior does here.
    """
    if law.low == law.high:
        return law.low
    bounds, mean, spread = {"low": law.low, "high": law.high}, law.mean, law.spread
    if law.kind == "UN":
        return {"distribution": "uniform", **bounds}
    if law.kind == "LU" and law.low > 0:
        return {"distribution": "log-uniform", **bounds}
    if law.kind == "NO" and spread > 0 and math.isfinite(mean):
        return {"distribution": "normal", "mean": mean, "sd": spread, **bounds}
    if law.kind == "LN" and mean > 0 and spread > 0 and spread != 1:  # it takes the log of both
        logs = {"log_mean": math.log(mean), "log_sd": abs(math.log(spread))}
        return {"distribution": "log-normal", **logs, **bounds}
    if law.kind == "GA" and mean > 0 and spread > 0:
        return {"distribution": "gamma", "shape": spread, "scale": mean / spread, **bounds}
    raise law.line.error(
        "nothing can be drawn from this prior; give LU a least value above 0, and NO, LN or GA a "
        "mean and a spread above 0"
    )


def is_usable(name: str) -> bool:
    """True if a study can have a parameter of this name."""
    try:
        TypeAdapter(ParameterName).validate_python(name)
    except ValidationError:
        return False
    return not keyword.iskeyword(name) and name.lower() not in (
        *RESERVED_COLUMNS,
        "null",
        "true",
        "false",
    )


class Parameters:
    """A project's historical parameters, and arithmetic on sums of them."""

    def __init__(self, header: Header) -> None:
        self._laws = header.priors
        self.names: dict[str, str] = {}  # in the study, by the header's
        for name in header.priors:
            own = name if is_usable(name) else "x_" + re.sub("[^A-Za-z0-9]", "_", name)[:30]
            while own != name and own in (*header.priors, *self.names.values()):
                own += "_"
            self.names[name] = own

    def parse(self, line: HeaderLine, text: str) -> Sum:
        """Returns the coefficients of a sum such as `t1-db`, under the header's names."""
        terms, found = list(_TERM.finditer(text)), Sum()
        if "".join(term[0] for term in terms) != text:
            cure = "write a parameter, a number, or a sum like t1-db"
            raise line.error(f"cannot read {text}; {cure}")
        for sign, number, name in (term.groups() for term in terms):
            if name and name not in self.names:
                raise line.error(f"{name} has no prior; {suggest(name, self.names)}")
            key = name or CONSTANT
            found[key] = found.get(key, 0) + float(f"{sign}{number or 1}")
        return {key: times for key, times in found.items() if times}

    def quantity(self, terms: Sum) -> str | float:
        """Returns a sum as a study's expression, or as a number if it has no parameter."""
        if not terms.keys() - {CONSTANT}:
            return terms.get(CONSTANT, 0.0)
        text = ""
        for key, times in sorted(terms.items(), key=lambda term: term[1] < 0):
            term = f"{abs(times):.12g}"
            if key != CONSTANT:
                term = self.names[key] if abs(times) == 1 else f"{term} * {self.names[key]}"
            text += f" {'-' if times < 0 else '+'} {term}"
        return text.removeprefix(" + ").strip()

    def least_gap(
        self, earlier: Sum, later: Sum, orders: Iterable[tuple[Sum, Sum]]
    ) -> float | None:
        """Returns the least of later − earlier that the priors' bounds and the `orders` allow.

        Each order is a lesser and a greater sum. None means that no draw meets them all.
        """
        keys = [*self._laws, CONSTANT]

        def gap(first: Sum, second: Sum) -> Any:
            return np.array([second.get(key, 0) - first.get(key, 0) for key in keys])

        rows = [np.zeros(len(keys)), *(-gap(*order) for order in orders)]
        bounds = [*((law.low, law.high) for law in self._laws.values()), (1, 1)]
        solved = linprog(gap(earlier, later), rows, np.zeros(len(rows)), bounds=bounds)
        return round(solved.fun, 6) if solved.success else None
