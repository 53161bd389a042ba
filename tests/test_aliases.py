"""Programs written against the release keep working."""

from dataclasses import replace

import numpy as np
import pytest
from outside import ROOT

import optical_ofdm.link
from optical_ofdm import make_link
from optical_ofdm.receivers import Receiver, find_receiver


def test_released_modules_import():
    from optical_ofdm.dvbs2.catalog import code_definition
    from optical_ofdm.pipeline.parquet import read_record

    assert code_definition("9/10")["k_bch"] == 58192
    assert read_record(ROOT / "results/coded.parquet")["seed"] == 1


def test_released_names_of_the_link():
    from optical_ofdm.link import soft_letters

    link = make_link("16qam")
    assert (link.letters_per_block, link.constellation.letter_bits) == (32, 2)
    assert soft_letters(np.zeros((1, 2)), 1.0, link.constellation)[0] == pytest.approx(0)
    assert not hasattr(optical_ofdm.link, "no_such_name")


def test_a_receivers_source_is_also_its_standing():
    assert find_receiver("cth-1").standing == "stand-in"
    receiver = Receiver("mine", "Mine", max, standing="addition")
    assert replace(receiver, label="Other").source == "addition"
    assert replace(receiver, standing="own").source == "own"
