"""The iterative receivers on a dispersive channel."""

import tracemalloc

import numpy as np
import pytest
from scipy.linalg import circulant

from optical_ofdm.link import make_link
from optical_ofdm.montecarlo import Experiment, sweep_rows
from optical_ofdm.receivers import make_detector
from optical_ofdm.receivers.rebuilding import ROUNDS, iterative, iterative_mmse

BOTH = pytest.mark.parametrize("name", ["iterative", "iterative-mmse"])


def transmission(link, blocks):
    rng = np.random.default_rng(2)
    sent = link.modulate(link.random_labels(blocks, rng))
    return sent, link.send(sent, link.random_noise(blocks, rng))


def plain_receiver(received, link, mmse):
    """One block, by `lstsq` on the matrix from the symbols to all received samples."""
    size, taps = link.scheme.size, np.array(link.channel.taps)
    channel = circulant(np.bincount(np.arange(len(taps)) % size, taps, size))
    angles = 2 * np.pi * np.outer(np.arange(size), np.arange(1, size // 2, 2)) / size
    waves = np.stack([np.cos(angles), -np.sin(angles)], axis=2).reshape(size, -1)
    waves *= 2 * link.amplitude / np.sqrt(size)
    # Clipping halves the odd subcarriers, and puts all else on the even ones.
    odd = channel @ waves / 2
    symbols = np.linalg.lstsq(odd, received)[0]
    for _ in range(ROUNDS):
        positive = waves[: size // 2] @ link.decide(symbols[None])[0] > 1e-5 * link.amplitude
        matrix = channel @ (waves * np.concatenate([positive, ~positive])[:, None])
        # The symbols and the noise both have variance 1.
        prior = np.eye(size // 2) * mmse
        symbols = np.linalg.lstsq(np.vstack([matrix, prior]), np.pad(received, (0, size // 2)))[0]
        symbols *= 1 + mmse / ((odd**2).sum(axis=0) + taps @ taps * link.signal_variance / 2)
    return symbols


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("receiver", [iterative, iterative_mmse])
@pytest.mark.parametrize(
    ("constellation", "snr_db", "options", "blocks"),
    [
        ("16qam", 4, {"led_cutoff": 0.15}, 8),
        ("4qam", 5, {"led_cutoff": 0.03, "size": 12}, 8),
        ("8psk", -3, {"taps": [2, 2]}, 4),
        ("64qam", 8, {"taps": [0.2, 0.7, -0.3], "size": 260}, 1),
    ],
)
def test_they_equal_least_squares_on_the_explicit_matrices(
    constellation, snr_db, options, blocks, receiver, dtype
):
    link = make_link(constellation, snr_db, **options)
    received = transmission(link, blocks)[1].astype(dtype)
    pairs = link.scheme.front_end(link.channel.in_phase(received, link.scheme.size))
    ours = link.to_symbols(receiver(*pairs, link))
    plain = [plain_receiver(block, link, receiver is iterative_mmse) for block in received]
    np.testing.assert_allclose(ours, plain, atol=1e-3)


@pytest.mark.parametrize("receiver", [iterative, iterative_mmse])
def test_they_become_the_flat_receiver_as_the_channel_flattens(receiver):
    flat = make_link("16qam", 3)
    a, b = flat.scheme.front_end(transmission(flat, 100)[1])
    expected = iterative(a, b, flat)
    np.testing.assert_array_equal(receiver(a, b, flat), expected)
    links = [make_link("16qam", 3, taps=[1, echo]) for echo in (1e-2, 1e-4, 1e-6)]
    far, near, nearest = (abs(receiver(a, b, link) - expected).mean() for link in links)
    assert far > 10 * near > 100 * nearest
    assert nearest < 1e-4


@BOTH
def test_behind_an_led_they_beat_one_tap_and_know_their_noise(name):
    link = make_link("16qam", 7, led_cutoff=0.15)
    sent, received = transmission(link, 2_000)
    one_tap = make_detector("conventional", link).observe(received).symbols
    symbols, variance = make_detector(name, link).observe(received)
    assert 5 * np.sum(link.decide(symbols) != sent) < np.sum(link.decide(one_tap) != sent)
    noise = (symbols - sent) / np.sqrt(variance)
    assert np.mean(noise * sent) == pytest.approx(0, abs=0.02)
    np.testing.assert_allclose(np.mean(noise**2, axis=0), 1, atol=0.2)


@BOTH
def test_a_codeword_decodes_behind_an_led_where_one_tap_fails(name):
    def failures(receiver):
        experiment = Experiment(receiver, "16qam", "3/4", frame="short", led_cutoff=0.15)
        return sweep_rows(experiment, 4.2, frames=3)[0]["frame_errors"]

    assert (failures("conventional"), failures(name)) == (3, 0)


@pytest.mark.parametrize("receiver", [iterative, iterative_mmse])
@pytest.mark.parametrize("snr_db", [-40, 60])
@pytest.mark.parametrize(
    "options",
    [
        {"taps": [1, 0, 1], "size": 12},
        {"taps": [1, 0, 1], "size": 4},
        {"taps": [1, 0, -1], "size": 4},
        {"taps": [1, 1, 1, 1, 1, 1], "size": 12},
        {"taps": [1e3, 1e3]},
        {"taps": [1e-3]},
        {"led_cutoff": 0.001},
    ],
)
def test_estimates_stay_finite_at_nulls_and_at_the_limits(options, snr_db, receiver):
    link = make_link("16qam", snr_db, **options)
    assert np.isfinite(receiver(*link.scheme.front_end(transmission(link, 20)[1]), link)).all()


def test_the_largest_block_needs_no_matrix():
    link = make_link("16qam", 12, led_cutoff=0.15, size=65_536)
    sent, received = transmission(link, 1)
    tracemalloc.start()
    pairs = link.scheme.front_end(link.channel.in_phase(received, link.scheme.size))
    estimate = iterative(*pairs, link)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 * received.nbytes
    np.testing.assert_array_equal(link.decide(link.to_symbols(estimate)), sent)
