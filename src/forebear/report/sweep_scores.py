"""A sweep's scores."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from forebear.report.sweep_panels import draw_scores
from forebear.study.settings import Figures


def draw(spec: Mapping[str, Any], settings: Figures) -> Figure:
    if not spec["reference"]:
        return draw_scores(spec, settings, "mse", "mean squared error")
    figure = draw_scores(spec, settings, "reference_distance", "Wasserstein distance")
    figure.suptitle(f"Distance from the {spec['reference']} posterior")
    return figure
