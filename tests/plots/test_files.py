import io
import re

import matplotlib
import numpy as np
import pytest
from PIL import Image

from optical_ofdm.errors import InputError
from optical_ofdm.plots import figure_bytes, plot_ber, save_figure

ROWS = [{"receiver": "ep", "snr_db": 4, "ber": 2e-3, "ber_low": 1e-3, "ber_high": 3e-3}]


@pytest.fixture(scope="module")
def files():
    figure = plot_ber(ROWS)
    return {kind: figure_bytes(figure, kind) for kind in ("pdf", "png")}


def test_same_bytes_whatever_the_date_the_order_and_the_users_settings(files, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    theirs = {"font.size": 20, "pdf.fonttype": 3, "savefig.bbox": "tight", "text.usetex": True}
    with matplotlib.rc_context(theirs):
        before = _settings()
        figure = plot_ber(ROWS)
        assert {kind: figure_bytes(figure, kind) for kind in ("png", "pdf")} == files
        assert _settings() == before


def _settings():
    return {key: matplotlib.rcParams[key] for key in matplotlib.rcParams if key != "backend"}


def test_pdf_embeds_only_matplotlibs_fonts_and_no_type_3(files):
    assert b"/Type3" not in files["pdf"]
    assert b"/FontFile2" in files["pdf"]
    fonts = re.findall(rb"/BaseFont /[A-Z]{6}\+([A-Za-z]+)", files["pdf"])
    assert fonts
    assert set(fonts) <= {b"STIXGeneral", b"DejaVuSans"}


def test_a_ligature_does_not_embed_the_font_again():
    pdf = figure_bytes(plot_ber(ROWS, title="Noise filtering"), "pdf")
    assert pdf.count(b"/FontFile2") == 1


def test_a_save_draws_the_figure_once():
    figure, drawings = plot_ber(ROWS), []
    figure.canvas.mpl_connect("draw_event", drawings.append)
    figure_bytes(figure, "png")
    assert len(drawings) == 1


def test_png_is_small_and_keeps_its_colours(files):
    pixels = np.asarray(Image.open(io.BytesIO(files["png"])).convert("RGB"), dtype=int)
    assert tuple(pixels[0, 0]) == (255, 255, 255)
    assert np.abs(pixels - (0xD5, 0x5E, 0x00)).max(axis=2).min() == 0
    assert len(files["png"]) < 60_000


def test_save_goes_by_the_suffix_and_names_what_is_wrong(files, tmp_path):
    figure = plot_ber(ROWS)
    save_figure(figure, tmp_path / "a b.PDF")
    assert (tmp_path / "a b.PDF").read_bytes() == files["pdf"]
    with pytest.raises(InputError, match=r"'docx'.*pdf, png, svg"):
        save_figure(figure, tmp_path / "a.docx")
    with pytest.raises(InputError, match=r"cannot write .*absent"):
        save_figure(figure, tmp_path / "absent" / "a.pdf")
