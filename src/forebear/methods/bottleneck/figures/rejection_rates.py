"""Rejection rates against loci: scenarios in columns, and sample sizes in rows."""

from matplotlib.figure import Figure

from forebear.methods.bottleneck.jobs import RejectionRatesFigure
from forebear.methods.bottleneck.multilocus import LEVEL
from forebear.methods.shared.experiment_tables import by_scenario
from forebear.plotting.style import COLOURS, DASHES, GREY, panels, shared_legend


def draw(spec: RejectionRatesFigure) -> Figure:
    scenarios = by_scenario(spec)
    rows = [(size, direction) for direction in spec.directions for size in spec.individuals]
    figure, grid = panels(spec.style, len(rows) * len(scenarios), len(scenarios), height=1.7)
    cells = ((row, scenario) for row in rows for scenario in scenarios)
    for axes, ((size, direction), (title, table)) in zip(grid, cells, strict=True):
        shown = table[(table["individuals"] == size) & (table["direction"] == direction)]
        axes.axhline(LEVEL, color=GREY, label="nominal 5 %")
        for rank, (test, line) in enumerate(shown.groupby("test", sort=False)):
            style = {"color": COLOURS[rank], "linestyle": DASHES[rank], "marker": "osD^"[rank]}
            errors = 1.96 * line["mc_error"]
            label = test.replace("_", " ")
            axes.errorbar(line["loci"], line["rate"], errors, label=label, markersize=3, **style)
        axes.set(
            title=f"{title}\n{size} individuals", xlabel="loci", ylabel=f"share finding {direction}"
        )
        axes.set_xticks(spec.loci)
        axes.sharey(grid[0])
    grid[0].set_ylim(bottom=0)
    shared_legend(figure)
    return figure
