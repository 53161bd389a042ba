"""Encoding against GNU Radio's vectors and against the standard's rule, written out plainly."""

import json

import numpy as np
import pytest
from outside import outside_file

from optical_ofdm import spelling
from optical_ofdm.dvbs2 import Code
from optical_ofdm.dvbs2.catalog import code_definition

CODES = [
    (rate, frame)
    for frame in spelling.FRAMES
    for rate in spelling.CODE_RATES
    if (rate, frame) != ("9/10", "short")
]
every_code = pytest.mark.parametrize(("rate", "frame"), CODES)


@every_code
def test_codewords_equal_gnu_radios(rate, frame):
    code = Code(rate, frame)
    name = f"{frame}_{rate.replace('/', '_')}"
    with np.load(outside_file("dvbs2/encoder_vectors.npz")) as vectors:
        message, word = (np.unpackbits(vectors[f"{name}_{x}"]) for x in ("message", "codeword"))
    np.testing.assert_array_equal(code.encode([message]), [word])


@every_code
def test_codewords_satisfy_every_check(rate, frame):
    code = Code(rate, frame)
    messages = np.random.default_rng(1).integers(0, 2, (3, code.k_bch))
    words = code.encode(messages)
    assert words.dtype == np.uint8
    np.testing.assert_array_equal(words[:, : code.k_bch], messages)
    assert not np.any(code.parity_check_matrix() @ words.T % 2)


@every_code
def test_the_matrix_follows_the_address_rule(rate, frame):
    code = Code(rate, frame)
    checks, m = code.n - code.k_ldpc, np.arange(360)
    ones = [
        (address + m * (checks // 360)) % checks * code.n + 360 * group + m
        for group, addresses in enumerate(code_definition(rate, frame)["addresses"])
        for address in addresses
    ]
    diagonal = np.arange(checks) * (code.n + 1) + code.k_ldpc
    expected = np.sort(np.concatenate([*ones, diagonal, diagonal[1:] - 1]))
    matrix = code.parity_check_matrix()
    rows, columns = matrix.nonzero()
    assert (matrix.format, matrix.shape, matrix.max()) == ("csr", (checks, code.n), 1)
    np.testing.assert_array_equal(np.sort(rows.astype(np.int64) * code.n + columns), expected)


@every_code
def test_a_definition_is_consistent_and_survives_json(rate, frame):
    definition = code_definition(rate, frame)
    assert json.loads(json.dumps(definition)) == definition
    assert 360 * len(definition["addresses"]) == definition["k_ldpc"]
    assert len(definition["bch_polynomials"]) == definition["t"]
    degree = sum(map(max, definition["bch_polynomials"]))
    assert degree == definition["k_ldpc"] - definition["k_bch"]
