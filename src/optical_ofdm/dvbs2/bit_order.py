"""Between values in codeword order and the decoders' rows.

Lane `j` of a stored row is lane `(j + rotation) mod 360` of the graph's row. Parity rows are
never rotated between iterations.
"""

from typing import Any

import numba
import numpy as np

from optical_ofdm.dvbs2.vectors import LANES, kernel


@kernel
def to_rows(values: np.ndarray, k: int, rotations: np.ndarray, rows: np.ndarray) -> None:
    """Fill each row, and what follows its 360 lanes with its start again."""
    message_rows = k // LANES
    q = len(rows) - message_rows
    for row in range(len(rows)):
        line = rows[row]
        if row < message_rows:
            turn, bits = rotations[row], values[row * LANES :]
            late_bits, late_line = bits[turn:], line[LANES - turn :]
            for j in range(LANES - turn):
                line[j] = late_bits[j]
            for j in range(turn):
                late_line[j] = bits[j]
        else:
            bits = values[k + row - message_rows :]
            for j in range(LANES):
                line[j] = bits[numba.uint64(q * j)]
        for j in range(len(line) - LANES):
            line[LANES + j] = line[j]


@kernel
def from_rows(rows: np.ndarray, k: int, rotations: np.ndarray) -> np.ndarray:
    """The inverse of `to_rows`, in float32."""
    message_rows = k // LANES
    q = len(rows) - message_rows
    values = np.empty(len(rows) * LANES, np.float32)
    for row in range(len(rows)):
        line = rows[row]
        if row < message_rows:
            turn, bits = rotations[row], values[row * LANES :]
            late_bits, late_line = bits[turn:], line[LANES - turn :]
            for j in range(LANES - turn):
                late_bits[j] = line[j]
            for j in range(turn):
                bits[j] = late_line[j]
        else:
            bits = values[k + row - message_rows :]
            for j in range(LANES):
                bits[numba.uint64(q * j)] = line[j]
    return values


@kernel
def decisions(posterior: np.ndarray, even_odds: Any, k: int, rotations: np.ndarray) -> np.ndarray:
    """The first k bits, each 1 where its posterior is under `even_odds`."""
    decided = np.empty(k, np.uint8)
    for row in range(k // LANES):
        turn, line, bits = rotations[row], posterior[row], decided[row * LANES :]
        late_bits, late_line = bits[turn:], line[LANES - turn :]
        for j in range(LANES - turn):
            late_bits[j] = line[j] < even_odds
        for j in range(turn):
            bits[j] = late_line[j] < even_odds
    return decided
