"""Users' receivers that return LLRs for whole blocks."""

import runpy
import shutil

import numpy as np
import pytest
from outside import ROOT
from stored import judge, simulate

from optical_ofdm import Experiment, ReceiverError, StopRule, make_detector
from optical_ofdm.cache.curves import StoredCurve
from optical_ofdm.cache.refresh import State
from optical_ofdm.montecarlo import sweep_rows
from optical_ofdm.montecarlo.curve import Curve
from optical_ofdm.receivers import find_receiver

IN_A_FILE = """
from optical_ofdm import make_detector

def mine(received, link):
    return make_detector("{name}", link).llrs(received)

assigned = lambda received, link: mine(received, link)
"""


def by_plane(received, link):
    return make_detector("conventional", link).llrs(received)


def in_order(received, link):
    return by_plane(received, link).transpose(1, 2, 0).reshape(len(received), -1)


def counts(receiver, snr_db, frames, **options):
    [row] = sweep_rows(Experiment(receiver, **options), snr_db, frames=frames)
    return row["frame_errors"], row["bit_errors"]


@pytest.mark.parametrize("receiver", [by_plane, in_order])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"scheme": "dco", "bias": 1, "peak_db": 6, "led_cutoff": 0.3},
        {"code_rate": "3/4", "frame": "short", "constellation": "8psk", "scheme": "flip"},
    ],
)
def test_llrs_are_used_as_they_are(receiver, options):
    expected = counts("conventional", 0, 4, **options)
    assert expected[1] > 0
    assert counts(receiver, 0, 4, **options) == pytest.approx(expected, rel=0.01)


def test_a_receiver_that_ignores_the_channel_is_not_told_to_turn_its_sign():
    def as_if_flat(received, link):
        return in_order(received, Experiment(constellation="4qam").link(link.snr_db))

    with pytest.raises(ReceiverError, match=r"worse than guessing.*link\.channel"):
        counts(as_if_flat, 10, 1, constellation="4qam", taps=[-0.2, 1])


def test_the_bits_of_a_block_are_in_the_order_of_its_llrs():
    link, rng = Experiment(constellation="64qam").link(30), np.random.default_rng(1)
    labels = link.random_labels(3, rng)
    llrs = in_order(link.send(link.modulate(labels), link.random_noise(3, rng)), link)
    np.testing.assert_array_equal(llrs < 0, link.bits(labels))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda llrs: llrs[:, 1:], r"returned shape \(256, 63\).*bits_per_block"),
        (lambda llrs: llrs.ravel(), "returned shape"),
        (lambda llrs: np.where(llrs > 3, np.nan, llrs), "NaN among its LLRs at 2 dB"),
        (lambda llrs: -llrs, r"reversed sign: 9\d% of its bits"),
        (lambda llrs: 1 / (1 + np.exp(llrs)), "like bits or probabilities"),
        (lambda llrs: llrs < 0, "bool values"),
    ],
)
@pytest.mark.parametrize("code_rate", [None, "1/2"])
def test_wrong_results_are_named(change, message, code_rate):
    with pytest.raises(ReceiverError, match=message):
        counts(lambda received, link: change(in_order(received, link)), 2, 1, code_rate=code_rate)


def test_certain_bits_and_poor_receivers_are_no_errors():
    certain = counts(lambda received, link: np.sign(in_order(received, link)) * np.inf, 2, 100)
    assert certain == counts("conventional", 2, 100)
    assert counts(in_order, -40, 100)[1] == pytest.approx(3200, abs=4 * 40)


def test_the_parameters_tell_the_kind(tmp_path):
    (file := tmp_path / "mine.py").write_text(IN_A_FILE.format(name="ep"))
    llrs = f"{file}:mine", f"{file}:assigned", lambda received, link, rounds=2: 0
    pairs = lambda a, b, link=None: 0, lambda *arguments: 0, lambda a, b, *rest: 0
    assert [find_receiver(each).kind for each in llrs + pairs] == ["llrs"] * 3 + ["pairs"] * 3


def test_a_stored_curve_notices_an_edit(tmp_path):
    (file := tmp_path / "mine.py").write_text(IN_A_FILE.format(name="conventional"))
    curve = Curve(Experiment(str(file)), StopRule(10, 100, 1), (3.0,))
    simulate(curve, tmp_path)
    assert simulate(curve, tmp_path)[1] == 0
    file.write_text(IN_A_FILE.format(name="pairwise-ml"))
    assert judge(StoredCurve(curve), tmp_path)[0] == State.REJECTED


@pytest.mark.slow
def test_the_example_network_learns_to_beat_the_conventional_receiver(tmp_path, monkeypatch):
    pytest.importorskip("torch")
    file = shutil.copy(ROOT / "examples/neural_receiver.py", tmp_path)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(file, run_name="__main__")
    assert (tmp_path / "neural.png").exists()
    ep, neural, plain = (counts(r, 4, 2000)[1] for r in ("ep", f"{file}:neural", "conventional"))
    assert ep < neural < plain / 3
    assert counts(f"{file}:neural", 2.4, 2, code_rate="3/4") == (0, 0)
