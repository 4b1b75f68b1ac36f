"""Gene trees as Griffiths and Tavaré draw them: haplotypes below, and mutations at their ages."""

from collections.abc import Sequence
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from forebear.methods.likelihood.jobs import GeneTreeFigure
from forebear.methods.likelihood.result import DatedTree
from forebear.plotting.settings import Figures, literal
from forebear.plotting.style import BLUE, panels

_MOST_LOCI, _MOST_LABELS = 4, 70
_LABEL_HEIGHT = 0.032  # as a share of the root's age
_UNROOTED = "\n(the root is unknown, so the top is only a likely one)"


def _places(tree: DatedTree) -> tuple[list[int], list[float]]:
    """Returns the sampled nodes from left to right, and where each node's branch stands."""
    children: list[list[int]] = [[] for _ in tree["parents"]]
    for node, parent in enumerate(tree["parents"][1:], 1):
        children[parent].append(node)
    sampled, waiting = [], [0]
    while waiting:
        node = waiting.pop()
        if any(tree["copies"][node]):
            sampled.append(node)
        waiting += children[node]
    places = [0.0] * len(children)
    for node in reversed(range(len(children))):
        below = [places[child] for child in children[node]]
        places[node] = sampled.index(node) if node in sampled else (min(below) + max(below)) / 2
    return sampled, places


def _label_heights(ages: Sequence[float], gap: float) -> list[float]:
    """Returns a height for each label: its age, or just clear of the axis and the one below."""
    return list(accumulate(ages, lambda last, age: max(age, last + gap), initial=-gap / 3))[1:]


def _draw_tree(axes: Axes, tree: DatedTree, populations: Sequence[str], unit: float) -> None:
    sampled, places = _places(tree)
    root = tree["root"]["mean"] / unit
    heights = [[age / unit for age in sorted(ages)] for ages in tree["heights"]]
    is_labelled = sum(map(len, heights)) <= _MOST_LABELS
    forks = [root] * len(places)  # a node's branches part between its mutations and theirs
    for node in range(1, len(places)):
        oldest = [heights[n][-1] for n, parent in enumerate(tree["parents"]) if parent == node]
        forks[node] = (heights[node][0] + max(oldest)) / 2 if oldest else 0.0
    for node, parent in enumerate(tree["parents"]):
        x = places[node]
        bottom = 0.0 if node in sampled else forks[node]
        top, joined = (forks[parent], places[parent]) if node else (root, x)
        axes.plot([x, x, joined], [bottom, top, top], color="black", linewidth=0.8)
        axes.plot([x] * len(heights[node]), heights[node], "o", color=BLUE, markersize=3.5)
        if is_labelled:
            label_heights = _label_heights(heights[node], _LABEL_HEIGHT * root)
            for site, age in zip(tree["sites"][node], label_heights, strict=True):
                text = axes.annotate(str(site), (x, age), (3, -2), textcoords="offset points")
                text.set(size="x-small", annotation_clip=False)
    copies = ["\n".join(map(str, tree["copies"][node])) for node in sampled]
    axes.set_xticks(range(len(sampled)), copies, size="small" if len(sampled) < 40 else 4)
    listed = f" (rows: {', '.join(populations)})" if len(populations) > 1 else ""
    numbered = ". Numbers are sites, whose order on a branch is unknown" if is_labelled else ""
    guessed = "" if tree["is_rooted"] else _UNROOTED
    label = f"copies of each haplotype{listed}\nDots are mutations, at mean ages{numbered}"
    title = f"Gene tree of {tree['locus']}{guessed}"
    axes.set(xlabel=literal(label), title=literal(title), ylim=(0, None))


def draw_trees(
    trees: Sequence[DatedTree], populations: Sequence[str], style: Figures, unit: float = 1
) -> Figure:
    """Draws the first few gene trees, one above another, with ages in `unit` generations."""
    figure, grid = panels(style, max(len(trees[:_MOST_LOCI]), 1), columns=1, height=3.4)
    for axes, tree in zip(grid, trees, strict=False):
        _draw_tree(axes, tree, populations, unit)
        unit_name = "generations" if unit == 1 else "N generations, for N gene copies"
        axes.set_ylabel(f"age ({unit_name})")
    if len(trees) > _MOST_LOCI:
        figure.suptitle(f"The first {_MOST_LOCI} of {len(trees)} loci")
    return figure


def draw(spec: GeneTreeFigure) -> Figure:
    return draw_trees(spec.fit.read().get("gene_trees", []), spec.populations, spec.style)
