"""The LDPC code's graph in its quasi-cyclic form.

Bits stand in rows of 360. Message bit `360 g + m` is lane `m` of row `g`. With `q` layers, parity
bit `r + q m` is lane `m` of the `r`-th row after the message, and check `r + q j` is lane `j` of
layer `r`. An edge `(row, shift)` of a layer then joins each lane `j` of that layer to lane
`(j + shift) mod 360` of the row.

The very first edge closes the chain of parity bits into a ring, which the code does not do:
its lane 0 is no part of the graph. Everything that walks the edges leaves that lane out.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from optical_ofdm.dvbs2.definitions import CodeDefinition

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

LANES = 360


class Graph(NamedTuple):
    """Edges `starts[r]` up to `starts[r + 1]` belong to layer `r`."""

    starts: NDArray[np.int64]
    rows: NDArray[np.int64]
    shifts: NDArray[np.int64]


def code_graph(definition: CodeDefinition) -> Graph:
    message_rows = definition["k_ldpc"] // LANES
    q = definition["n"] // LANES - message_rows
    layers = [
        [(message_rows + (r - 1) % q, 0 if r else LANES - 1), (message_rows + r, 0)]
        for r in range(q)
    ]
    for row, addresses in enumerate(definition["addresses"]):
        for address in addresses:
            layers[address % q].append((row, -(address // q) % LANES))
    rows, shifts = np.array([edge for layer in layers for edge in layer], np.int64).T.copy()
    return Graph(np.cumsum([0, *map(len, layers)], dtype=np.int64), rows, shifts)


def parity_check_matrix(definition: CodeDefinition) -> "csr_matrix":
    """H, with checks and bits in the order of the standard."""
    from scipy.sparse import csr_matrix

    starts, rows, shifts = code_graph(definition)
    n, k, q = definition["n"], definition["k_ldpc"], len(starts) - 1
    lanes = np.arange(LANES)
    checks = np.repeat(np.arange(q), np.diff(starts))[:, None] + q * lanes
    row, lane = rows[:, None], (lanes + shifts[:, None]) % LANES
    bits = np.where(row < k // LANES, LANES * row + lane, k + row - k // LANES + q * lane)
    ones = np.ones(bits.size - 1, np.uint8)
    return csr_matrix((ones, (checks.ravel()[1:], bits.ravel()[1:])), shape=(n - k, n))
