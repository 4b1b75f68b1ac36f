"""An experiment's table, as its figure takes it."""

import pandas as pd

from forebear.methods.shared.experiment import ExperimentFigure
from forebear.plotting.settings import literal
from forebear.plotting.table import read_table


def by_scenario(spec: ExperimentFigure) -> list[tuple[str, pd.DataFrame]]:
    """Reads the experiment's table, and returns each scenario's title and rows."""
    scenarios = read_table(spec.table.path).groupby("scenario", sort=False)
    return [(literal(spec.titles.get(name, name)), rows) for name, rows in scenarios]
