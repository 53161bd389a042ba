import numpy as np
import pytest
from scipy.special import expit

from optical_ofdm.link import label_bits, make_link
from optical_ofdm.receivers import RECEIVERS, make_detector, pairwise

WITHOUT_FEEDBACK = [name for name, receiver in RECEIVERS.items() if receiver.kind != "turbo"]


def transmission(link, blocks, seed=3):
    rng = np.random.default_rng(seed)
    labels = link.random_labels(blocks, rng)
    sent = link.modulate(labels)
    received = link.send(sent, link.random_noise(blocks, rng))
    return label_bits(labels, link.constellation), sent, received


@pytest.mark.parametrize("name", WITHOUT_FEEDBACK)
@pytest.mark.parametrize("constellation", ["4qam", "64qam", "8psk"])
def test_llrs_are_finite_at_both_ends_and_right_at_the_top(name, constellation):
    for snr_db in (-40, -15, 25, 60):
        link = make_link(constellation, snr_db)
        bits, sent, received = transmission(link, 50)
        llrs = make_detector(name, link).llrs(received, sent)
        assert np.isfinite(llrs).all()
        # Clipped noise shows the signs that a genie was told, however weak the signal.
        if snr_db == -40 and name != "genie-clipped":
            assert abs(llrs).max() < 0.1
    np.testing.assert_array_equal(llrs < 0, bits)


@pytest.mark.parametrize(
    ("name", "cutoff"),
    [(name, None) for name in WITHOUT_FEEDBACK if name != "ep"]
    + [("conventional", 0.1), ("pairwise-ml", 0.1), ("noise-filtering", 0.1)],
)
def test_the_scale_is_divided_out_and_the_variance_is_the_measured_one(name, cutoff):
    link = make_link("16qam", 3 if cutoff else 0, led_cutoff=cutoff)
    _, sent, received = transmission(link, 8_000)
    symbols, variance = make_detector(name, link).observe(received, sent)
    noise = (symbols - sent) / np.sqrt(variance)
    # The pilot has about half as many samples as this test, and adds its own error.
    tolerance = 4 * np.sqrt(3 / noise.size)
    assert np.mean(noise * sent) == pytest.approx(0, abs=tolerance)
    assert np.mean(noise**2) == pytest.approx(1, abs=2 * tolerance)


@pytest.mark.parametrize("name", ["conventional", "negative-clipping", "noise-filtering"])
def test_llrs_predict_the_number_of_errors(name):
    link = make_link("16qam", 1)
    bits, _, received = transmission(link, 5_000)
    llrs = make_detector(name, link).llrs(received)
    errors = np.count_nonzero((llrs < 0) != bits)
    assert expit(-abs(llrs)).sum() == pytest.approx(errors, abs=5 * np.sqrt(errors))


def test_estimates_follow_their_definitions():
    link = make_link(snr_db=2)
    a, b = np.random.default_rng(0).normal(0.5, 1.5, (2, 50, 32))
    ap, bp = np.maximum(a, 0), np.maximum(b, 0)
    c, k = pairwise.best_threshold(link.signal_variance), pairwise.best_weight(link.signal_variance)
    filtered = np.where(ap - bp > c, ap, np.where(ap - bp < -c, -bp, ap - bp))
    np.testing.assert_allclose(pairwise.noise_filtering(a, b, link), filtered, atol=1e-12)
    np.testing.assert_allclose(pairwise.pairwise_ml(a, b, link), np.where(a >= b, ap, -bp))
    combined = np.where(a > b, a - (1 - 2 * k) * b, (1 - 2 * k) * a - b)
    np.testing.assert_allclose(pairwise.fd_combining(a, b, link), combined, atol=1e-12)


@pytest.mark.parametrize("snr_db", [-4, 0, 5])
def test_tuned_constants_are_best_on_sampled_pairs(snr_db):
    variance, rng = make_link(snr_db=snr_db).signal_variance, np.random.default_rng(5)
    x = rng.normal(0, np.sqrt(variance), 1_000_000)
    a, b = np.maximum([x, -x], 0) + rng.normal(size=(2, len(x)))
    ap, bp = np.maximum(a, 0), np.maximum(b, 0)

    def filtered(c):
        return np.where(ap - bp > c, ap, np.where(ap - bp < -c, -bp, ap - bp))

    def combined(k):
        return (1 - k) * (a - b) + k * np.sign(a - b) * (a + b)

    for family, best, step in (
        (filtered, pairwise.best_threshold(variance), 0.25),
        (combined, pairwise.best_weight(variance), 0.02),
    ):
        less, ours, more = (np.corrcoef(x, family(best + s * step))[0, 1] for s in (-1, 0, 1))
        assert ours > max(less, more)


def test_combining_weight_tends_to_a_half():
    assert pairwise.best_weight(make_link(snr_db=40).signal_variance) == pytest.approx(
        0.5, abs=1e-3
    )
