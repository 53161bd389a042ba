"""What is known about each receiver in use."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def receiver_table(tables: Mapping[str, pd.DataFrame], rows: list[dict[str, Any]]) -> pd.DataFrame:
    """`relative_time` is the benchmark's, and missing if the receiver has changed since."""
    columns = ["receiver", "label", "source", "summary", "cost", "relative_time"]
    return pd.DataFrame(rows, columns=columns).astype({"relative_time": float})
