"""A small text file, in whatever encoding an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from optical_ofdm import limits
from optical_ofdm.errors import InputError

# UTF-32 goes first, since its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Text(NamedTuple):
    content: str
    guessed: bool  # It was not Unicode, and was read as Windows-1252.


def read_text(path: Path) -> Text:
    """The file's text, with plain spaces and line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if len(data) > limits.MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {limits.MAX_FILE_BYTES} bytes")
    marked = _marked_encoding(data)
    try:
        text, guessed = data.decode(marked or "utf-8"), False
    except UnicodeDecodeError:
        if marked:
            raise InputError(f"{path} starts as {marked} but is cut short or damaged") from None
        # Byte by byte, since a file edited in two programs may hold both encodings.
        text = re.sub("[\udc80-\udcff]", _from_code_page, data.decode(errors="surrogateescape"))
        guessed = True
    text = re.sub(r"\r{1,2}\n|\r", "\n", text.rstrip("\x1a\0"))
    text = re.sub("[\u00a0\u2007\u2009\u202f]", " ", re.sub("[\ufeff\u200b]", "", text))
    text = re.sub(r"(?m)^```\w*$", "", text)  # pasted with its Markdown fence
    if re.search(r"[\x00-\x08\x0e-\x1f]", text):
        raise InputError(f"{path} is not a text file; save it as plain text, YAML or CSV")
    return Text(text, guessed)


def _from_code_page(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in the zero bytes of its ASCII characters.
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if data[offset::2].count(0) > len(data) / 4:
            return encoding
    return None
