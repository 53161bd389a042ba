import numpy as np
import pytest
from closed_forms import electrical_snr, gray_qam_ber, standard_error
from scipy.integrate import quad
from scipy.stats import norm

from optical_ofdm.montecarlo import Experiment, sweep_rows

NAMES = "conventional negative-clipping pairwise-ml noise-filtering iterative genie genie-clipped"
REFERENCE = {
    ("4qam", 1): [1.27e-2, 5.2e-3, 4.5e-3, 3.4e-3, 2.7e-3, 7.9e-4, 3.6e-4],
    ("16qam", 4): [1.74e-2, 7.3e-3, 4.4e-3, 3.8e-3, 3.2e-3, 1.82e-3, 1.35e-3],
}


def measure(receiver, constellation, snr_db, frames, **link):
    [row] = sweep_rows(Experiment(receiver, constellation, **link), snr_db, frames=frames)
    return row


@pytest.mark.parametrize(
    ("scheme", "size"), [("aco", 64), ("aco", 4), ("flip", 10), ("pam-dmt", 512)]
)
@pytest.mark.parametrize(("order", "snr_db"), [(4, 1), (16, -3), (16, 5), (64, 8), (1024, 13)])
@pytest.mark.parametrize(("receiver", "factor"), [("conventional", 1), ("genie", 2)])
def test_linear_receivers_meet_the_closed_form(scheme, size, order, snr_db, receiver, factor):
    row = measure(receiver, f"{order}qam", snr_db, 500_000 // size, scheme=scheme, size=size)
    expected = gray_qam_ber(order, factor * electrical_snr(snr_db))
    assert row["ber"] == pytest.approx(expected, abs=4 * standard_error(row))


def test_8psk_meets_the_integral_of_its_phase_density():
    root = np.sqrt(2 * electrical_snr(2))

    def density(angle):
        along, across = root * np.cos(angle), root * np.sin(angle)
        return norm.pdf(across) * (norm.pdf(along) + along * norm.cdf(along))

    sectors = [quad(density, (k - 0.5) * np.pi / 4, (k + 0.5) * np.pi / 4)[0] for k in range(8)]
    expected = np.dot(sectors, [0, 1, 2, 2, 2, 2, 2, 1]) / 3
    row = measure("conventional", "8psk", 2, 20_000)
    assert row["ber"] == pytest.approx(expected, abs=4 * standard_error(row))


@pytest.mark.parametrize("setting", REFERENCE)
@pytest.mark.parametrize("receiver", NAMES.split())
def test_reference_values(setting, receiver):
    expected = REFERENCE[setting][NAMES.split().index(receiver)]
    row = measure(receiver, *setting, frames=round(100 / expected))
    assert row["ber"] == pytest.approx(expected, abs=0.05 * expected + 2 * standard_error(row))


@pytest.mark.parametrize(
    ("code_rate", "receiver", "snr_db"),
    [
        ("9/10", "conventional", 3.82),
        ("9/10", "negative-clipping", 3.14),
        ("9/10", "pairwise-ml", 2.87),
        ("9/10", "noise-filtering", 2.78),
        ("1/2", "conventional", 0.50),
        ("1/2", "negative-clipping", -0.06),
        ("1/2", "pairwise-ml", -0.09),
        ("1/2", "noise-filtering", -0.22),
    ],
)
def test_half_the_frames_fail_near_the_reference_snr(code_rate, receiver, snr_db):
    experiment = Experiment(receiver, "16qam", code_rate)
    below, above = sweep_rows(experiment, [snr_db - 0.03, snr_db + 0.03], frames=30)
    assert below["fer"] > 0.5 > above["fer"]


@pytest.mark.parametrize(
    ("scheme", "size", "constellation"),
    [
        ("aco", 12, "8psk"),
        ("flip", 1000, "64qam"),
        ("pam-dmt", 64, "16qam"),
        ("aco", 65536, "4qam"),
    ],
)
def test_random_codewords_decode_through_any_link(scheme, size, constellation):
    link = {"scheme": scheme, "size": size, "frame": "short"}
    bad, good = sweep_rows(
        Experiment("pairwise-ml", constellation, "3/4", **link), [-5, 7], frames=3
    )
    assert (bad["frame_errors"], good["ldpc_bit_errors"]) == (3, 0)
