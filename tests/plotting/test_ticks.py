"""Tick labels in the narrowest panels."""

from itertools import pairwise

import matplotlib as mpl
import pytest

from forebear.plotting.saving import save
from forebear.plotting.settings import Figures
from forebear.plotting.style import panels, use_style
from forebear.plotting.ticks import plain_ticks


@pytest.mark.parametrize("view", [(0.00017, 0.00168), (0, 1), (-5e4, 1.7e6), (0.49951, 0.50049)])
def test_labels_stay_apart(view):
    with mpl.rc_context():
        use_style(Figures())
        figure, grid = panels(Figures(), 3, columns=3)
        for axes in grid:
            axes.set(xlim=view, ylim=(0, 1500), ylabel="density")
            plain_ticks(axes)
        figure.draw_without_rendering()
        boxes = [
            label.get_window_extent()
            for label in grid[0].get_xticklabels()
            if view[0] <= label.get_position()[0] <= view[1]
        ]
    assert len(boxes) >= 2
    assert all(right.x0 - left.x1 > left.height / 2 for left, right in pairwise(boxes))


def test_long_labels_stay_inside_the_figure(tmp_path):
    use_style(Figures())
    figure, grid = panels(Figures(), 6)
    labels = ["snimic_1 (per locus and generation)", "G2.assignment_likelihood.north.south", "N"]
    for axes, label in zip(grid, labels + labels[::-1], strict=True):
        axes.set(xlabel=label, ylabel="density", ylim=(0, 125_000))
    save(figure, [tmp_path / "a.png"])
    figure.draw_without_rendering()
    assert max(axes.xaxis.label.get_window_extent().x1 for axes in grid) <= figure.bbox.x1
    assert grid[0].get_xlabel() == "snimic_1\n(per locus and generation)"
    assert grid[2].get_xlabel() == "N"
