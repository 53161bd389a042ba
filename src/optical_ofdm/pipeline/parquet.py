"""Result tables as files, each with a record of what made it."""

import io
import json
from typing import Any

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from optical_ofdm import __version__
from optical_ofdm.pipeline.call_columns import CALL_TABLES

METADATA_KEY = "optical_ofdm"

_LINK = {"scheme": "str", "size": "int64", "constellation": "str", "receiver": "str"}
_CODE = dict.fromkeys(("code_rate", "frame", "decoder", "schedule"), "str") | {
    "iterations": "int64"
}
_CHANNEL = {"led_cutoff": "float64", "taps": "str", "prefix": "int64", "prefix_too_short": "bool"}
_COUNTS = (
    {"seed": "int64", "snr_db": "float64"}
    | dict.fromkeys(("frames", "frame_errors", "bits", "bit_errors"), "int64")
    | dict.fromkeys(("ber", "ber_low", "ber_high", "fer"), "float64")
    | {"squared_errors": "int64"}
)
_BEFORE_BCH = dict.fromkeys(("ldpc_frame_errors", "ldpc_bit_errors"), "int64")


def _optional(columns: dict[str, str]) -> dict[str, str]:
    """For columns that only some rows fill."""
    return {name: "float64" if kind == "int64" else kind for name, kind in columns.items()}


_CURVE_COLUMNS = {
    "uncoded": _LINK | _COUNTS,
    "coded": _LINK | _CODE | _COUNTS | _BEFORE_BCH,
    "dispersion": _LINK | _optional(_CODE) | _CHANNEL | _COUNTS | _optional(_BEFORE_BCH),
    "error_floor": _LINK | _CODE | _optional(_CHANNEL) | _COUNTS | _BEFORE_BCH,
}


def stored_table(name: str, rows: list[dict[str, Any]]) -> pd.DataFrame:
    """A table has the same columns whatever the config, even with no rows."""
    if name in _CURVE_COLUMNS:
        kinds = _CURVE_COLUMNS[name]
        filled = [{"prefix_too_short": False} | row for row in rows]
        return pd.DataFrame(filled, columns=list(kinds)).astype(kinds)
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=CALL_TABLES[name])


def table_bytes(table: pd.DataFrame, record: dict[str, Any]) -> bytes:
    text = json.dumps({"version": __version__, **record}, separators=(",", ":"))
    arrow = pa.Table.from_pandas(table, preserve_index=False)
    arrow = arrow.replace_schema_metadata({METADATA_KEY: text})
    file = io.BytesIO()
    parquet.write_table(arrow, file, compression="zstd")
    return file.getvalue()


def read_record(path: str) -> dict[str, Any]:
    """The package version, seed and parameters that made a table."""
    return json.loads(parquet.read_schema(path).metadata[METADATA_KEY.encode()])
