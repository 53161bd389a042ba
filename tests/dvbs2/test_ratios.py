"""The decoder's exp and log against NumPy's in double precision."""

import numpy as np

from optical_ofdm.dvbs2.ratios import to_llrs, to_ratios

EPSILON = np.finfo(np.float32).eps


def test_ratios_are_exponentials():
    values = np.linspace(-80, 80, 100_003, dtype=np.float32)
    expected = np.exp(values.astype(float))
    to_ratios(values)
    np.testing.assert_allclose(values, expected, rtol=2 * EPSILON)


def test_llrs_are_logarithms():
    values = np.r_[np.geomspace(2e-38, 3e38, 100_003), np.linspace(0.5, 2, 10_001)]
    values = values.astype(np.float32)
    expected = np.log(values.astype(float))
    to_llrs(values)
    np.testing.assert_allclose(values, expected, rtol=3 * EPSILON)


def test_an_erasure_has_exactly_even_odds():
    values = np.float32([0.0, -0.0])
    to_ratios(values)
    assert values.tolist() == [1, 1]
    to_llrs(values)
    assert values.tolist() == [0, 0]
