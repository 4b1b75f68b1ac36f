"""The table that a figure is drawn from."""

from pathlib import Path

import pandas as pd

from forebear.files.tsv import read_tsv, text_columns


def read_table(path: Path) -> pd.DataFrame:
    """Reads a result table as a data frame. Names stay text, even those that look like numbers."""
    table = pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""])
    rows = read_tsv(path)
    for column in text_columns(path.stem, rows):
        table[column] = [row[column] for row in rows]
    return table
