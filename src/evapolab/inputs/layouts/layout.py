"""What a layout states about its tables."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from evapolab.inputs.tables.columns import has_numbers, only_column
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table, without_brackets, words

AIR = ("air_temperature", "vapour_pressure", "pressure")
_SINCE_1970 = re.compile(r"(1[0-8]|\d)\d{8}(000)?(\.0)?|1\.\d+[eE]\+?12")


@lru_cache(maxsize=8192)
def key(header: str) -> str:
    """A header as the patterns of a layout see it.

    >>> key("Sol Rad (W/sq.m)")
    'sol_rad'
    """
    return words(without_brackets(header)).replace(" ", "_")


def columns_like(table: Table, pattern: str) -> list[int]:
    return [i for i, header in enumerate(table.headers) if re.fullmatch(pattern, key(header))]


@dataclass(frozen=True)
class Layout:
    """One way of writing a table. Patterns are for a header's `key`.

    Every pattern in `marks` fits one of its headers. `columns` has, for each variable, patterns with spaces
    between them, best first. Other columns are found by their usual names, unless they fit `ignored`.
    """

    name: str = "plain"
    marks: tuple[str, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)  # of columns that state none
    doubts: Mapping[str, str] = field(default_factory=dict)  # notes on units, unless the user gives them
    ignored: str = "(?!)"
    clock: str | None = None
    clock_is_sure: bool = True  # False where users often move the stamps to their own clock
    standard_time: bool = False  # local, without daylight saving
    stamp: str | None = None
    instants: tuple[str, ...] = ()  # the variables that are readings at the stamp, and not means
    daily: bool = False  # its columns are those of a daily table
    day_first: bool | None = None  # where the dates cannot tell
    wind_height: float | None = None  # the usual one; a height in a column's name is firmer
    facts: Mapping[str, float | str] = field(default_factory=dict)
    # Whether a column's quality flags strike out each row, and what to call those flags.
    flagged: Callable[[Table, int], tuple[np.ndarray, str] | None] | None = None
    # Tidies one file, and returns the layout with what that file says of itself.
    complete: Callable[[Table, "Layout"], "Layout"] | None = None
    # Turns a column that accumulates into the amount of each interval, given the stamps and their interval.
    amounts: Callable[[Table, Mapping[str, int], pd.Series, pd.Timedelta], None] | None = None

    def fits(self, headers: Sequence[str]) -> bool:
        return all(any(re.fullmatch(mark, key(header)) for header in headers) for mark in self.marks)

    def names(self, variable: str, header: str) -> bool:
        """Whether the layout itself calls a variable by this header."""
        return any(re.fullmatch(pattern, key(header)) for pattern in self.columns.get(variable, "").split())

    def candidates(self, table: Table, variable: str, taken: Collection[int] = ()) -> list[list[int]]:
        """The columns of each of a variable's patterns. Empty columns count only if there is no other."""
        patterns = self.columns.get(variable, "").split()
        found = [[i for i in columns_like(table, pattern) if i not in taken] for pattern in patterns]
        filled = [[i for i in positions if has_numbers(table, i)] for positions in found]
        return list(filter(None, filled)) or [positions[:1] for positions in found if positions]

    def find(self, table: Table, variable: str, taken: Collection[int] = ()) -> int | None:
        return only_column(table, variable, next(iter(self.candidates(table, variable, taken)), []))


def place_in_columns(table: Table, layout: Layout, **patterns: str) -> dict[str, float | str]:
    """The facts that a table repeats in every row. `station` only serves to refuse a table of several."""
    facts: dict[str, float | str] = {}
    has_station = columns_like(table, patterns.get("station", "(?!)"))
    for name, pattern in patterns.items():
        for position in columns_like(table, pattern)[:1]:
            filled = re.compile("." if name == "name" else r"\d")
            texts = list(filter(filled.search, table.cells.unique(position)))
            if len(texts) > 1 and (name == "station" or not (name == "name" or has_station)):
                raise table.refusal(
                    "{table} holds several places: '{header}' is {one} and {other}. Export one place from {layout} at "
                    "a time.",
                    header=table.headers[position],
                    one=texts[0][:40],
                    other=texts[1][:40],
                    layout=layout.name,
                )
            if texts and name != "station":
                facts[name] = texts[0]
    return facts


def flags_named(table: Table, *keys: str) -> np.ndarray | None:
    """The numbers of the first column that has one of these keys."""
    found = [i for i, header in enumerate(table.headers) if key(header) in keys]
    return read_numbers(table, found[0])[0].to_numpy() if found else None


def count_from_1970(table: Table, position: int) -> bool:
    """Rewrite a column of Unix seconds or milliseconds as dates in UTC. False if it holds something else."""
    if not all(map(_SINCE_1970.fullmatch, table.cells.head(position, 5))):
        return False
    counts = pd.to_numeric(table.cells[position], errors="coerce")
    seconds = counts.where(counts < 1e11, counts / 1000).where(counts.between(0, 4e12))
    times = pd.to_datetime(seconds, unit="s")
    table.cells = table.cells.with_column(position, times.to_numpy("datetime64[s]").astype(str))
    return True
