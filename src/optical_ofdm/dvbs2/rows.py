"""Between LLRs in codeword order and the kernels' rows of likelihood ratios.

Lane `j` of a stored row is lane `(j + rotation) mod 360` of the graph's row. Parity rows are
never rotated between iterations.
"""

import numba
import numpy as np

_LANES = 360


@numba.njit(cache=True)
def to_rows(ratios: np.ndarray, k: int, rotations: np.ndarray, rows: np.ndarray) -> None:
    """Fill each row, and what follows its 360 lanes with its start again."""
    message_rows = k // _LANES
    q = len(rows) - message_rows
    for row in range(len(rows)):
        line = rows[row]
        if row < message_rows:
            turn, bits = rotations[row], ratios[row * _LANES :]
            late_bits, late_line = bits[turn:], line[_LANES - turn :]
            for j in range(_LANES - turn):
                line[j] = late_bits[j]
            for j in range(turn):
                late_line[j] = bits[j]
        else:
            bits = ratios[k + row - message_rows :]
            for j in range(_LANES):
                line[j] = bits[numba.uint64(q * j)]
        for j in range(len(line) - _LANES):
            line[_LANES + j] = line[j]


@numba.njit(cache=True, error_model="numpy")
def extrinsic_ratios(
    posterior: np.ndarray, channel: np.ndarray, k: int, rotations: np.ndarray
) -> np.ndarray:
    """Posterior over channel, in codeword order."""
    message_rows = k // _LANES
    q = len(posterior) - message_rows
    ratios = np.empty(len(posterior) * _LANES, np.float32)
    line = np.empty(_LANES, np.float32)
    for row in range(len(posterior)):
        for j in range(_LANES):
            line[j] = posterior[row, j] / channel[row, j]
        if row < message_rows:
            turn, bits = rotations[row], ratios[row * _LANES :]
            late_bits, late_line = bits[turn:], line[_LANES - turn :]
            for j in range(_LANES - turn):
                late_bits[j] = line[j]
            for j in range(turn):
                bits[j] = late_line[j]
        else:
            bits = ratios[k + row - message_rows :]
            for j in range(_LANES):
                bits[numba.uint64(q * j)] = line[j]
    return ratios


@numba.njit(cache=True)
def decisions(posterior: np.ndarray, k: int, rotations: np.ndarray) -> np.ndarray:
    """The likelier value of each of the first k bits."""
    decided = np.empty(k, np.uint8)
    for row in range(k // _LANES):
        turn, line, bits = rotations[row], posterior[row], decided[row * _LANES :]
        late_bits, late_line = bits[turn:], line[_LANES - turn :]
        for j in range(_LANES - turn):
            late_bits[j] = line[j] < 1
        for j in range(turn):
            bits[j] = late_line[j] < 1
    return decided
