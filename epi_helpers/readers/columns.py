"""Deciding which column is which, or asking."""

import re
from collections.abc import Sequence
from itertools import combinations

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
            + " If the table is a matrix, pass matrix=True."
            * (len(possible) > 2)
        )
    chosen = next(iter(exact or possible), None)
    if unused := [choices[k] for k in numeric if k != chosen]:
        notes.append(f"The numbers in {unused} were not used; to use them, pass weight=.")
    if chosen is not None and not names.role(choices[chosen]) and choices[chosen] != "3":
        notes.append(
            f"The weights are the column {choices[chosen]!r}; for none, pass weight=False."
        )
    return chosen


def overlap(table: Table, first: int, second: int) -> float:
    """Return the share of labels that two columns have in common, as the ends of edges do."""
    a, b = set(table.column(first)), set(table.column(second))
    return len(a & b) / max(min(len(a), len(b)), 1)


def ends(table: Table, source: Column, target: Column, taken: Sequence[int]) -> tuple[int, int]:
    """Return the positions of the two columns of labels, which are not among ``taken``."""
    choices = titles(table)
    given = {"source": source, "target": target}
    found = {end: named(end, name, choices) for end, name in given.items() if name is not None}
    free = [k for k, title in enumerate(choices) if title and k not in (*taken, *found.values())]
    free = [k for k in free if table.column(k) or names.role(choices[k]) in given]
    free = [k for k in free if not table.mostly(k, is_date)]
    for end in [end for end in given if end not in found]:
        called = [k for k in free if names.role(choices[k]) == end]
        if len(called) > 1:
            rivals = [choices[k] for k in called]
            raise ReadError(f"The {end} could be any of {rivals}. Choose one with {end}=.")
        if called:
            found[end] = called[0]
            free.remove(called[0])
    if len(found) == 2:
        return found["source"], found["target"]
    first, second = _likeliest_ends(table, list(found.values()), free)
    if len(free) + len(found) > 2 and (table.header or [first, second] != free[:2]):
        spare = [k for k in free if k not in (first, second) and not table.mostly(k, is_number)]
        if spare or [first, second] != free[:2]:
            table.notes.append(
                f"The nodes are in the columns {choices[first]!r} and {choices[second]!r}; "
                "for others, pass source= and target=."
            )
    return first, second


def _likeliest_ends(table: Table, known: list[int], free: list[int]) -> tuple[int, int]:
    """Take the first columns of no other use, unless they share no label and two others do."""
    roles = {k: names.role(titles(table)[k]) for k in free}
    free = [k for k in free if names.bare(titles(table)[k]) != "weight"]
    if len(free) > 2 and all(re.fullmatch(r"[-<>=→]+", cell) for cell in table.column(free[1])):
        del free[1]  # An arrow between the two.
    usual = [*known, *sorted(free, key=lambda k: roles[k] is not None)][:2]
    if len(usual) < 2:
        raise ReadError(
            f"line {table.lines[0]} does not name two nodes. Give two columns of labels, or pass "
            "delimiter= if the cells were not told apart."
        )
    if not overlap(table, *usual):
        for pair in [(known[0], k) for k in free] if known else combinations(free[:10], 2):
            words = not table.mostly(pair[0], is_number)
            if overlap(table, *pair) and (words or list(pair) == free[:2]):
                return pair
    return usual[0], usual[1]


def weights(table: Table, weight: Column, taken: Sequence[int]) -> int | None:
    """Return the position of the column of weights, if there is one."""
    choices = titles(table)
    rest = [k for k in range(len(choices)) if k not in taken and (k > 0 or not table.counts(k))]
    called = [k for k in rest if names.role(choices[k]) == "weight" and table.column(k)]
    called += [k for k in rest if names.bare(choices[k]) == "weight"]
    numeric = [k for k in rest if k in called or table.mostly(k, is_number)]
    others = [choices[k] for k in rest if not names.role(choices[k]) and table.column(k)]
    if others and not numeric and weight is None:
        table.notes.append(f"All weights are 1, since the columns {others} do not hold numbers.")
    return choose_weight(weight, choices, numeric, table.notes)


def times(table: Table, time: Column) -> list[int]:
    """Return the position of the times, or those of a date and a time of day."""
    choices = titles(table)
    every = range(len(choices))
    dated = [k for k in every if table.mostly(k, is_date)]
    clocks = [k for k in dated if table.mostly(k, CLOCK.fullmatch)]
    days = [k for k in dated if k not in clocks]
    called = [k for k in every if names.role(choices[k]) == "time" and table.column(k)]
    if time is not None:
        found = [named("time", time, choices)]
    else:
        numeric = [k for k in every if table.mostly(k, is_number) and not names.role(choices[k])]
        found = [k for k in called if k in dated] or called or dated or numeric
        found = (
            [0] if found is numeric and 0 in numeric else [k for k in found if k in days] or found
        )
    if len(found) != 1:
        rivals = [choices[k] for k in found] or choices
        raise ReadError(f"The times could be in any of the columns {rivals}. Choose with time=.")
    if found[0] in days and any(":" in c and "00:00:00" not in c for c in table.column(found[0])):
        return found
    if found[0] in days and len(clocks) > 1:
        rivals = [choices[k] for k in clocks]
        raise ReadError(f"The time of day could be any of {rivals}. Choose one with time=.")
    if found[0] in days:
        found += clocks
    elif found[0] in clocks and len(days) == 1:
        found = days + found
    if time is None and (left := [choices[k] for k in called if k not in found]):
        raise ReadError(
            f"The columns {[*left, choices[found[0]]]} each hold part of the time. Write it as "
            "2024-03-12 08:00, or choose one column with time=."
        )
    return found
