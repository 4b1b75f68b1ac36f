"""The numbers that a figure shows, read back from what was drawn, so that none can be left out."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle, StepPatch
from matplotlib.ticker import FixedLocator

from forebear.files.tsv import Row
from forebear.plotting.style import SHADING

_DIGITS = 6


def _points(points: Any, shape: str) -> Iterator[Row]:
    return ({"shape": shape, "x": x, "y": y} for x, y in np.ma.filled(points, np.nan))


def _line(line: Line2D, axes: Axes) -> Iterator[Row]:
    points, transform = np.asarray(line.get_xydata()), line.get_transform()
    if transform == axes.get_xaxis_transform("grid"):
        return iter([{"shape": "vertical line", "x": points[0, 0]}])
    if transform == axes.get_yaxis_transform("grid"):
        return iter([{"shape": "horizontal line", "y": points[0, 1]}])
    return _points(points, "point" if line.get_linestyle() == "None" else "line")


def _cells(values: Any, x: Any, y: Any) -> Iterator[Row]:
    """Yields a row for each finite cell of a heat map, whose cells have the edges `x` and `y`."""
    for (row, column), value in np.ndenumerate(np.ma.filled(values.astype(float), np.nan)):
        if np.isfinite(value):
            corners = {"x": x[column], "y": y[row], "x_end": x[column + 1], "y_end": y[row + 1]}
            yield {"shape": "cell", **corners, "value": value}


def _shapes(artist: Artist, axes: Axes) -> Iterator[Row]:
    """Yields a row for each point, bar or cell that one of matplotlib's artists draws."""
    if isinstance(artist, Line2D):
        yield from _line(artist, axes)
    elif isinstance(artist, PathCollection):
        yield from _points(artist.get_offsets(), "point")
    elif isinstance(artist, QuadMesh):
        grid: Any = artist.get_coordinates()
        values = np.ma.reshape(artist.get_array(), np.subtract(grid.shape[:2], 1))
        yield from _cells(values, grid[0, :, 0], grid[:, 0, 1])
    elif isinstance(artist, AxesImage) and (image := artist.get_array()) is not None:
        if image.ndim == 2:
            yield from _cells(image, *(np.arange(size + 1) - 0.5 for size in image.shape[::-1]))
    elif isinstance(artist, Collection):
        for path in artist.get_paths():
            yield from _points(path.vertices, "outline")
    elif isinstance(artist, Rectangle):
        x, y, x_end, y_end = artist.get_bbox().extents
        yield {"shape": "bar", "x": x, "y": y, "x_end": x_end, "y_end": y_end}
    elif isinstance(artist, StepPatch):
        heights, edges, _ = artist.get_data()
        for height, x, x_end in zip(heights, edges, edges[1:], strict=False):
            yield {"shape": "bar", "x": x, "y": 0.0, "x_end": x_end, "y_end": height}
    elif isinstance(artist, Patch):
        outline = artist.get_patch_transform().transform(artist.get_path().vertices)
        yield from _points(outline, "outline")


def _plain(text: str) -> str:
    return " ".join(text.replace(r"\$", "$").split())


def _categories(axis: Axis) -> dict[float, str]:
    """Returns the name at each tick that stands for a name, and not for a number."""
    if not (isinstance(axis.get_major_locator(), FixedLocator) or axis.have_units()):
        return {}
    places = list(map(float, axis.get_majorticklocs()))
    labels = axis.get_major_formatter().format_ticks(places)
    return {x: _plain(text) for x, text in zip(places, labels, strict=True) if text != f"{x:g}"}


def shown_values(figure: Figure) -> Iterator[Row]:
    """Yields the rows of a figure's table: every point, bar and cell of every panel."""
    for panel, axes in enumerate(figure.axes, 1):
        named = {"x": _categories(axes.xaxis), "y": _categories(axes.yaxis)}
        head = {"panel": panel, "title": _plain(axes.get_title())}
        head |= {"x_axis": _plain(axes.get_xlabel()), "y_axis": _plain(axes.get_ylabel())}
        grouped = {id(a): each.get_label() for each in axes.containers for a in each.get_children()}
        artists = [*axes.lines, *axes.collections, *axes.patches, *axes.images]
        for number, artist in enumerate((x for x in artists if x.get_label() != SHADING), 1):
            label = str(grouped.get(id(artist)) or artist.get_label() or "_")
            series = {"element": number, "series": "" if label[0] == "_" else _plain(label)}
            for row in _shapes(artist, axes):
                for axis, names in named.items():
                    if names and axis in row and np.isfinite(row[axis]):
                        middle = (row[axis] + row.get(f"{axis}_end", row[axis])) / 2
                        row[f"{axis}_name"] = names.get(round(middle, _DIGITS), "")
                rounded = {
                    key: value if isinstance(value, str) else float(f"{value:.{_DIGITS}g}")
                    for key, value in row.items()
                }
                yield head | series | rounded
