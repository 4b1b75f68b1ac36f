"""The table that an experiment's figure is drawn from."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def read_table(spec: Mapping[str, Any]) -> pd.DataFrame:
    # A scenario may be called 1 or NA.
    options = {"dtype": {"scenario": str}, "keep_default_na": False, "na_values": [""]}
    return pd.read_csv(spec["table"], sep="\t", **options)
