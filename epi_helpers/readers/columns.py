"""Deciding which column is which, or asking."""

from collections.abc import Sequence

from . import names
from .limits import ReadError
from .table import Table
from .values import CLOCK, is_date, is_number

Column = str | int | None


def titles(table: Table) -> list[str]:
    """Return the columns' names. Without a header they are numbered from 1."""
    return table.header or [str(number + 1) for number in range(table.width)]


def named(argument: str, given: str | int, choices: Sequence[str]) -> int:
    """Return the position of the column that the user gave by name, or by number from 1."""
    for same in (str, str.casefold):
        found = [k for k, title in enumerate(choices) if same(title) == same(str(given).strip())]
        if len(found) == 1:
            return found[0]
    if str(given).isdecimal() and 1 <= int(given) <= len(choices):
        return int(given) - 1
    raise ReadError(f"No one column is called {given!r}. Give {argument}= one of {list(choices)}.")


def choose_weight(
    weight: Column, choices: Sequence[str], numeric: Sequence[int], notes: list[str]
) -> int | None:
    """Return the position of the weights, among columns of which ``numeric`` hold numbers."""
    if weight is not None:
        return None if weight is False else named("weight", weight, choices)
    possible = [k for k in numeric if choices[k] and names.role(choices[k]) in ("weight", None)]
    exact = [k for k in possible if names.bare(choices[k]) in ("weight", "weights")]
    if len(exact or possible) > 1:
        raise ReadError(
            f"The weights could be any of the columns {[choices[k] for k in possible]}. "
            "Choose one with weight=, or pass weight=False for equal weights."
        )
    chosen = next(iter(exact or possible), None)
    if unused := [choices[k] for k in numeric if k != chosen]:
        notes.append(f"The numbers in {unused} were not used; to use them, pass weight=.")
    if chosen is not None and not names.role(choices[chosen]) and choices[chosen] != "3":
        notes.append(
            f"The weights are the column {choices[chosen]!r}; for none, pass weight=False."
        )
    return chosen


def ends(table: Table, source: Column, target: Column, taken: Sequence[int]) -> tuple[int, int]:
    """Return the positions of the two columns of labels, which are not among ``taken``."""
    choices = titles(table)
    roles = [names.role(title) for title in choices]
    found = {
        argument: named(argument, given, choices)
        for argument, given in (("source", source), ("target", target))
        if given is not None
    }
    for argument in {"source", "target"} - set(found):
        if roles.count(argument) > 1:
            rivals = [title for title in choices if names.role(title) == argument]
            raise ReadError(
                f"The {argument} could be any of {rivals}. Choose one with {argument}=."
            )
        if argument in roles and roles.index(argument) not in found.values():
            found[argument] = roles.index(argument)
    free = [k for k, title in enumerate(choices) if title and table.column(k)]
    free = [k for k in free if k not in (*taken, *found.values())]
    free = [k for k in free if roles[k] != "weight" or not table.mostly(k, is_number)]
    free.sort(key=lambda k: roles[k] is not None)
    if len(free) + len(found) < 2:
        raise ReadError(
            f"line {table.lines[0]} does not name two nodes. Give two columns of labels, or pass "
            "delimiter= if the cells were not told apart."
        )
    if table.header and len(found) < 2:  # Columns of words come before columns of numbers.
        free.sort(key=lambda k: (roles[k] is not None, k > 1 and table.mostly(k, is_number)))
    first, second = (found[end] if end in found else free.pop(0) for end in ("source", "target"))
    if table.header and len(found) < 2 and any(roles[k] is None for k in free):
        table.notes.append(
            f"The nodes are in the columns {choices[first]!r} and {choices[second]!r}; "
            "for others, pass source= and target=."
        )
    return first, second


def weights(table: Table, weight: Column, taken: Sequence[int]) -> int | None:
    """Return the position of the column of weights, if there is one."""
    choices = titles(table)
    rest = [k for k in range(len(choices)) if k not in taken]
    called = [k for k in rest if names.role(choices[k]) == "weight" and table.column(k)]
    numeric = [k for k in rest if k in called or table.mostly(k, is_number)]
    return choose_weight(weight, choices, numeric, table.notes)


def times(table: Table, time: Column) -> list[int]:
    """Return the position of the times, or those of a date and a time of day."""
    choices = titles(table)
    every = range(len(choices))
    dated = [k for k in every if table.mostly(k, is_date)]
    clocks = [k for k in dated if table.mostly(k, CLOCK.fullmatch)]
    if time is not None:
        found = [named("time", time, choices)]
    else:
        called = [k for k in every if names.role(choices[k]) == "time"]
        numeric = [k for k in every if table.mostly(k, is_number)]
        found = (
            [k for k in called if k in dated]
            or called
            or dated
            or ([0] if 0 in numeric else numeric)
        )
        found = [k for k in found if k not in clocks] or found
    if len(found) != 1:
        rivals = [choices[k] for k in found] or choices
        raise ReadError(f"The times could be in any of the columns {rivals}. Choose with time=.")
    if found[0] in dated and found[0] not in clocks and clocks:
        has_clock = any(":" in cell and "00:00:00" not in cell for cell in table.column(found[0]))
        if len(clocks) > 1 and not has_clock:
            rivals = [choices[k] for k in clocks]
            raise ReadError(f"The time of day could be any of {rivals}. Choose one with time=.")
        return found if has_clock else found + clocks
    days = [k for k in dated if k not in clocks]
    return days + found if found[0] in clocks and len(days) == 1 else found


def share_labels(table: Table, first: int, second: int) -> bool:
    """Tell whether two columns draw on the same set of labels, as the ends of edges do."""
    a, b = set(table.column(first)), set(table.column(second))
    return len(b) > 10 and 4 * len(a & b) > min(len(a), len(b))
