"""A channel's taps from a CSV file."""

import csv
import re
import unicodedata
from itertools import pairwise
from pathlib import Path

from optical_ofdm import limits, parsing
from optical_ofdm.config.text_file import read_text
from optical_ofdm.errors import InputError

Line = tuple[int, str]  # a line number and its text
Row = tuple[int, list[str]]  # a line number and its cells

# A cell that was meant as a number, valid or not, must never pass for a heading.
_NUMBER_LIKE = re.compile(
    r"""(?ix) [-+\u2212\u2013(='$]* ( [.,]?\d | (nan|inf|n/?a|null)$ | \#\S )
    | \D{1,8} \d* [.,] \d+ $"""
)
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|sep=.$)")
_INDEX_NAME = re.compile(r"(?i)n|k|i|index|delay|sample|lag")


def read_taps(path: str | Path) -> tuple[float, ...]:
    """The taps in one column or one row, with or without a title, a header and an index.

    Cells may be split by commas, semicolons, tabs, bars or spaces. A decimal comma is read where
    it cannot be a separator.
    """
    path = parsing.path(path)
    text = unicodedata.normalize("NFKC", read_text(path).content)
    try:
        lines = [line for line in enumerate(text.split("\n"), 1) if not _COMMENT.match(line[1])]
        cells = _tap_cells(*_table(lines), lines)
        if len(cells) > limits.MAX_TAPS:
            raise InputError(f"it holds {len(cells)} taps; the limit is {limits.MAX_TAPS}")
        return tuple(_tap(line, cell) for line, cell in cells)
    except (InputError, csv.Error) as error:
        raise InputError(f"taps file {path}: {error}") from None


def _is_filled(line: str) -> bool:
    return bool(line.strip(' \t,;|"'))


def _table(lines: list[Line]) -> tuple[list[str], list[Row]]:
    """The last line of names before the numbers, and the rows from there on."""
    lines = [(number, line) for number, line in lines if _is_filled(line)]
    delimiter = _delimiter([line for _, line in lines])
    rows = [(number, _cells(line, delimiter)) for number, line in lines]
    header: list[str] = []
    while rows and _is_heading(rows[0][1], rows[1:2]):
        header = rows.pop(0)[1]
    if not rows:
        raise InputError("it holds no numbers; give one tap a line")
    if delimiter == "," and len(header) < 2:
        _refuse_decimal_commas([line for line in lines if line[0] >= rows[0][0]])
    return header, rows


def _delimiter(lines: list[str]) -> str:
    """Judged on the last line, since a title may hold any punctuation."""
    unquoted = re.sub(r'"[^"]*"', "x", lines[-1] if lines else "").strip(" ")
    for delimiter in ";\t|":
        if delimiter in unquoted:
            return delimiter
    return " " if re.search(r"\d +[-+.\d]", unquoted) else ","


def _cells(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _is_heading(cells: list[str], following: list[Row]) -> bool:
    written_by_pandas = cells == ["", "0"] and bool(following) and following[0][1][0] == "0"
    return written_by_pandas or not any(map(_NUMBER_LIKE.match, cells))


def _refuse_decimal_commas(lines: list[Line]) -> None:
    if all(re.fullmatch(r"(?i)[-+\u2212]?\d+(,\d+(e[-+]?\d+)?)?", s.strip()) for _, s in lines):
        for number, line in lines:
            if "," in line:
                raise InputError(
                    f"line {number}, {parsing.shown(line)}, may be one number with a decimal "
                    "comma or two numbers; write decimal points"
                )


def _tap_cells(header: list[str], rows: list[Row], lines: list[Line]) -> list[tuple[int, str]]:
    width = max(len(cells) for _, cells in rows)
    if len(rows) > 2 and width > 100:
        raise InputError(f"it has {len(rows)} rows of up to {width} cells; give one row or column")
    padded = [[(line, cell) for cell in (cells + [""] * width)[:width]] for line, cells in rows]
    columns = [
        list(column)
        for column in zip(*padded, strict=True)
        if any(_NUMBER_LIKE.match(cell) for _, cell in column)
    ]
    across = [list(row) for row in zip(*columns, strict=True)]
    indexed_by_name = bool(header and _INDEX_NAME.fullmatch(header[0]))
    if len(columns) == 1:
        if _counts_up(columns[0]) and (indexed_by_name or len(rows) > 2):
            raise InputError("its only numbers count up like an index; the taps are missing")
        _refuse_skipped_lines(lines, first_tap=rows[0][0])
        return columns[0]
    if len(across) == 1 and not indexed_by_name:
        _refuse_gaps(padded[0], across[0])
        return across[0]
    for series in (columns, across):
        others = [cells for cells in series if not _counts_up(cells)]
        if len(others) == 1:
            return others[0]
    if len(columns) == 2 and _counts_up(columns[0]):
        return columns[1]
    raise InputError(
        f"it has {len(columns)} columns of numbers from line {rows[0][0]} on, so the taps are "
        "unclear; keep one column, alone or beside an index that counts 0, 1, 2, ..."
    )


def _refuse_gaps(row: list[tuple[int, str]], numbers: list[tuple[int, str]]) -> None:
    """A cell left out between two taps would shift all that follow it."""
    start = row.index(numbers[0])
    for index, (line, cell) in enumerate(row[start:]):
        if cell or index < len(numbers):
            _tap(line, cell)


def _refuse_skipped_lines(lines: list[Line], first_tap: int) -> None:
    """A spreadsheet saves an empty cell of a lone column as an empty line.

    Some programs space all lines out. Two lines alone show that only by the file's end.
    """
    filled = [index for index, (_, line) in enumerate(lines) if _is_filled(line)]
    marks = filled if len(filled) > 2 else [*filled, len(lines) - 1]
    spacing = max(1, min(after - before for before, after in pairwise(marks)))
    for before, after in pairwise(filled):
        if lines[before][0] >= first_tap and after - before > spacing:
            number = lines[before + 1][0]
            raise InputError(f"line {number} holds no tap; delete it, or write 0 there")


def _counts_up(cells: list[tuple[int, str]]) -> bool:
    try:
        values = [float(cell.replace(",", ".")) for _, cell in cells]
    except ValueError:
        return False
    return values[0] in (0, 1) and all(v == values[0] + i for i, v in enumerate(values))


def _tap(line: int, cell: str) -> float:
    # The separators are gone by now, so a lone comma is a decimal one.
    text = cell.replace(",", ".") if cell.count(",") == 1 and "." not in cell else cell
    return parsing.number(f"the tap on line {line}", text, -limits.MAX_TAP, limits.MAX_TAP)
