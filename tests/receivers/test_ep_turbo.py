"""`ep` and `turbo-ep` with a code."""

import numpy as np
import pytest

from optical_ofdm.dvbs2 import Code
from optical_ofdm.link import make_link
from optical_ofdm.montecarlo.coded import CodedFrames
from optical_ofdm.montecarlo.tally import Tally, total
from optical_ofdm.receivers import make_detector


def chain(receiver, link, rate, frame="normal", iterations=50, **decoder):
    code, detector = Code(rate, frame), make_detector(receiver, link)
    return CodedFrames(detector, "ep-tests", code, code.ldpc_decoder(**decoder), iterations)


def errors(frames, count):
    return total(frames.tally(index) for index in range(count))


@pytest.mark.parametrize(
    ("receiver", "rate", "half_fail_db"),
    [
        ("ep", "9/10", 2.57),
        ("ep", "1/2", -0.34),
        ("turbo-ep", "9/10", 2.45),
        ("turbo-ep", "1/2", -0.56),
    ],
)
def test_the_waterfall_meets_the_reference(receiver, rate, half_fail_db):
    above = chain(receiver, make_link("16qam", half_fail_db + 0.05), rate)
    below = chain(receiver, make_link("16qam", half_fail_db - 0.15), rate)
    assert errors(above, 12).frame_errors <= 3
    assert errors(below, 4).frame_errors == 4


@pytest.mark.parametrize(
    ("link", "rate"),
    [
        (make_link("4qam", -1.3, scheme="flip"), "4/5"),
        (make_link("16qam", -0.5, scheme="pam-dmt"), "1/2"),
        (make_link("8psk", 0.2), "3/4"),
        (make_link("16qam", 6.85, led_cutoff=0.05), "3/4"),
    ],
)
def test_feedback_decodes_what_ep_cannot(link, rate):
    assert errors(chain("turbo-ep", link, rate), 3) == Tally()
    assert errors(chain("ep", link, rate), 3).frame_errors == 3


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("allowance", [1, 2, 3, 4, 50])
def test_a_hopeless_frame_takes_exactly_the_allowance(schedule, allowance):
    frames = chain("turbo-ep", make_link("16qam", -3), "1/2", "short", allowance, schedule=schedule)
    frames.tally(0)
    assert frames.decoder.iterations == allowance


def test_it_stops_once_all_checks_hold():
    frames = chain("turbo-ep", make_link("16qam", 3), "1/2", "short")
    assert frames.tally(0) == Tally()
    assert 0 < frames.decoder.iterations < 10


def test_before_any_feedback_it_is_ep():
    link = make_link("16qam", 2, led_cutoff=0.15)
    turbo, plain = (chain(name, link, "1/2", "short", 2) for name in ("turbo-ep", "ep"))
    assert turbo.tally(0) == plain.tally(0)
    np.testing.assert_allclose(turbo.decoder.extrinsic(), plain.decoder.extrinsic(), atol=1e-3)


@pytest.mark.parametrize("options", [{}, {"led_cutoff": 0.05}, {"taps": [1, 0, 1, 0, 1]}])
@pytest.mark.parametrize("constellation", ["4qam", "8psk", "256qam"])
def test_both_ends_of_the_snr_range(constellation, options):
    dark, bright = (
        chain("turbo-ep", make_link(constellation, snr_db, **options), "1/2", "short", 7)
        for snr_db in (-40, 60)
    )
    assert dark.tally(0).bit_errors == pytest.approx(dark.code.k_bch / 2, rel=0.1)
    assert np.isfinite(dark.decoder.extrinsic()).all()
    assert bright.tally(0) == Tally()


@pytest.mark.slow
def test_sionna_carries_the_same_messages_through_the_feedback():
    pytest.importorskip("sionna")
    link = make_link("16qam", -1)
    ours, theirs = (
        chain("turbo-ep", link, "1/2", "short", 7, decoder=name) for name in ("compiled", "sionna")
    )
    assert ours.tally(0).bit_errors == pytest.approx(theirs.tally(0).bit_errors, abs=1)
    # Sionna's float32 tanh loses precision as a message grows.
    expected = theirs.decoder.extrinsic()
    assert (abs(ours.decoder.extrinsic() - expected) < 0.02 + 1e-6 * np.exp(abs(expected))).all()


@pytest.mark.slow
@pytest.mark.parametrize("receiver", ["ep", "turbo-ep"])
@pytest.mark.parametrize(
    ("link", "rate"),
    [
        (make_link("16qam", 2.8), "9/10"),
        (make_link("16qam", 4), "9/10"),
        (make_link("4qam", -0.8), "4/5"),
        (make_link("16qam", 7.8, led_cutoff=0.05), "3/4"),
        (make_link("16qam", 12, led_cutoff=0.05), "3/4"),
    ],
)
def test_no_floor_hides_behind_bch(receiver, link, rate):
    frames = chain(receiver, link, rate)
    assert errors(frames, 200).ldpc_bit_errors < 1e-6 * 200 * frames.code.k_bch
