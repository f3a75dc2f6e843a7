"""Adjacency matrices: as a table, with or without labels, and in the Matrix Market format."""

import io

import numpy as np
from scipy import io as scipy_io
from scipy import sparse

from . import limits, names
from .limits import ReadError
from .pairs import Pairs
from .table import Table
from .values import Numbers, is_number


def numbered(n: int) -> tuple[str, ...]:
    """Return the labels of nodes that a file only counts: "1", "2", and so on."""
    return tuple(map(str, range(1, n + 1)))


def _side_labels(table: Table) -> list[str] | None:
    """Return the first row's labels, if the first column repeats them."""
    top, side = table.sample[0], [cells[0] for cells in table.sample[1:]]
    for labels in (top[1:], top):  # R leaves the corner out.
        complete = len(side) == len(labels) if table.is_whole else len(side) <= len(labels)
        if len(side) > 1 and complete and len(set(side)) == len(side) and set(side) <= set(labels):
            wide = any(len(cells) > len(labels) for cells in table.sample[1:])
            named = not top[0] or not (is_number(top[0]) or top[0] in side)
            if named if labels is not top else wide:
                return labels
    return None


def _is_square(table: Table, rows: list[list[str]]) -> bool:
    n = len(rows[0]) if rows else 0
    complete = len(rows) == n if table.is_whole else len(rows) <= n
    return (
        n > 1 and complete and all(len(row) == n and all(map(is_number, row[:200])) for row in rows)
    )


def is_matrix(table: Table) -> bool:
    """Tell a matrix from an edge list."""
    top = table.sample[0]
    if names.is_header(top) or any(cells[0].startswith("%") for cells in table.comments):
        return False
    if _side_labels(table) and all(is_number(c) for row in table.sample[1:] for c in row[1:2] if c):
        return True
    if (
        not top[0]
        and len(top) > 4
        and len(top) - 1 == len(set(top[1:]))
        and not any(map(names.role, top))
    ):
        return all(is_number(cell) for cell in table.sample[-1][1:] if cell)
    rows = table.sample if _is_square(table, table.sample) else table.sample[1:]
    if not _is_square(table, rows):
        return False
    block = [row[: len(rows)] for row in rows]
    symmetric = block == [list(column) for column in zip(*block, strict=True)]
    hollow = not any(row[k].strip("0.,") for k, row in enumerate(block))
    if len(rows[0]) > 3:
        return symmetric or hollow or len(rows[0]) > 5
    if symmetric and hollow and rows is table.sample:
        raise ReadError(
            "It may be a small matrix or an edge list. Pass matrix=True or matrix=False."
        )
    return symmetric and hollow


def from_table(table: Table, decimal: str | None) -> Pairs:
    """Read a matrix. A zero or an empty cell is no edge."""
    top = table.sample[0]
    side = _side_labels(table) or (top[1:] if not top[0] else None)
    labels = tuple(side or (numbered(len(top)) if _is_square(table, table.sample) else top))
    if side or not _is_square(table, table.sample):
        table.take_header()
    position = {label: k for k, label in enumerate(labels)}
    if len(position) < len(labels) or not table.sample:
        raise ReadError("A matrix needs a row and a column for each node, under distinct labels.")
    numbers, done, parts = Numbers("weight", table.delimiter, decimal), set[int](), []
    for lines, columns in table.chunks(len(labels) + bool(side)):
        for line, cells in zip(lines, zip(*columns, strict=True), strict=True):
            row = position.get(cells[0].strip(), -1) if side else len(done)
            if row in done or not 0 <= row < len(labels):
                raise ReadError(f"line {line} has no column of its own. Make the matrix square.")
            done.add(row)
            filled = [cell.strip() or "0" for cell in cells[bool(side) :]]
            parts.append((row, sparse.coo_array(numbers(filled, np.full(len(filled), line)))))
    if len(done) < len(labels):
        raise ReadError(
            f"The matrix has {len(labels)} columns and {len(done)} rows. Make it square."
        )
    ends = [np.column_stack([np.full(part.nnz, row), part.coords[0]]) for row, part in parts]
    return Pairs(labels, np.concatenate(ends), np.concatenate([part.data for _, part in parts]))


def from_matrix_market(data: bytes) -> Pairs:
    """Read a Matrix Market file."""
    n, columns, entries, _, field, symmetry = scipy_io.mminfo(io.BytesIO(data))
    if n != columns or field == "complex":
        raise ReadError(f"It is a {field} matrix of {n} × {columns}. Give a real, square one.")
    limits.check_nodes(n)
    if entries > 2 * len(data):
        raise ReadError(
            f"It declares {entries:,} entries, and is too short for them. Fetch it again."
        )
    matrix = sparse.coo_array(scipy_io.mmread(io.BytesIO(data)), dtype=float)
    for bad in np.flatnonzero(~(np.isfinite(matrix.data) & (matrix.data >= 0)))[:1]:
        raise ReadError(
            f"The entry ({matrix.row[bad] + 1}, {matrix.col[bad] + 1}) is {matrix.data[bad]}, "
            "but a weight must be finite, zero or more. Mend it."
        )
    matrix = matrix if symmetry == "general" else sparse.tril(matrix)
    return Pairs(numbered(n), np.column_stack(matrix.coords), matrix.data)
