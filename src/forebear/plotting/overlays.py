"""What is laid over a finished drawing: published values, and the changes that a study asks for.

A drawing says what each axis shows, through `shows`, and needs to know nothing else of this.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure

from forebear.errors import ForebearError, suggest
from forebear.plotting.settings import Look, PublishedMark, literal
from forebear.plotting.style import COLOURS, DASHES, ORANGE, shared_legend
from forebear.plotting.ticks import sparse_ticks

PUBLISHED = "published value"
_PURPLE = COLOURS[3]
_ENDS = ("lower", "upper")


class _Shown(NamedTuple):
    parameter: str
    # The analyses drawn along the axis, each with its row, or None if it fills the panel.
    analyses: Mapping[str, float | None]


_SHOWN: WeakKeyDictionary[Axis, _Shown] = WeakKeyDictionary()


def shows(axis: Axis, parameter: str, analyses: Mapping[str, float | None] | None = None) -> None:
    """Records that an axis shows values of this parameter.

    `analyses` has those whose estimates it shows, each with its row, or None if it fills the panel.
    """
    _SHOWN[axis] = _Shown(parameter, analyses or {})


def _axes_named(figure: Figure, name: str) -> Sequence[Axis]:
    """Returns each axis that shows this parameter, or for "x" or "y" that axis of every panel."""
    every = [axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    shown = {axis: _SHOWN[axis].parameter for axis in every if axis in _SHOWN}
    if found := [axis for axis, parameter in shown.items() if parameter == name]:
        return found
    if name not in ("x", "y"):
        known = dict.fromkeys([*shown.values(), "x", "y"])
        raise ForebearError(f"this figure has no axis of {name}; {suggest(name, known)}")
    # A twin of a panel, or a colour bar, has a scale of its own.
    panels = {axes.get_subplotspec(): axes for axes in reversed(figure.axes)}
    own = [axes for axes in panels.values() if axes.get_label() != "<colorbar>"]
    return [axes.xaxis if name == "x" else axes.yaxis for axes in own]


def _mark_published(axes: Axes, marks: Sequence[PublishedMark]) -> None:
    parameter, analyses = _SHOWN[axes.xaxis]
    for mark in marks:
        if mark.parameter != parameter or mark.analysis not in analyses or mark.settings:
            continue
        if (row := analyses[mark.analysis]) is None:
            if mark.quantity == "estimate":
                axes.axvline(mark.value, color=_PURPLE, linestyle="-.", label=PUBLISHED)
                low, high = axes.get_xlim()
                if not low < mark.value < high and mark.value > 0:
                    axes.set_xlim(min(low, mark.value / 1.1), max(high, mark.value * 1.1))
        elif mark.quantity in _ENDS:
            axes.plot(mark.value, row, "|", color=ORANGE, mew=1.5, label="published interval")
        elif mark.quantity == "estimate":
            axes.plot(mark.value, row, "D", color=ORANGE, mec="white", ms=5, label=PUBLISHED)


def _set_limits(axis: Axis, name: str, low: float, high: float) -> None:
    is_log = axis.get_scale() == "log"
    if is_log and low <= 0:
        raise ForebearError(f"the axis of {name} is logarithmic; give limits above 0")
    (axis.axes.set_xlim if isinstance(axis, XAxis) else axis.axes.set_ylim)(low, high)
    if is_log:  # its ticks may have been fixed for the old limits
        sparse_ticks(axis, low, high, log_scale=True)


def _labelled(figure: Figure) -> set[str]:
    return {label for axes in figure.axes for label in axes.get_legend_handles_labels()[1]}


def apply(figure: Figure, look: Look, published: Sequence[PublishedMark]) -> None:
    """Adds the published values to a figure, and the lines, limits and title that `look` sets."""
    before = _labelled(figure)
    for axes in (axes for axes in figure.axes if axes.xaxis in _SHOWN):
        _mark_published(axes, published)
    labels = list(dict.fromkeys(label for each in look.lines.values() for label in each))
    for name, values in look.lines.items():
        for axis in _axes_named(figure, name):
            line = axis.axes.axvline if isinstance(axis, XAxis) else axis.axes.axhline
            for label, value in values.items():
                rank = labels.index(label) + 1
                colour, dashes = COLOURS[-rank % len(COLOURS)], DASHES[rank % len(DASHES)]
                line(value, color=colour, linestyle=dashes, label=literal(label))
    for name, (low, high) in look.limits.items():
        for axis in _axes_named(figure, name):
            _set_limits(axis, name, low, high)
    if look.title is not None:
        figure.suptitle(literal(look.title))
    if _labelled(figure) != before:
        figure.legends.clear()
        shared_legend(figure, columns=4)
