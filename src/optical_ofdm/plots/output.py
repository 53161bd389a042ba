"""Figures as files: the same bytes on every run in one environment."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from optical_ofdm import parsing
from optical_ofdm.errors import InputError
from optical_ofdm.plots.style import house_style

_PNG_DPI = 250
_UNDATED: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {},
    "svg": {"Date": None, "Creator": None},
}


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """`kind` is `pdf`, with TrueType fonts embedded, `png` or `svg`."""
    kind, buffer = parsing.choice("figure format", kind, _UNDATED), io.BytesIO()
    with house_style():
        figure.savefig(buffer, format=kind, dpi=_PNG_DPI, metadata=_UNDATED[kind])
    return _with_palette(buffer) if kind == "png" else buffer.getvalue()


def _with_palette(png: io.BytesIO) -> bytes:
    """256 colours take a third of the space, and line drawings need no more.

    Pillow's palettes average rare colours away, such as that of one small marker. Here each next
    entry is the picture's own colour that is worst served so far, weighted by its area.
    """
    pixels = np.asarray(Image.open(png).convert("RGBA")).view("<u4")[..., 0] & 0xFFFFFF
    codes, areas = np.unique(pixels, return_counts=True)
    colours = np.array([codes >> shift & 0xFF for shift in (0, 8, 16)], dtype=np.int32)
    errors, weights = np.full(len(codes), 1 << 20), np.sqrt(areas)
    entry_of, palette = np.zeros(1 << 24, dtype=np.uint8), []
    for entry in range(256):
        colour = colours[:, [np.argmax(errors * weights)]]
        distances = ((colours - colour) ** 2).sum(axis=0)
        entry_of[codes[distances < errors]] = entry
        errors = np.minimum(errors, distances)
        palette += colour.ravel().tolist()
    picture, small = Image.fromarray(entry_of[pixels]), io.BytesIO()
    picture.putpalette(palette)
    picture.save(small, "PNG", dpi=(_PNG_DPI, _PNG_DPI))
    return small.getvalue()


def save_figure(figure: Figure, path: str | Path) -> None:
    """Write a figure in the format that the file's suffix names."""
    path = Path(path)
    content = figure_bytes(figure, path.suffix.lstrip("."))
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write the figure {path}: {error.strerror}") from None
