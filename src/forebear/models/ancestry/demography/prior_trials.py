"""A demography tried at draws from its priors, before any job starts."""

from collections.abc import Mapping, Sequence

import numpy as np

from forebear.errors import ForebearError
from forebear.models.ancestry.demography.validity import DemographyCheck, demes_graph
from forebear.models.ancestry.settings import Ancestry
from forebear.priors.laws import quantile
from forebear.priors.settings import AnyPrior
from forebear.settings.base import Problem
from forebear.settings.expressions import satisfied

_TRIALS = 2000
_DEMES_TRIALS = 20
_DEMES_ROUTES = 1000  # the demes library compares every route with every other


def check_demography(
    model: Ancestry, priors: Mapping[str, AnyPrior], constraints: Sequence[str]
) -> None:
    """Refuses a model that makes no sense at some draw from the priors within the constraints.

    It tries draws with and without the priors' point masses. A graph that the study spells out must
    also satisfy the demes library, at one draw at least.
    """
    rng = np.random.default_rng(0)
    smooth = {name: quantile(prior, rng.random(_TRIALS)) for name, prior in priors.items()}
    mixed = {
        name: np.where(rng.random(_TRIALS) < 0.5, mass.at, smooth[name])
        for name, prior in priors.items()
        if (mass := prior.point_mass)
    }
    for values in (smooth | mixed, smooth):
        allowed = satisfied(constraints, values, _TRIALS)
        kept = {name: each[allowed] for name, each in values.items()}
        try:
            if allowed.any():
                DemographyCheck(model)(kept, int(allowed.sum()))
        except ForebearError as fault:
            raise Problem(str(fault), "model") from None
    if model.graph is not model.demography or not model.graph:
        return  # presets are valid by construction, and large ones slow to check
    # Demes forbids epochs of no length, which a prior may draw now and then.
    faults, graph = [], model.graph
    if model.routes > _DEMES_ROUTES:
        graph = graph.model_copy(update={"migrations": []})
    for draw in np.flatnonzero(allowed)[:_DEMES_TRIALS]:
        try:
            demes_graph(graph, {name: values[draw] for name, values in smooth.items()})
            return
        except (ValueError, TypeError, KeyError) as fault:
            faults.append(str(fault.__cause__ or fault))
    if faults:
        raise Problem(f"not a valid Demes graph: {faults[0]}", "model", "demography")
