"""What a command writes when it is given --out."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from forebear.cli.text import show_aside
from forebear.files.tsv import write_tsv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from forebear.plotting.settings import Figures

Tables = Mapping[str, Sequence[Mapping[str, Any]]]  # rows, by the table's name


def save_result(
    folder: Path, name: str, tables: Tables, draw: Callable[["Figures"], "Figure"]
) -> None:
    """Writes each table as TSV, and the figure that `draw` makes as `name`.png and `name`.pdf."""
    from forebear.plotting.saving import save
    from forebear.plotting.settings import Figures
    from forebear.plotting.style import use_style

    for table, rows in tables.items():
        write_tsv(folder / f"{table}.tsv", rows)
    use_style(Figures())
    paths = [folder / f"{name}.png", folder / f"{name}.pdf"]
    if warning := save(draw(Figures()), paths):
        show_aside(f"warning: {paths[0]}: {warning}")
