"""Information rates as a pandas frame, for direct use."""

from collections.abc import Iterable

import pandas as pd

from optical_ofdm import parsing
from optical_ofdm.paper.tables.information import constellation_rows, rate_rows


def rate_table(snr_db: float | Iterable[float], constellation: str | None = None) -> pd.DataFrame:
    """Rows as in `rates.parquet`, or for a constellation as in `constellation_rates.parquet`.

    >>> rate_table([0, 10])["gain"].round(3).tolist()
    [0.151, 0.242]
    """
    snrs = parsing.snr_list(snr_db)
    if constellation is None:
        return pd.DataFrame([row for snr in snrs for row in rate_rows(snr)])
    return pd.DataFrame([row for snr in snrs for row in constellation_rows(constellation, snr)])
