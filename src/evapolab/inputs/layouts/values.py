"""Finding and reading a variable with what its table's layout knows: names, units and quality flags."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.inputs.layouts.layout import columns_like, key
from evapolab.inputs.layouts.recognition import OpenTable
from evapolab.inputs.tables.columns import Reading, Variable, ask_column, ask_unit, find_column, read_column
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.table import Table

# The letter that tells an eastward wind's name from the northward one's.
_EAST = re.compile(
    r"(?:(?:10m_|wind_)?(?P<u>u)(?:_?\d+_?m?|_?wind|_comp\w*)?|u(?P<x>x))(?:_avg|_mean|_m_?s|_10m)?"
)


def find_variable(table: OpenTable, variable: Variable, taken: Collection[int]) -> int | None:
    """The column that the user or the layout names, or else the one whose name fits best."""
    if variable.name in table.asked.columns:
        return table.position(table.asked.columns[variable.name])
    position = table.layout.find(table, variable.name, taken)
    if position is not None:
        return position
    return find_column(table, variable, {*taken, *columns_like(table, table.layout.ignored)})


def read_variable(
    table: OpenTable, position: int, variable: Variable, interval: pd.Timedelta, unit: str | None = None
) -> Reading:
    """A column's values, without those that its flags strike out. Its `unit` is the user's, unless given here."""
    header, layout, unit = table.headers[position], table.layout, unit or table.asked.units.get(variable.name)
    own = layout.names(variable.name, header)
    if own and variable.name in layout.units:
        variable = replace(variable, names=(".*",))  # so that the f of Tair_f is no unit
    if layout.flagged and (flags := layout.flagged(table, position)):
        numbers = read_numbers(table, position)[0]
        if count := int((flags[0] & numbers.notna()).sum()):
            table.numbers[position] = numbers.mask(flags[0])
            note = Message(
                "'{header}': {count} value(s) flagged {flags} were taken as missing.",
                header=header,
                count=count,
                flags=flags[1],
            )
            table.notes.append(note)
            table.struck.append(note)
    if variable.name == "wind_speed":
        header = _join_components(table, position, own)
    if own and not unit and variable.name in layout.doubts:
        table.doubt(
            "{doubt}; if not, give {units}.",
            doubt=layout.doubts[variable.name],
            units=ask_unit(variable.name),
        )
    usual = layout.units.get(variable.name) if own or variable.name not in layout.columns else None
    if variable.name == "shortwave" and not table.cells.any(position, lambda cell: cell.strip("0.,")):
        usual = "W/m²"  # a dead sensor reads zero in any unit
    return replace(read_column(table, position, variable, interval, unit, usual), header=header)


def _join_components(table: Table, position: int, declared: bool) -> str:
    """Make a speed of the wind's two components, if the column is one. Returns what to call the column."""
    header = table.headers[position]
    name = key(header)
    if not (east := _EAST.fullmatch(name)):
        return header
    at = east.start("u" if east["u"] else "x")
    north = name[:at] + ("v" if east["u"] else "y") + name[at + 1 :]
    found = [
        i
        for i in columns_like(table, re.escape(north))
        if not re.search(r"(?i)[(\[](v|volts?)[)\]]", f"{table.headers[i]} [{']['.join(table.below[i])}]")
    ]
    numbers = read_numbers(table, position)[0]
    if found:
        table.numbers[position] = np.hypot(numbers, read_numbers(table, found[0])[0])
        table.note(
            "The wind's speed comes from its components '{east}' and '{north}'.",
            east=header,
            north=table.headers[found[0]],
        )
        return f"{header}, {table.headers[found[0]]}"
    if declared or "comp" in name or numbers[numbers < 0].nunique() > 2:
        raise table.refusal(
            "{table}: '{header}' is the wind's eastward component, not its speed. Export the northward one too, or "
            "name the speed with {columns}.",
            header=header,
            columns=ask_column("wind_speed"),
        )
    return header


def named_height(header: str) -> float | None:
    """The wind's height, where a column's name holds it.

    >>> named_height("WS10M"), named_height("wind_speed_2m (km/h)"), named_height("u10, v10"), named_height("WS_1")
    (10.0, 2.0, 10.0, None)
    """
    found = re.search(r"(?<![\d.,])(\d{1,3}(?:\.\d)?) ?m(?![a-z/])|^(?:u|si)(10)\b", header.lower())
    return float(found[1] or found[2]) if found else None
