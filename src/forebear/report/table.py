"""The table that a figure is drawn from."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forebear.report.style import literal


def read_table(path: str) -> pd.DataFrame:
    # A scenario or a parameter may be called 1 or NA.
    text = dict.fromkeys(("scenario", "label", "analysis", "parameter", "statistic"), str)
    return pd.read_csv(path, sep="\t", dtype=text, keep_default_na=False, na_values=[""])


def by_scenario(spec: Mapping[str, Any]) -> list[tuple[str, pd.DataFrame]]:
    """Each scenario's title and rows."""
    scenarios = read_table(spec["table"]).groupby("scenario", sort=False)
    return [(literal(spec["titles"].get(name, name)), rows) for name, rows in scenarios]
