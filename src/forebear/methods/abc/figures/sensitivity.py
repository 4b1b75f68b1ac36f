"""Each scenario's probability, under every variation of the data and the assumptions."""

import textwrap

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.methods.abc.jobs import SensitivityFigure
from forebear.methods.shared.statements import LOCUS_LEFT_OUT, scenario_title
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, panels
from forebear.plotting.table import read_table

_NOTABLE = 0.1  # a change of probability
_COLUMNS = 5


def _name_the_outlier(axes: Axes, own: pd.DataFrame) -> None:
    """Labels the locus whose absence moves the probability most, if it moves it notably."""
    left_out = own[own["varied"] == LOCUS_LEFT_OUT]
    moved = (left_out["probability"] - own["probability"].iloc[0]).abs()
    if (moved > _NOTABLE).any():
        row = left_out.loc[moved.idxmax()]
        name, place = row["variation"].removeprefix("without "), (row["probability"], row["row"])
        axes.annotate(
            literal(name), place, (0, 4), textcoords="offset points", ha="center", size="small"
        )


def draw(spec: SensitivityFigure) -> Figure:
    table = read_table(spec.table.path)
    rows = table["variation"].mask(table["varied"] == LOCUS_LEFT_OUT, "each locus left out in turn")
    table["row"] = [
        literal(textwrap.fill(each.partition(" (")[0], 36, max_lines=2)) for each in rows
    ]
    scenarios, height = table["scenario"].unique(), 0.3 + 0.32 * table["row"].nunique()
    figure, grid = panels(spec.style, len(scenarios), min(len(scenarios), _COLUMNS), height)
    for at, (axes, scenario) in enumerate(zip(grid, scenarios, strict=True)):
        own = table[table["scenario"] == scenario]
        sns.stripplot(
            own, x="probability", y="row", ax=axes, color=BLUE, alpha=0.7, size=4.5, jitter=False
        )
        _name_the_outlier(axes, own)
        axes.axvline(own["probability"].iloc[0], color="black", linestyle=":", linewidth=0.8)
        title = literal(textwrap.fill(scenario_title(scenario, spec.titles), 20))
        axes.set(xlim=(-0.08, 1.08), xticks=[0, 0.5, 1], ylabel="", title=title)
        axes.tick_params(labelleft=at % _COLUMNS == 0)
    return figure
