"""The paper's receivers, compiled for float32, against NumPy on the same pairs in float64."""

import numpy as np
import pytest

from optical_ofdm.link import make_link
from optical_ofdm.receivers import genies, pairwise, rebuilding


def pairs_of(link, blocks=9):
    rng = np.random.default_rng(1)
    sent = link.modulate(link.random_labels(blocks, rng))
    return *link.scheme.front_end(link.send(sent, link.random_noise(blocks, rng))), sent


@pytest.mark.parametrize("scheme", ["aco", "pam-dmt"])
@pytest.mark.parametrize(
    "function",
    [
        pairwise.negative_clipping,
        pairwise.pairwise_ml,
        pairwise.noise_filtering,
        pairwise.fd_combining,
        rebuilding.iterative,
        rebuilding.soft_demapping,
        rebuilding.cth_1,
        rebuilding.cth_2,
        genies.genie,
        genies.genie_clipped,
    ],
)
def test_compiled_estimates_meet_numpy(function, scheme):
    link = make_link("16qam", 2, scheme=scheme)
    a, b, sent = pairs_of(link)
    known = link.positive(sent) if function.__module__ == genies.__name__ else link
    found, plain = function(a, b, known), function(a.astype(float), b.astype(float), known)
    assert (found.dtype, plain.dtype) == (np.float32, np.float64)
    np.testing.assert_allclose(found, plain, atol=1e-4)


def test_any_layout_serves_and_other_shapes_broadcast():
    link = make_link("16qam", 2)
    a, b, sent = pairs_of(link)
    expected = pairwise.pairwise_ml(a, b, link)
    np.testing.assert_array_equal(pairwise.pairwise_ml(a.T, b.T.copy(), link), expected.T)
    np.testing.assert_array_equal(pairwise.pairwise_ml(a, b[0], link)[0], expected[0])
    positive = link.positive(sent)[0]
    np.testing.assert_array_equal(genies.genie(a, b, positive), np.where(positive, a, -b))


def test_nan_is_not_hidden():
    a, b = np.float32([[np.nan, 1] * 20]), np.float32([[1, np.nan] * 20])
    for function in (pairwise.negative_clipping, pairwise.pairwise_ml, pairwise.noise_filtering):
        assert np.isnan(function(a, b, make_link())).all()
