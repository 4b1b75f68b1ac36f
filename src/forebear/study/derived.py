"""Derived quantities, as expressions of the parameters that each scenario estimates."""

from collections.abc import Mapping

import numpy as np

from forebear.errors import suggest
from forebear.priors.checks import trial_draws
from forebear.scenarios.setup import Setup
from forebear.settings.base import Problem
from forebear.settings.expressions import Quantity, evaluate, names, substitute

_TRIALS = 5000


def _in_one_scenario(given: Mapping[str, Quantity], setup: Setup) -> dict[str, str]:
    """Returns the quantities that a scenario estimates, in terms of its free parameters.

    A quantity may use those that are listed before it.
    """
    meanings: dict[str, str | float] = {
        k: v.bounds[0] for k, v in setup.priors.items() if not v.varies
    }
    found: dict[str, str] = {}
    for name, text in given.items():
        if set(names(text)) <= {*setup.priors, *meanings}:
            meanings[name] = whole = substitute(str(text), meanings)
            if names(whole):
                found[name] = whole
    return found


def derived_by_scenario(
    given: Mapping[str, Quantity], setups: Mapping[str, Setup]
) -> dict[str, dict[str, str]]:
    """Returns each scenario's derived quantities, and refuses any that cannot be computed."""
    known = [name for setup in setups.values() for name in setup.priors]
    taken = {name for setup in setups.values() for name in setup.columns} if given else set()
    taken |= {f"p_{scenario}" for scenario in setups}
    for name, text in given.items():
        if name in taken or name in known:
            raise Problem("results have something of this name; choose another", "derived", name)
        for term in names(text):
            if term not in known:
                raise Problem(f"{term} is not a parameter; {suggest(term, known)}", "derived", name)
        known.append(name)
    found = {scenario: _in_one_scenario(given, setup) for scenario, setup in setups.items()}
    for name in given:
        if not any(name in own for own in found.values()):
            raise Problem("no scenario estimates what this is made of; remove it", "derived", name)
    for own, setup in zip(found.values(), setups.values(), strict=True):
        values = trial_draws(setup.priors, setup.constraints, _TRIALS) if own else {}
        for name, text in own.items():
            if not np.isfinite(evaluate(text, values)).all():
                message = "this is undefined at some values of the priors, as when dividing by 0"
                raise Problem(f"{message}; change it, or them", "derived", name)
    return found
