"""One panel: a parameter's prior, one or more posteriors, and its true value."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from forebear.plotting.overlays import shows
from forebear.plotting.settings import Figures, Look, literal
from forebear.plotting.style import COLOURS, DASHES, GREY, SHADING, label_of
from forebear.plotting.ticks import plain_ticks
from forebear.posterior.density import Marginal, is_discrete, marginal
from forebear.posterior.result import Result
from forebear.posterior.summaries import quantiles
from forebear.posterior.trust import describe
from forebear.priors.draws import draw_prior
from forebear.priors.joint import JointPrior, Parameter
from forebear.priors.laws import cdf, mass_probability, quantile
from forebear.settings.expressions import names

Window = tuple[float, float]
_POINTS = 250  # of a curve


class Curve(NamedTuple):
    """A prior or a posterior, with how it is drawn."""

    label: str
    shape: Marginal
    colour: str
    dashes: Any
    filled: bool


def window(
    results: Sequence[Result], name: str, truth: float | None, look: Look, with_prior: bool = True
) -> Window:
    """Returns axis limits that hold every posterior and the truth, unless `look` sets its own.

    They hold the prior too on a linear axis where that costs little, and on a logarithmic one if
    `with_prior`.
    """
    prior = results[0].law_of(name)
    # Limits that a log axis cannot show are refused when they are applied.
    asked = look.limits.get(name) or look.limits.get("x")
    if asked and (asked[0] > 0 or not prior.log_scale):
        return asked[0], asked[1]
    ends = [truth] if truth is not None else []
    if prior.point_mass:
        ends.append(prior.point_mass.at)
    for result in results:
        values, weights = result.draws(name)
        ends += quantiles(values, weights, [0.001, 0.999]).tolist()
    if name in results[0].derived:
        bulk = np.quantile(results[0].prior_draws(name), [0.005, 0.995]).tolist()
    else:
        bulk = quantile(prior, np.array([0.005, 0.995])).tolist()
    if prior.log_scale:
        positive = [end for end in (ends + bulk if with_prior else ends) if end > 0] or bulk
        return min(positive) / 1.5, max(positive) * 1.5
    if max(ends) - min(ends) > 0.6 * (bulk[1] - bulk[0]):
        ends += bulk
    margin = 0.06 * (max(ends) - min(ends)) + (0.5 if is_discrete(prior) else 0)
    margin = margin or 0.05 * (bulk[1] - bulk[0])
    return min(ends) - margin, max(ends) + margin


def _prior_shape(result: Result, name: str, view: Window) -> Marginal:
    """Returns a quantity's prior distribution, finely enough for the limits `view`."""
    setup, prior = result.setup, result.law_of(name)
    if name in result.derived:
        values = result.prior_draws(name)
        return marginal(values, np.full(values.size, 1 / values.size), prior)
    if any(name in names(constraint) for constraint in setup.constraints):
        size = 100_000  # constraints reshape the prior, so it is drawn rather than computed
        values = draw_prior(setup.priors, setup.constraints, 0, np.arange(size))[name]
        return marginal(values, np.full(size, 1 / size), prior)
    mass = mass_probability(prior)
    low, high = prior.bounds
    if is_discrete(prior):
        grid = np.arange(low, high + 0.5, dtype=np.float64)
        return Marginal(grid, np.full(grid.size, (1 - mass) / grid.size), mass, discrete=True)
    low, high = max(low, view[0]), min(high, view[1])
    edges = np.geomspace(low, high, 400) if prior.log_scale else np.linspace(low, high, 400)
    if prior.distribution == "integer":
        edges = np.unique(edges.round())
    widths = np.diff(np.log10(edges) if prior.log_scale else edges)
    height = (1 - mass) * np.diff(cdf(prior, edges)) / widths
    return Marginal((edges[1:] + edges[:-1]) / 2, height, mass)


def _thinned(shape: Marginal, view: Window) -> Marginal:
    """Returns a curve with only as many points as the eye can use, which keeps files small."""
    first, last = np.searchsorted(shape.grid, view)
    inside = np.arange(max(first - 1, 0), min(last + 1, shape.grid.size))
    if shape.discrete or not inside.size:
        return shape
    kept = inside[np.unique(np.linspace(0, inside.size - 1, _POINTS).round().astype(int))]
    return Marginal(shape.grid[kept], shape.height[kept], shape.mass)


def _draw_masses(axes: Axes, curves: Sequence[Curve], at: float, log_scale: bool) -> None:
    """Draws each point mass as a stem, on a probability axis of its own: it has no density."""
    twin = axes.twinx()
    twin.spines["right"].set_visible(True)
    twin.set(ylim=(0, 1.08), ylabel=f"● P(exactly {at:g})")
    if log_scale and at <= 0:
        at = axes.get_xlim()[0]
    for rank, curve in enumerate(sorted(curves, key=lambda each: -each.shape.mass)):
        mass = curve.shape.mass
        twin.plot([at, at], [0, mass], color=curve.colour, linewidth=1.8, solid_capstyle="butt")
        twin.plot(at, mass, "o", color=curve.colour, markersize=7 - rank, clip_on=False, zorder=5)


def axis_label(setup: JointPrior, name: str, settings: Figures) -> str:
    """Returns the study's label for a parameter, or else the model's, or else its name."""
    usual = setup.parameters().get(name, Parameter()).label
    return literal(settings.labels.get(name, "")) or usual or name


def title_of(result: Result, settings: Figures, between: str = " ") -> str:
    """Returns the analysis in the study's words, and how many draws its figure rests on."""
    return f"{label_of(result.name, settings)}{between}({describe(result)})"


def draw_marginal(
    axes: Axes,
    results: Sequence[Result],
    name: str,
    truth: float | None,
    view: Window,
    settings: Figures,
) -> None:
    """Draws a quantity's prior, posteriors and truth. The first result is the shaded subject."""
    setup, prior = results[0].setup, results[0].law_of(name)
    curves = [Curve("prior", _prior_shape(results[0], name, view), GREY, "-", True)]
    for rank, result in enumerate(results):
        shape = marginal(*result.draws(name), prior)
        label = label_of(result.name, settings) if rank else "posterior"
        if rank and result.name not in settings.labels:
            label += " posterior"
        colour, dashes = COLOURS[rank % len(COLOURS)], DASHES[rank % len(DASHES)]
        curves.append(Curve(label, shape, colour, dashes, rank == 0))
    for label, shape, colour, dashes, filled in curves:
        shape = _thinned(shape, view)
        marker = "s" if shape.discrete else ""
        line: dict[str, Any] = {"color": colour, "linestyle": "" if shape.discrete else dashes}
        axes.plot(shape.grid, shape.height, marker=marker, markersize=3, label=label, **line)
        if filled and shape.discrete:
            axes.bar(shape.grid, shape.height, color=colour, alpha=0.25)
        elif filled:
            axes.fill_between(
                shape.grid, shape.height, color=colour, alpha=0.2, linewidth=0, label=SHADING
            )
    if truth is not None:
        axes.axvline(truth, color="black", linestyle=":", label="true value", zorder=4)
    height = "density per log$_{10}$ unit" if prior.log_scale else "density"
    axes.set(
        xscale="log" if prior.log_scale else "linear",
        xlim=view,
        ylim=(0, None),
        xlabel=axis_label(setup, name, settings),
        ylabel="probability" if is_discrete(prior) else height,
    )
    shows(axes.xaxis, name, {results[0].name: None})
    if not prior.log_scale:
        plain_ticks(axes, whole=is_discrete(prior))
    if prior.point_mass:
        _draw_masses(axes, curves, prior.point_mass.at, prior.log_scale)
