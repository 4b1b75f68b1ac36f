"""For each population: diversity by locus, the verdict by mutation model, and the mode shift."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.bottleneck.multilocus import LEVEL
from forebear.report.style import BLUE, GREY, ORANGE, literal, panels, shared_legend
from forebear.study.settings import Figures

_MOST_POPULATIONS = 30


def _column(rows: Any, key: str) -> Any:
    return np.array([row[key] for row in rows])


def _draw_loci(axes: Axes, loci: Any) -> None:
    alleles = _column(loci, "alleles")
    label = "expected at equilibrium (± 1 sd)"
    axes.errorbar(
        alleles, _column(loci, "expected"), _column(loci, "sd"), fmt="_", color=GREY, label=label
    )
    axes.plot(
        alleles,
        _column(loci, "gene_diversity"),
        "o",
        color="black",
        markersize=3,
        label="observed locus",
    )
    axes.set(xlabel="alleles", ylabel="gene diversity", ylim=(0, 1))
    axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def _draw_models(axes: Axes, models: Any) -> None:
    places = np.arange(len(models))
    axes.plot(
        _column(models, "p_excess"),
        places,
        "^-",
        color=BLUE,
        label="excess (decline)",
        clip_on=False,
    )
    axes.plot(
        _column(models, "p_deficit"),
        places,
        "v--",
        color=ORANGE,
        label="deficit (growth)",
        clip_on=False,
    )
    axes.axvline(LEVEL, color="black", linestyle=":", label=f"p = {LEVEL}")
    axes.set_yticks(places, [row["mutation"].replace(" single, variance", ",") for row in models])
    axes.set(xscale="log", xlabel="calibrated p", xlim=(None, 1), ylim=(len(models) - 0.5, -0.5))
    axes.minorticks_off()


def draw_result(result: Mapping[str, Any], settings: Figures) -> Figure:
    tested = [each for each in result["populations"] if each["loci"]]
    shown = tested[:_MOST_POPULATIONS]
    figure, grid = panels(settings, 3 * max(len(shown), 1), columns=3, height=1.9)
    for row, population in enumerate(shown):
        loci, models, spectrum = grid[3 * row : 3 * row + 3]
        _draw_loci(loci, population["loci"])
        loci.set_title(literal(population["name"])[:40], loc="left")
        _draw_models(models, population["mutation_models"])
        spectrum.bar(
            np.arange(10) / 10 + 0.05,
            population["tests"]["mode_shift"]["classes"],
            0.09,
            color=BLUE,
        )
        spectrum.set(xlabel="allele frequency", ylabel="share of alleles")
    part = f", first {len(shown)} populations" if len(shown) < len(tested) else ""
    figure.suptitle(f"Bottleneck tests under {result['mutation']}{part}")
    shared_legend(figure, columns=3)
    return figure


def draw(spec: Mapping[str, Any], settings: Figures) -> Figure:
    return draw_result(json.loads(Path(spec["result"]).read_text(encoding="utf-8")), settings)
