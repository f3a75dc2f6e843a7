"""Delimited text and workbooks as rows of cells, a chunk at a time, each with its line number."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from . import limits, names, unpack, xml_guard
from .limits import ReadError

CHUNK = 250  # Few enough rows at a time that they never wake the garbage collector.
_LOOK = 200
_COMMENT = re.compile(r"\s*[#%]")


class Rows(NamedTuple):
    """Chunks of (line numbers, rows), and what parts the cells: nothing, in a workbook."""

    chunks: Iterator[tuple[np.ndarray, list[list[str]]]]
    delimiter: str


def from_text(data: bytes, delimiter: str | None, notes: list[str]) -> Rows:
    """Split UTF-8 text into rows."""
    if hint := re.match(rb'"?sep=(.)"?[^\w\n]*(?=\n)', data):  # Excel's way to name the delimiter.
        delimiter, data = delimiter or hint[1].decode(), data[hint.end() :]
    if re.search(rb" \{('.*)?\}$", data[:4096], re.MULTILINE):
        data = _from_networkx(data, notes)
    lines = (line for line in _lines(data) if line.strip())
    head = [line[:100_000] for line in islice(lines, _LOOK)]
    delimiter = {None: _delimiter(head), "\\t": "\t"}.get(delimiter, delimiter)
    if not delimiter or len(delimiter) != 1:
        raise ReadError(f"delimiter must be one character, not {delimiter!r}.")
    if delimiter == " ":
        data = data.replace(b"\t", b" ")
        if re.search(rb":\d\d [AaPp][Mm]\b", data[:4096]):
            data = re.sub(rb"(:\d\d) ([AaPp][Mm])\b", rb"\1\2", data)
    return Rows(_split(data, delimiter, notes), delimiter)


def _from_networkx(data: bytes, notes: list[str]) -> bytes:
    """Rewrite networkx's rows, such as ``(0, 1) b {'weight': 2}``, as plain cells."""

    def weight(attributes: re.Match[bytes]) -> bytes:
        found = re.search(rb"'weight': (?:np\.\w+\()?([^,)}]+)", attributes[0])
        return b" " + (found[1] if found else b"1")

    if re.search(rb"[{ ]'(?!weight')[^'\n]*': ", data):
        notes.append("Of the edges' attributes, only 'weight' was read.")
    return re.sub(rb"\([^()\n]*\)", rb'"\g<0>"', re.sub(rb" \{.*\}$", weight, data, flags=re.M))


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")


def _delimiter(head: list[str]) -> str:
    plain = [line for line in head if not _COMMENT.match(line)] or head
    unquoted = [re.sub(r'"[^"]*"', "q", line.strip(" \n")) for line in plain]
    for mark in "\t;,|":
        if any(names.is_header(line.split(mark)) for line in plain[:30]):
            return mark
    late = unquoted[len(unquoted) // 2 :]  # Past any title.
    if all(re.fullmatch(r"[^\s,;]+ +[^\s,;]+ +\d+(,\d+)?", line) for line in late):
        return " "
    for lines in (late, unquoted):
        for mark in "\t;,|":
            if 2 * sum(mark in line.strip() for line in lines) > len(lines):
                return mark
    return " "


def _split(
    data: bytes, delimiter: str, notes: list[str]
) -> Iterator[tuple[np.ndarray, list[list[str]]]]:
    lines = _lines(data)
    if b'"' in data:  # A quotation mark in a comment must not open a cell.
        lines = (line.replace('"', "") if re.match("[#%] ", line) else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    while True:
        before = reader.line_num
        try:
            rows = list(islice(reader, CHUNK))
        except csv.Error as error:
            raise ReadError(
                f"line {reader.line_num} cannot be split into cells ({error}). "
                "Look for an unclosed quotation mark there or above."
            ) from None
        if not rows:
            return
        numbers = np.arange(before + 1, before + 1 + len(rows))
        if reader.line_num - before > len(rows):  # Some quoted cells hold line breaks.
            numbers[1:] += np.cumsum(
                [sum(cell.count("\n") for cell in row) for row in rows[:-1]], dtype=int
            )
            if not any("spans" in note for note in notes):
                line = numbers[["\n" in "".join(row) for row in rows].index(True)]
                notes.append(
                    f"A quoted cell on line {line} spans lines; check its quotation marks."
                )
        if rows[-1] and "\n" in rows[-1][-1] and data.endswith(rows[-1][-1].encode()):
            raise ReadError(f"line {numbers[-1]} opens a quotation that never ends. Close it.")
        yield numbers, rows


def from_workbook(data: bytes, sheet: str | None) -> Rows:
    """Read the one sheet of an xlsx workbook that holds a table, or the one named."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        if size > unpack.allowed(len(data)):
            raise unpack.too_large(unpack.allowed(len(data)))
        limits.check_memory(4 * size)
        for name in archive.namelist():
            if not name.startswith("xl/media/") and b"<" in (part := archive.read(name))[:4]:
                xml_guard.check(part)
    with warnings.catch_warnings():  # They are about styles and other features that we do not read.
        warnings.simplefilter("ignore")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for page in book.worksheets:
        page.reset_dimensions()  # Some programs record them wrongly.
    tables = [page.title for page in book.worksheets if any(map(_is_wide, page.values))]
    if sheet is None and len(tables) == 1:
        (sheet,) = tables
    if sheet not in tables:
        raise ReadError(f"The sheets that hold a table are {tables}. Choose one with sheet=.")
    return Rows(_cells(book[sheet]), "")


def _is_wide(row: tuple[Any, ...]) -> bool:
    return len(row) - row.count(None) > 1


def _cells(sheet: Any) -> Iterator[tuple[np.ndarray, list[list[str]]]]:
    rows, line = ([_text(cell) for cell in row] for row in sheet.iter_rows()), 1
    while chunk := list(islice(rows, CHUNK)):
        yield np.arange(line, line + len(chunk)), chunk
        line += len(chunk)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        padded = re.fullmatch("0+", cell.number_format or "")  # The sheet shows 7 as 007.
        return str(int(value)).zfill(len(padded[0]) if padded else 0)
    return "" if value is None else str(value)
