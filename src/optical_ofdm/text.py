"""A user's labels and titles, made safe for each kind of page: they stay text."""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Matplotlib ships both. The second stands in for glyphs that the first lacks.
FIGURE_FONTS = {"STIXGeneral": "STIXGeneral.ttf", "DejaVu Sans": "DejaVuSans.ttf"}

_FORMULA_STARTS = r"=+\-@\uff1d\uff0b\uff0d\uff20"
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_LATEX = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # a preceding \\ would take them as options
    **{chr(0x3B1 + index): f"$\\{name}$" for index, name in enumerate(_GREEK.split())},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': "''",
    "\u2018": "`",
    "\u2019": "'",
    "\u201c": "``",
    "\u201d": "''",
    "\u2013": r"\textendash{}",
    "\u2014": r"\textemdash{}",
    "\u2212": "$-$",
    "\u00d7": r"$\times$",
    "\u00b5": r"$\mu$",
    "\u03c1": r"$\rho$",
    "\u03c3": r"$\sigma$",
    "π": r"$\pi$",
    "τ": r"$\tau$",
    "φ": r"$\phi$",
    "ω": r"$\omega$",
    "Δ": r"$\Delta$",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
    "→": r"$\to$",
    "∞": r"$\infty$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "·": r"$\cdot$",
    "…": r"\dots{}",
    "†": r"\dag{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_LATEX_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc", strict=True)
)


def one_line(text: str) -> str:
    r"""Line breaks and other control characters become single spaces.

    >>> one_line(" a\n\tb\x00c ")
    'a b c'
    """
    composed = unicodedata.normalize("NFC", text)
    spaced = (" " if unicodedata.category(c) in ("Cc", "Cf", "Cs") else c for c in composed)
    return " ".join("".join(spaced).split())


def latex(text: str) -> str:
    r"""ASCII that pdfLaTeX sets with no package. A character it lacks is shown by its code.

    >>> print(latex("50% of Müller_1"))
    50\% of M\"{u}ller\_1
    """
    return re.sub("-(?=-)", "-{}", "".join(map(_latex_character, one_line(text))))


def _latex_character(character: str) -> str:
    if character in _LATEX or character.isascii():
        return _LATEX.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _LATEX_ACCENTS:
        return f"\\{_LATEX_ACCENTS[accent]}{{{letter}}}"
    return "{" + _code(character) + "}"


def markdown(text: str) -> str:
    r"""Safe in a paragraph, a heading or a table cell.

    >>> print(markdown("<b>|*x*"))
    \<b\>\|\*x\*
    """
    inline = re.sub(r"[\\`*_\[\]<>|#$~&]|:(?=//)|(?<=www)\.", r"\\\g<0>", one_line(text))
    return re.sub(r"^([0-9]+(?=[.)])|(?=[-+=]))(.)(?=[-= ]|$)", r"\1\\\2", inline)


def typst(text: str) -> str:
    r"""Safe in Typst markup, such as `[...]`. It is not the body of a string literal.

    >>> print(typst("#x $y$"))
    \#x \$y\$
    """
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", one_line(text))


def matplotlib_text(text: str) -> str:
    r"""A whole label for Matplotlib, not to be joined with mathematics.

    A character that the figure fonts lack is shown by its code.

    >>> print(matplotlib_text("$x$ \u4e2d"))
    \$x\$ [U+4E2D]
    """
    drawable = (c if c.isascii() or ord(c) in _glyphs() else _code(c) for c in one_line(text))
    label = "".join(drawable).replace("$", r"\$")
    # A legend leaves out a label that starts with an underscore.
    return " " + label if label.startswith("_") else label


@cache
def _glyphs() -> frozenset[int]:
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    folder = Path(get_data_path(), "fonts", "ttf")
    fonts = [FT2Font(str(folder / file)) for file in FIGURE_FONTS.values()]
    return frozenset(code for font in fonts for code in font.get_charmap())


def _code(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def csv_text(frame: "pd.DataFrame") -> str:
    """CSV in which no cell is a spreadsheet formula: such text gets a leading apostrophe.

    >>> import pandas as pd
    >>> print(csv_text(pd.DataFrame({"label": ["=1+1"], "snr_db": [-1.5]})), end="")
    label,snr_db
    '=1+1,-1.5
    """
    safe = frame.copy()
    for position, kind in enumerate(frame.dtypes):
        if kind.kind not in "biufc":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_csv_cell))
    safe.columns = [_csv_cell(name) for name in frame.columns]
    return str(safe.to_csv(index=False, lineterminator="\n"))


def _csv_cell(value: Any) -> Any:
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    # Some spreadsheets also start a cell after a semicolon, a tab or a line break.
    formula = rf'(?:^|(?<=[;\t\n]))(?=[ "]*[{_FORMULA_STARTS}])'
    return re.sub(formula, "'", re.sub("\r\n?", "\n", value))
