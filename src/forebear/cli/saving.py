"""What a command writes when it is given --out."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from forebear.cli.text import printable
from forebear.files.tsv import Row, write_tsv

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from forebear.plotting.settings import Figures


def save_result(
    folder: Path, name: str, tables: Mapping[str, list[Row]], draw: Callable[["Figures"], "Figure"]
) -> None:
    from forebear.plotting.saving import save
    from forebear.plotting.settings import Figures
    from forebear.plotting.style import use_style

    for table, rows in tables.items():
        write_tsv(folder / f"{table}.tsv", rows)
    use_style(Figures())
    paths = [folder / f"{name}.png", folder / f"{name}.pdf"]
    if warning := save(draw(Figures()), paths):
        print(printable(f"warning: {paths[0]}: {warning}"), file=sys.stderr)
