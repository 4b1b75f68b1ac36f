"""How figures look, as a study file states it, and what every figure's spec holds."""

import re
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

from pydantic import AfterValidator, Field

from forebear.errors import suggest
from forebear.jobs.spec import Spec
from forebear.settings.base import Count, Label, Number, Problem, Section

SUFFIXES = (".png", ".pdf", ".svg", ".tsv")  # of a figure's files, in the order of its rule


def literal(text: str) -> str:
    """Returns a user's text escaped, so that matplotlib does not read it as mathematics."""
    return text.replace("$", r"\$")


def _known_colour(colour: str) -> str:
    from PIL.ImageColor import colormap  # the same names as matplotlib's, which is slow to import

    if colour not in colormap and not re.fullmatch("#[0-9a-fA-F]{6}", colour):
        raise Problem(f"not a colour's name, or a code like '#0072B2'; {suggest(colour, colormap)}")
    return colour


def _rising(ends: list[float]) -> list[float]:
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise Problem("give two numbers, the lower first, such as [0, 1]")
    return ends


class Look(Section):
    """What is changed in one figure. An axis is named by the parameter that it shows, or as `x`
    or `y` for that axis of every panel."""

    title: str | None = None
    """In place of its own title. A figure of stand-in data still says so."""
    limits: dict[str, Annotated[list[Number], AfterValidator(_rising)]] = {}
    """The two ends of each axis named, such as `beta: [0, 0.5]`."""
    colours: list[Annotated[str, AfterValidator(_known_colour)]] = []
    """In place of the first, second, ... colour, such as `[black, "#D55E00"]`."""
    overlays: list[Label] | None = None
    """The analyses whose posteriors are drawn over a `posterior-` or `side-by-side` figure. By
    default, the exact ones."""
    lines: dict[str, dict[str, Number]] = {}
    """Values to mark on each axis named, by their labels, such as `N: {census: 1200}`."""


class Figures(Section):
    """How figures look. Changing these only redraws them."""

    width: Annotated[Number, Field(ge=3, le=30)] = 7.2
    """In inches. The default is a journal's two columns (183 mm); one column is about 3.4."""
    dpi: Annotated[Count, Field(ge=30, le=1200)] = 200
    """The resolution of PNG files."""
    font_size: Annotated[Number, Field(ge=4, le=24)] = 8.5
    """In points."""
    paths: Annotated[Count, Field(le=1000)] = 50
    """Accepted simulations replayed over the data."""
    labels: dict[str, str] = {}
    """Words to show in place of the name of a parameter, an analysis, a statistic or a swept
    setting."""
    scaled: bool = False
    """The model's present size is only a unit. Sizes are then drawn as multiples of it, and times
    in units of its number of gene copies."""
    each: dict[str, Look] = {}
    """Changes to single figures, by their file names without the suffix."""


@dataclass(frozen=True)
class PublishedMark:
    """A published number, for the figures that show the same quantity."""

    analysis: str
    parameter: str
    quantity: str  # estimate, lower, upper, or a column of sweep-scores.tsv
    value: float
    settings: dict[str, str]  # of the sweep, if it belongs to one of its points


@dataclass(frozen=True, kw_only=True)
class FigureSpec(Spec):
    """The spec of a job that draws a figure, and hands it to `plotting.saving.write_figure`."""

    caption: ClassVar[str]  # no text of the user's goes in: Snakemake reads it as markup

    style: Figures
    look: Look = field(default_factory=Look)
    published: list[PublishedMark] = field(default_factory=list)
