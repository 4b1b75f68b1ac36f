"""For each population: diversity by locus, the verdict by mutation model, and the mode shift."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.methods.bottleneck.jobs import BottleneckFigure
from forebear.methods.bottleneck.multilocus import LEVEL
from forebear.methods.bottleneck.result import BottleneckResult, LocusResult, UnderModel
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import BLUE, GREY, ORANGE, panels, shared_legend

_MOST_POPULATIONS = 30


def _draw_loci(axes: Axes, loci: list[LocusResult]) -> None:
    alleles = [each["alleles"] for each in loci]
    expected, sds = [each["expected"] for each in loci], [each["sd"] for each in loci]
    observed = [each["gene_diversity"] for each in loci]
    label = "expected at equilibrium (± 1 sd)"
    axes.errorbar(alleles, expected, sds, fmt="_", color=GREY, label=label)
    axes.plot(alleles, observed, "o", color="black", markersize=3, label="observed locus")
    axes.set(xlabel="alleles", ylabel="gene diversity", ylim=(0, 1))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def _draw_models(axes: Axes, models: list[UnderModel]) -> None:
    places = np.arange(len(models))
    excess, deficit = [each["p_excess"] for each in models], [each["p_deficit"] for each in models]
    axes.plot(excess, places, "^-", color=BLUE, label="excess (decline)", clip_on=False)
    axes.plot(deficit, places, "v--", color=ORANGE, label="deficit (growth)", clip_on=False)
    axes.axvline(LEVEL, color="black", linestyle=":", label=f"p = {LEVEL}")
    axes.set_yticks(places, [row["mutation"].replace(" single, variance", ",") for row in models])
    axes.set(xscale="log", xlabel="calibrated p", xlim=(None, 1), ylim=(len(models) - 0.5, -0.5))
    axes.minorticks_off()


def draw_result(result: BottleneckResult, settings: Figures) -> Figure:
    """Draws a row of three panels for each population that could be tested."""
    tested = [each for each in result["populations"] if each["loci"]]
    shown = tested[:_MOST_POPULATIONS]
    figure, grid = panels(settings, 3 * max(len(shown), 1), columns=3, height=1.9)
    for row, population in enumerate(shown):
        loci, models, spectrum = grid[3 * row : 3 * row + 3]
        _draw_loci(loci, population["loci"])
        loci.set_title(literal(population["name"])[:40], loc="left")
        _draw_models(models, population["mutation_models"])
        shares = population["tests"]["mode_shift"]["classes"]
        spectrum.bar(np.arange(10) / 10 + 0.05, shares, 0.09, color=BLUE)
        spectrum.set(xlabel="allele frequency", ylabel="share of alleles")
    part = f", first {len(shown)} populations" if len(shown) < len(tested) else ""
    figure.suptitle(f"Bottleneck tests under {result['mutation']}{part}")
    shared_legend(figure, columns=3)
    return figure


def draw(spec: BottleneckFigure) -> Figure:
    return draw_result(spec.result.read(), spec.style)
