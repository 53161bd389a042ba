"""Encoding against GNU Radio's vectors and against the standard's rule, written out plainly."""

import hashlib
import json

import numpy as np
import pytest
from outside import outside_file

from optical_ofdm import parsing
from optical_ofdm.dvbs2 import Code
from optical_ofdm.dvbs2.definitions import code_definition

CODES = [
    (rate, frame)
    for frame in parsing.FRAMES
    for rate in parsing.CODE_RATES
    if (rate, frame) != ("9/10", "short")
]
every_code = pytest.mark.parametrize(("rate", "frame"), CODES)

# Made by this encoder, in a state in which it gave all of GNU Radio's vectors. They are no outside
# reference, but hold the code tables fixed in a clone that lacks those vectors.
DIGESTS = {
    "normal 1/4": "e27a703731a7e514",
    "normal 1/3": "df3eb5d8501616e7",
    "normal 2/5": "28cad847a67ec0b4",
    "normal 1/2": "87d8c71af3e6ed84",
    "normal 3/5": "e5fc941bc387fa59",
    "normal 2/3": "2d3ba30b255b355b",
    "normal 3/4": "7d1e6bc9d263112e",
    "normal 4/5": "8dcada76b57bb686",
    "normal 5/6": "ad94daf2a3c7386d",
    "normal 8/9": "2eaff6faaf214d71",
    "normal 9/10": "062959363ae60b48",
    "short 1/4": "f5c1ac0ccc9120e4",
    "short 1/3": "c93fcdbed07414b5",
    "short 2/5": "e92d0a232852be1d",
    "short 1/2": "3b5deb8369444b48",
    "short 3/5": "774c28dae4281135",
    "short 2/3": "245cbbf4fc305eef",
    "short 3/4": "fd4ec8ffbc6acb74",
    "short 4/5": "b809c51f47d46182",
    "short 5/6": "f568e37d55656b49",
    "short 8/9": "6de991c8e527cc66",
}


@every_code
def test_codewords_equal_gnu_radios(rate, frame):
    code = Code(rate, frame)
    name = f"{frame}_{rate.replace('/', '_')}"
    with np.load(outside_file("dvbs2/encoder_vectors.npz")) as vectors:
        message, word = (np.unpackbits(vectors[f"{name}_{x}"]) for x in ("message", "codeword"))
    np.testing.assert_array_equal(code.encode([message]), [word])


@every_code
def test_codewords_have_not_changed(rate, frame):
    code, name = Code(rate, frame), f"{frame} {rate}"
    message = np.frombuffer(hashlib.shake_128(name.encode()).digest(code.k_bch // 8), np.uint8)
    word = np.packbits(code.encode([np.unpackbits(message)]))
    assert hashlib.sha256(word.tobytes()).hexdigest()[:16] == DIGESTS[name]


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
