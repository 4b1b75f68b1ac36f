"""The data among the simulations, the truth of stated probabilities, and what mattered."""

import textwrap

from matplotlib.figure import Figure

from forebear.methods.abc.jobs import ClassifierFigure
from forebear.methods.shared.statements import scenario_title
from forebear.plotting.settings import literal
from forebear.plotting.style import BLUE, COLOURS, GREY, wide
from forebear.plotting.table import read_table

_MOST_STATISTICS = 12
_MARKERS = "o^sDv"


def draw(spec: ClassifierFigure) -> Figure:
    points, reliability = read_table(spec.projection.path), read_table(spec.reliability.path)
    importance = read_table(spec.importance.path)[:_MOST_STATISTICS]
    figure = Figure(figsize=(wide(spec.style), 0.85 * wide(spec.style)), layout="constrained")
    rows = figure.add_gridspec(2, 1, height_ratios=[1.25, 1])
    top, bottom = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    cloud, (calibration, ranking) = top.subplots(), bottom.subplots(1, 2)
    groups = points[:-1].groupby("scenario", sort=False)
    for rank, (name, own) in enumerate(groups):
        cloud.plot(
            own["x"],
            own["y"],
            _MARKERS[rank % len(_MARKERS)],
            color=COLOURS[rank % len(COLOURS)],
            markersize=2.5,
            markeredgewidth=0,
            alpha=0.6,
            label=literal(textwrap.fill(scenario_title(name, spec.titles), 24)),
        )
    data = points[-1:]
    cloud.plot(data["x"], data["y"], "X", color="black", mec="white", markersize=10, label="data")
    second = "second discriminant" if len(groups) > 2 else "widest remaining spread"
    cloud.set(xlabel="first linear discriminant", ylabel=second)
    cloud.legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2)
    least = 1 / len(groups)
    calibration.plot([least, 1], [least, 1], color=GREY, label="perfect")
    calibration.errorbar(
        reliability["stated"],
        reliability["right"],
        1.96 * reliability["mc_error"],
        fmt="o",
        color=BLUE,
        markersize=3.5,
        label="test data, 95 % error",
    )
    calibration.set(
        xlabel="stated probability of the choice", ylabel="share of choices that were right"
    )
    calibration.legend(loc="lower left", bbox_to_anchor=(0, 1))
    ranking.barh(list(map(literal, importance["statistic"])), importance["importance"], color=BLUE)
    ranking.invert_yaxis()
    ranking.set(xlabel="loss when shuffled (nats)")
    figure.suptitle(f"{spec.analysis}: the classifier's evidence")
    return figure
