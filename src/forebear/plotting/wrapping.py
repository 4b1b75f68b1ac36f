"""Titles and axis labels broken into lines that fit their panel."""

import re

from matplotlib.figure import Figure
from matplotlib.text import Text

_LETTER = 0.53  # a character's mean width, in font sizes
_X_MARGIN, _Y_MARGIN = 4.5, 1.5  # what the other axis's labels take from each label's room


def _wrapped(label: str, pixels: float, font_pixels: float, margin: float) -> str:
    """Returns a label in lines that fit `pixels`, less a `margin` that is in font sizes."""
    if "$" in label or "\n" in label:
        return label
    longest = (pixels / font_pixels - margin) / _LETTER
    lines = [""]
    name, bracket, unit = label.partition(" (")
    whole_unit = [bracket + unit] if len(unit) < longest else re.split("(?<= )", bracket + unit)
    for piece in [*re.split(r"(?<=[ .])(?=\D|\d+-)", name), *whole_unit]:
        if lines[-1] and piece and len(lines[-1] + piece.rstrip()) > longest:
            lines.append("")
        lines[-1] += piece
    return "\n".join(map(str.strip, lines))


def wrap_labels(figure: Figure) -> None:
    """Breaks titles and labels into lines, since the layout lets them run off the figure."""

    def wrap(text: Text, pixels: float, margin: float) -> None:
        font_pixels = float(text.get_fontsize()) * figure.dpi / 72
        text.set_text(_wrapped(text.get_text(), pixels, font_pixels, margin))

    for title in (each for each in figure.texts if each.get_text() == figure.get_suptitle()):
        wrap(title, figure.bbox.width, 0)
    for axes in figure.axes:
        if place := axes.get_subplotspec():
            rows, columns = place.get_gridspec().get_geometry()
            for text in (axes.xaxis.label, axes.title):
                wrap(text, figure.bbox.width * len(place.colspan) / columns, _X_MARGIN)
            wrap(axes.yaxis.label, figure.bbox.height * len(place.rowspan) / rows, _Y_MARGIN)
