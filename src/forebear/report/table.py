"""The table that an experiment's figure is drawn from."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from forebear.report.style import literal


def by_scenario(spec: Mapping[str, Any]) -> list[tuple[str, pd.DataFrame]]:
    """Each scenario's title and rows."""
    # A scenario may be called 1 or NA.
    text = dict.fromkeys(("scenario", "label"), str)
    table = pd.read_csv(spec["table"], sep="\t", dtype=text, keep_default_na=False, na_values=[""])
    scenarios = table.groupby("scenario", sort=False)
    return [(literal(spec["titles"].get(name, name)), rows) for name, rows in scenarios]
