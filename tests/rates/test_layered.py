"""Layered ACO-OFDM: both rates, their best shares and their limits."""

import math

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.special import entr

from optical_ofdm import rates
from optical_ofdm.errors import InputError
from optical_ofdm.rates.layered_density import group_density, sampled_rate
from optical_ofdm.rates.snr import signal_power

LIMITS = {limit.name: limit.value for limit in rates.asymptotic_limits()}
THREE = (4 / 7, 2 / 7, 1 / 7)


def bell(x, variance=1.0):
    return np.exp(-(x**2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)


def test_reference_values():
    assert rates.successive_rate([2 / 3, 1 / 3], 10) == pytest.approx(2.5522, abs=5e-5)
    value, error = rates.joint_rate([2 / 3, 1 / 3], 10, 30_000, seed=0)
    assert value == pytest.approx(2.786, abs=3 * math.hypot(error, 0.001))


@pytest.mark.parametrize("snr_db", [-5, 5, 20])
def test_one_layer_gives_back_proposition_1(snr_db):
    assert rates.successive_rate([1], snr_db) == pytest.approx(rates.conventional_rate(snr_db))
    value, error = sampled_rate([signal_power(snr_db)], 20_000, np.random.default_rng(1))
    assert value == pytest.approx(rates.improved_rate(snr_db), abs=4 * error)


@pytest.mark.parametrize("shares", [(0, 1), (0, 0, 1)])
def test_a_later_layer_alone_is_the_first_one_repeated(shares):
    repeats = 2 ** (len(shares) - 1)
    value, error = rates.joint_rate(shares, 0, 4000, seed=4)
    alone = rates.improved_rate(5 * math.log10(repeats)) / repeats
    assert value == pytest.approx(alone, abs=4 * error)


def test_two_layers_equal_the_entropy_on_a_four_dimensional_grid():
    """No sampling and no closed form: both layers and all four outputs are summed on grids."""
    shares, snr_db, step = (0.6, 0.4), 2, 0.7
    first, second = (share**2 * signal_power(snr_db) for share in shares)
    r = np.arange(-6, 22, step)
    x, lifts = (np.linspace(0, 6.5 * math.sqrt(power), 101) for power in (first, second))
    weights = simpson(np.eye(101), axis=1)
    lit = bell(r[:, None, None] - lifts[:, None] - x) @ (weights * x[1] * bell(x, first))
    pair = lit[:, None] * bell(r[:, None] - lifts)
    pair += pair.transpose(1, 0, 2)
    lifted = pair @ (weights * lifts[1] * bell(lifts, second))
    density = np.outer(lifted, pair[:, :, 0])
    entropy = step**4 * entr(density + density.T).sum() / math.log(2)
    expected = entropy / 4 - math.log2(2 * math.pi * math.e) / 2

    value, error = rates.joint_rate(shares, snr_db, 100_000, seed=2)
    assert error < 0.0006
    assert value == pytest.approx(expected, abs=4 * error)


def test_the_stated_error_matches_the_scatter_between_seeds():
    values, errors = np.transpose([rates.joint_rate((0.7, 0.3), 5, 500, s) for s in range(200)])
    assert values.std() / errors.mean() == pytest.approx(1, abs=4 / math.sqrt(2 * 200))


@pytest.mark.parametrize("snr_db", [-5, 5, 10, 20])
def test_more_nodes_do_not_move_the_density_of_three_layers(snr_db):
    rng = np.random.default_rng(3)
    powers = [share**2 * signal_power(snr_db) for share in THREE]
    received = rng.standard_normal((8, 200))
    for layer, power in enumerate(powers):
        x = math.sqrt(power) * rng.standard_normal((4 >> layer, 200))
        received += np.tile(np.maximum(np.vstack([x, -x]), 0), (2**layer, 1))
    change = np.log2(group_density(received, powers) / group_density(received, powers, 40)) / 8
    assert abs(change.mean()) < 5e-5


@pytest.mark.parametrize("shares", [(2 / 3, 1 / 3), THREE])
def test_the_high_snr_gain_meets_its_closed_form(shares):
    name = f"high_snr_gain_{len(shares)}_layers"
    value, error = rates.joint_rate(shares, 45, 2000, seed=6)
    gain = value - rates.successive_rate(shares, 45)
    assert gain == pytest.approx(LIMITS[name], abs=4 * error + 1e-4)
    extra_db = rates.successive_extra_db(len(shares), 45, value)
    assert extra_db == pytest.approx(LIMITS[f"{name}_db"], abs=1e-3)


def test_many_layers_meet_the_closed_form_of_the_gap_to_capacity():
    shares = 0.5 ** np.arange(1, 18)
    gap = rates.lower_bound_lmw(60) - rates.successive_rate(shares / shares.sum(), 60)
    assert gap == pytest.approx(LIMITS["layered_gap"], abs=1e-4)
    assert 10 * math.log10(2) * gap == pytest.approx(LIMITS["layered_gap_db"], abs=3e-4)


@pytest.mark.parametrize("snr_db", [-5, 2.5, 3.75, 6.25, 7.5, 20])
def test_no_shares_on_a_grid_beat_the_best_successive_ones(snr_db):
    grid = [(i / 40, j / 40, (40 - i - j) / 40) for i in range(41) for j in range(41 - i)]
    scanned = max(rates.successive_rate(shares, snr_db) for shares in grid)
    assert scanned <= rates.best_successive(3, snr_db).rate < scanned + 0.005


@pytest.mark.parametrize(
    ("layers", "snr_db", "parts"),
    [(2, 0, 10), (2, 8, 10)]
    + [pytest.param(3, snr, 7, marks=pytest.mark.slow) for snr in (0, 7.5, 12)],
)
def test_no_shares_on_a_grid_beat_the_best_joint_ones(layers, snr_db, parts):
    best = rates.best_joint(layers, snr_db, 8000, seed=7)
    for counts in np.ndindex((parts + 1,) * layers):
        if sum(counts) == parts:
            value, error = rates.joint_rate(np.array(counts) / parts, snr_db, 2000, seed=8)
            assert value <= best.rate + 4 * math.hypot(error, best.error)
    assert rates.best_successive(layers, snr_db).rate < best.rate < rates.upper_bound_hk(snr_db)


@pytest.mark.parametrize("shares", [[], [0.5, 0.4], [1.5, -0.5], [0.25] * 4])
def test_bad_shares_are_refused(shares):
    with pytest.raises(InputError):
        rates.joint_rate(shares, 0, 500, 0)
