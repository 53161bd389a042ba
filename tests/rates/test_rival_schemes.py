"""DCO-OFDM, on-off keying and any number of layers, against references and second methods."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.optimize import brentq, minimize
from scipy.special import entr, softmax
from scipy.stats import norm

from optical_ofdm import rates
from optical_ofdm.errors import InputError

NOISE_BITS = math.log2(2 * math.pi * math.e) / 2
RECEIVERS = ("conventional", "best")


def deviation(snr_db, bias):
    """The scale that gives the clipped signal its mean, by quadrature."""
    return 10 ** (snr_db / 10) / quad(lambda x: (x + bias) * norm.pdf(x), -bias, 12)[0]


def output_information(levels, masses):
    """`h(Y) - h(W)` for a discrete input, on a plain grid."""
    y = np.arange(-9, max(levels) + 9, 0.1)
    return 0.1 * entr(norm.pdf(y[:, None] - levels) @ masses).sum() / math.log(2) - NOISE_BITS


@pytest.mark.parametrize(
    ("snr_db", "conventional", "best", "ook"),
    [
        (-10, (0.0314, -1.72), (0.1331, -1.75), 0.0072),
        (0, (0.5000, 0.00), (0.8265, -0.56), 0.4859),
        (10, (2.2757, 1.72), (2.8835, 0.61), 1.0000),
        (20, (4.9151, 3.06), (5.7534, 1.27), 1.0000),
    ],
)
def test_reference_values(snr_db, conventional, best, ook):
    for receiver, (rate, bias) in zip(RECEIVERS, (conventional, best), strict=True):
        assert rates.dco_rate(snr_db, receiver) == pytest.approx(rate, abs=6e-5)
        assert rates.best_dco_bias(snr_db, receiver) == pytest.approx(bias, abs=6e-3)
    assert rates.ook_rate(snr_db) == pytest.approx(ook, abs=5e-5)


@pytest.mark.parametrize(
    ("aco", "crossing"), [(rates.conventional_rate, 6.19), (rates.improved_rate, 10.59)]
)
def test_conventional_dco_overtakes_aco_at_the_reference_snrs(aco, crossing):
    found = brentq(lambda snr: rates.dco_rate(snr) - aco(snr), 2, 20)
    assert found == pytest.approx(crossing, abs=5e-3)


@pytest.mark.parametrize("snr_db", [-40, -10, 0, 10, 60])
def test_zero_bias_gives_the_closed_form_and_the_clipped_gaussian_rate(snr_db):
    square = 10 ** (snr_db / 5)
    snr = math.pi / 2 * square / (1 + (math.pi / 2 - 1) * square)
    assert rates.dco_rate(snr_db, bias=0) == pytest.approx(math.log1p(snr) / math.log(4))
    assert rates.dco_rate(snr_db, "best", 0) == pytest.approx(rates.clipped_gaussian_rate(snr_db))


@pytest.mark.parametrize("receiver", RECEIVERS)
@pytest.mark.parametrize(("snr_db", "bias"), [(-10, 10), (10, 10), (60, 12), (30, 100)])
def test_a_bias_that_never_clips_gives_shannons_formula(receiver, snr_db, bias):
    expected = math.log2(1 + 10 ** (snr_db / 5) / bias**2) / 2
    assert rates.dco_rate(snr_db, receiver, bias) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("snr_db", "bias"), [(-20, -2.5), (-5, -1), (0, 3), (5, 0.4), (12, 1.5)])
def test_the_best_receivers_rate_is_the_entropy_on_a_grid(snr_db, bias):
    x = np.linspace(-bias, 8, 801)
    masses = np.append(norm.cdf(-bias), simpson(np.eye(801), x=x) * norm.pdf(x))
    levels = np.append(0, deviation(snr_db, bias) * (x + bias))
    expected = output_information(levels, masses)
    assert rates.dco_rate(snr_db, "best", bias) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("snr_db", "bias"), [(-3, -1), (5, 0.5), (10, 2)])
def test_the_conventional_rate_is_that_of_the_subcarriers_of_a_clipped_block(snr_db, bias):
    rng, size = np.random.default_rng(1), 2**18
    x = rng.standard_normal(size)
    received = deviation(snr_db, bias) * np.maximum(x + bias, 0) + rng.standard_normal(size)
    sent, got = np.fft.rfft(x)[1:-1], np.fft.rfft(received)[1:-1]
    coherence = abs(np.vdot(sent, got)) ** 2 / (np.vdot(sent, sent) * np.vdot(got, got)).real
    measured = -math.log2(1 - coherence) / 2
    assert rates.dco_rate(snr_db, bias=bias) == pytest.approx(measured, abs=8 / math.sqrt(size))


def test_nothing_beats_the_best_bias_the_best_receiver_or_capacity():
    rng = np.random.default_rng(2)
    for snr_db in (-40, 60, *rng.uniform(-40, 60, 10)):
        peaks = [rates.dco_rate(snr_db, receiver) for receiver in RECEIVERS]
        assert peaks[1] < rates.upper_bound_hk(snr_db)
        for bias in (-8, 100, *rng.uniform(-8, 10, 20)):
            conventional, best = (rates.dco_rate(snr_db, each, bias) for each in RECEIVERS)
            assert 0 <= conventional <= min(peaks[0], best + 1e-13)
            assert best <= peaks[1]


@pytest.mark.parametrize("receiver", RECEIVERS)
@pytest.mark.parametrize("snr_db", [-40, -10, -1])
def test_past_a_negative_best_bias_the_rate_only_falls(receiver, snr_db):
    assert np.all(np.diff([rates.dco_rate(snr_db, receiver, b) for b in np.arange(0, 9, 0.2)]) < 0)


@pytest.mark.parametrize(("snr_db", "duty"), [(-20, 0.002), (-5, 0.1), (0, 0.5), (5, 0.8)])
def test_on_off_keying_has_the_entropy_on_a_grid(snr_db, duty):
    expected = output_information(np.array([0, 10 ** (snr_db / 10) / duty]), [1 - duty, duty])
    assert rates.ook_rate(snr_db, duty) == pytest.approx(expected, rel=1e-7)


def test_hard_decisions_keep_two_over_pi_at_low_snr_and_all_at_high():
    assert rates.ook_rate(-30) == pytest.approx(1e-6 / math.log(4), rel=1e-5)
    assert rates.ook_hard_rate(-30) / rates.ook_rate(-30) == pytest.approx(2 / math.pi, rel=1e-5)
    assert [rates.ook_hard_rate(60), rates.ook_rate(60)] == pytest.approx([1, 1])
    # A binary symmetric channel carries half a bit at a crossover of 0.110028.
    assert rates.ook_hard_rate(10 * math.log10(norm.isf(0.110028))) == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize("snr_db", [-40, -10, 0, 5])
def test_no_duty_cycle_beats_the_best(snr_db):
    best = rates.ook_rate(snr_db, rates.best_ook_duty(snr_db))
    scanned = max(rates.ook_rate(snr_db, duty) for duty in np.geomspace(1e-6, 0.99, 300))
    assert scanned <= best < min(1.002 * scanned, rates.upper_bound_hk(snr_db))


@pytest.mark.parametrize("snr_db", [-40, 0, 3.25, 3.5, 5, 6.5, 7.5])
def test_where_three_layers_are_enough_more_give_the_same(snr_db):
    expected = rates.best_successive(3, snr_db).rate
    assert rates.best_many_layers(snr_db).rate == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("snr_db", [10, 14])
def test_a_general_search_finds_the_same_many_layers(snr_db):
    def loss(logs):
        return -rates.successive_rate(softmax(logs), snr_db)

    found = min(minimize(loss, -0.7 * np.arange(layers)).fun for layers in range(3, 9))
    assert rates.best_many_layers(snr_db).rate == pytest.approx(-found, abs=1e-5)


def test_many_layers_meet_their_asymptote():
    expected = math.log2(math.pi * 1e12 / 8) / 2
    assert rates.best_many_layers(60).rate == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (rates.dco_rate, (0, "ep"), "conventional, best"),
        (rates.dco_rate, (0, "best", -9), "bias"),
        (rates.dco_rate, (0, "best", math.nan), "finite"),
        (rates.best_dco_bias, (61,), "SNR"),
        (rates.ook_rate, (0, 0), "duty"),
        (rates.ook_rate, (0, 1), "duty"),
    ],
)
def test_bad_arguments_are_refused(function, arguments, cause):
    with pytest.raises(InputError, match=cause):
        function(*arguments)
