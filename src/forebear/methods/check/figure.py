"""A panel for each locus, with a bar for each allele."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from forebear.cautions import Caution
from forebear.markers.microsatellites.container import Genotypes
from forebear.methods.check.jobs import LaddersFigure
from forebear.methods.check.ladders import Ladder, ladders
from forebear.plotting.saving import save
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import BLUE, ORANGE, panels, shared_legend, use_style

_MOST_PANELS = 48
_LONGEST_TITLE = 14


def plot_ladders(loci: Sequence[Ladder], style: Figures) -> Figure:
    """Draws each locus's alleles. Of very many loci, it prefers those with some off the ladder."""
    shown = loci
    if len(loci) > _MOST_PANELS:
        shown = sorted(loci, key=lambda ladder: not any(ladder.off))[:_MOST_PANELS]
    figure, grid = panels(style, len(shown), columns=4 if len(shown) > 9 else 3, height=1.25)
    for axes, ladder in zip(grid, shown, strict=True):
        sizes, genes = np.array(ladder.sizes), np.array(ladder.genes)
        off = np.array(ladder.off, dtype=bool)
        kinds = ((~off, BLUE, "o", "on the ladder"), (off, ORANGE, "v", "off it"))
        for own, colour, marker, label in kinds:
            if not own.any():
                continue
            axes.vlines(sizes[own], 0, genes[own], color=colour, linewidth=1)
            # A marker too, or a single gene would not show.
            x, y = sizes[own], genes[own]
            axes.plot(x, y, marker, color=colour, markersize=2.5, clip_on=False, label=label)
        axes.set_ylim(bottom=0)
        if sizes.size:
            margin = max(ladder.motif or 1, 0.04 * np.ptp(sizes))
            axes.set_xlim(sizes[0] - margin, sizes[-1] + margin)
        name = ladder.locus
        if len(name) > _LONGEST_TITLE:
            name = f"…{name[-_LONGEST_TITLE:]}"
        unit = f", unit {ladder.motif:g}" if ladder.motif else ""
        axes.set_title(literal(name) + unit, fontsize="small")
        axes.tick_params(labelsize="small")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(3, integer=True))
        axes.set_xlabel("allele", fontsize="small", labelpad=1)
    figure.supylabel("genes", fontsize="medium")
    if len(shown) < len(loci):
        figure.suptitle(
            f"{len(shown)} of {len(loci)} loci, first those with alleles off the ladder"
        )
    shared_legend(figure)
    return figure


def draw(spec: LaddersFigure) -> Figure:
    return plot_ladders(spec.ladders.read(), spec.style)


def save_ladders(data: Genotypes, path: Path) -> list[Caution]:
    """Draws the loci's alleles to a file, and returns any warning of a missing font."""
    style = Figures()
    use_style(style)
    warning = save(plot_ladders(ladders(data), style), [path])
    return [warning] if warning else []
