"""Tables with a row for each edge, or for each meeting."""

from collections.abc import Callable, Sequence

import numpy as np

from . import columns, names, values
from .columns import Column
from .limits import ReadError
from .pairs import Pairs
from .table import Table

_Values = Callable[[list[tuple[str, ...]], np.ndarray], np.ndarray]


def _read(table: Table, ends: tuple[int, int], read_values: _Values) -> Pairs:
    labels, found = values.Texts("a node's label"), []
    for lines, cells in table.chunks(table.width):
        both: list[str] = [""] * (2 * len(lines))
        both[::2], both[1::2] = cells[ends[0]], cells[ends[1]]
        labels.add(both, lines.repeat(2))
        found.append(read_values(cells, lines))
    texts, codes = labels.numbered()
    return Pairs(tuple(texts), codes.reshape(-1, 2), np.concatenate(found))


def konect_kind(table: Table) -> str | None:
    """Return the kind of network that a KONECT header declares."""
    words = " ".join(table.comments[0]).split() if table.comments else []
    return words[1] if words[:1] == ["%"] and words[1:2] in (["sym"], ["asym"], ["bip"]) else None


def _two_sided(pairs: Pairs, notes: list[str]) -> Pairs:
    notes.append("The two columns number different nodes, which were named 'left 1', 'right 1'...")
    n = len(pairs.labels)
    used, ends = np.unique(pairs.ends + np.array([0, n]), return_inverse=True)
    labels = tuple(f"{'left' if code < n else 'right'} {pairs.labels[code % n]}" for code in used)
    return Pairs(labels, ends.reshape(-1, 2), pairs.values)


def edges(
    table: Table, source: Column, target: Column, weight: Column, decimal: str | None
) -> Pairs:
    """Read an edge list."""
    unnamed = not table.header and source is None and weight is None
    if unnamed and table.width > 2 and konect_kind(table):
        weight = 3
    elif unnamed and _pairs_up(table, (1, 2), rather_than=(0, 1)):
        raise ReadError(
            "Its rows look like meetings, 't i j'. Read it with read_meetings, or pass weight=3 "
            "if it is an edge list."
        )
    given = [columns.named("weight", weight, columns.titles(table))] if weight else []
    ends = columns.ends(table, source, target, given)
    column = columns.weights(table, weight, ends)
    numbers = values.Numbers("weight", table.delimiter, decimal)

    def read_weights(cells: list[tuple[str, ...]], lines: np.ndarray) -> np.ndarray:
        return np.ones(len(lines)) if column is None else numbers(cells[column], lines)

    pairs = _read(table, ends, read_weights)
    if stems := {label[:-2] for label in map(str, pairs.labels) if label.endswith(".0")}:
        for stem in sorted(stems.intersection(map(str, pairs.labels)))[:1]:
            table.notes.append(f"Labels stay as typed, so '{stem}' and '{stem}.0' are two nodes.")
    return _two_sided(pairs, table.notes) if konect_kind(table) == "bip" else pairs


def _pairs_up(table: Table, pair: tuple[int, int], rather_than: tuple[int, int]) -> bool:
    """Tell whether there is good evidence that the ends are in unusual columns of numbers."""
    varied = all(
        len(set(table.column(k))) > 10 and table.mostly(k, values.is_number) for k in range(3)
    )
    return varied and columns.overlap(table, *pair) > 0.25 + 2 * columns.overlap(
        table, *rather_than
    )


def meetings(
    table: Table,
    source: Column,
    target: Column,
    time: Column,
    decimal: str | None,
    dayfirst: bool | None,
) -> Pairs:
    """Read a list of meetings."""
    if table.width < 3:
        raise ReadError(f"line {table.lines[0]} should hold a time and two nodes, as in 't i j'.")
    if time is None and table.width == 4 and konect_kind(table):
        time = 4
    if not table.header and time is None and _pairs_up(table, (0, 1), rather_than=(1, 2)):
        raise ReadError("The times may be in column 1, or in a later one. Choose with time=.")
    when = columns.times(table, time)
    ends = columns.ends(table, source, target, when)
    compact = "date" in names.bare(columns.titles(table)[when[0]]) and table.mostly(
        when[0], values.COMPACT_DATE.fullmatch
    )
    if not (compact or table.mostly(when[0], values.is_date)):
        numbers = values.Numbers("time", table.delimiter, decimal)
        return _read(table, ends, lambda cells, lines: numbers(cells[when[0]], lines))
    stamps = values.Texts("its time")

    def read_stamps(cells: Sequence[Sequence[str]], lines: np.ndarray) -> np.ndarray:
        texts = cells[when[0]]
        if len(when) == 2:  # A workbook gives a bare date a time of midnight.
            days = (day.strip().removesuffix(" 00:00:00") for day in texts)
            texts = [
                f"{day} {t.strip() or '?'}" for day, t in zip(days, cells[when[1]], strict=True)
            ]
        stamps.add(texts, lines)
        return lines

    pairs = _read(table, ends, read_stamps)
    distinct, codes = stamps.numbered()  # Each distinct date is parsed once.
    first_lines = pairs.values[np.unique(codes, return_index=True)[1]]
    seconds = values.seconds(distinct, first_lines, dayfirst, table.notes)
    return pairs._replace(values=seconds[codes])
