"""Which parameters can be integrated out of a genealogy's probability, as IMa does."""

from collections import Counter

from forebear.markers.shared.coalescent import Coalescent
from forebear.models.ancestry.roles import MIGRATION, SIZE
from forebear.scenarios.setup import Setup
from forebear.settings.expressions import names

SIZE_POWER, RATE_POWER = -1, 1


def integrable(setup: Setup) -> dict[str, int]:
    """Returns the parameters that are nothing but constant sizes, or nothing but migration rates.

    With each goes the power of it to which the rate of its events is proportional.
    """
    model = setup.model
    assert isinstance(model, Coalescent)
    graph = model.graph
    assert graph
    barred = set(model.between_loci)
    powers: dict[str, int] = {}
    for quantity, role in model.quantities():
        power = {SIZE: SIZE_POWER, MIGRATION: RATE_POWER}.get(role, 0)
        for name in names(quantity):
            if name != quantity or not power or powers.setdefault(name, power) != power:
                barred.add(name)
    for deme in graph.resolved():
        for epoch in deme.epochs:
            if epoch.start_size != epoch.end_size:
                barred.update(names(epoch.start_size or 0.0), names(epoch.end_size or 0.0))
    spans = Counter(
        (pair, flow.start_time, flow.end_time) for flow in graph.migrations for pair in flow.pairs
    )
    for flow in graph.migrations:  # a preset may list a route twice, and its rates then add up
        if any(spans[pair, flow.start_time, flow.end_time] > 1 for pair in flow.pairs):
            barred.update(names(flow.rate))
    return {name: powers[name] for name in setup.estimated if name in powers.keys() - barred}
