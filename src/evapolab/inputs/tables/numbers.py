"""Numbers as people write them: either decimal mark, thousands marks and missing-value codes."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from evapolab.errors import InputError
from evapolab.inputs.tables.table import MISSING_WORDS, Table

MISSING_CODES = (-99999, -9999.9, -9999, -7999, -6999, -999.9, -999, -99.9, -99, 6999, 7999, 9999, 99999)
_NUMBER = re.compile(r"([-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?)([%°ºa-zA-Z][^,;]{0,9})?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(?:[^\d{mark}]\d*)?") for mark in ".,"}


def read_numbers(table: Table, position: int) -> tuple[pd.Series, str]:
    """A column's numbers, NaN where missing, and the unit if one is typed after them."""
    column = table.cells[position]
    where = f"{table.name}, column '{table.headers[position]}'"
    parts = {cell: _NUMBER.fullmatch(_tidy(cell)) for cell in column.unique()}
    marks = _decimal_marks(part[1] for part in parts.values() if part)
    if not marks:
        sample = table.cells.iloc[:: max(1, len(column) // 200)].to_numpy().ravel()
        marks = _decimal_marks(cell for cell in sample if re.fullmatch(r"-?\d*[.,]\d{1,3}", cell))
    suffixes = [part[2] for part in parts.values() if part and part[2]]
    uniform = len(set(suffixes)) == 1 and len(suffixes) > sum(map(bool, parts.values())) / 2

    values, unread = {}, []
    for cell, part in parts.items():
        values[cell] = _value(part[1], marks) if part and (uniform or not part[2]) else np.nan
        if np.isnan(values[cell]) and cell.lower() not in MISSING_WORDS:
            if re.search(r"\d", cell) and not cell.startswith("#"):  # Excel's #DIV/0! is no number
                raise InputError(
                    f"{where}, line {(column == cell).idxmax()}: '{cell[:40]}' is not a number. "
                    "Correct the cell or leave it empty."
                )
            unread.append(cell)
    if unread:
        table.notes.append(f"{where}: text such as '{unread[0][:40]}' was taken as missing.")
    numbers = column.map(values).astype(float)
    return numbers.mask(numbers.isin(MISSING_CODES) | (numbers.abs() > 1e15)), suffixes[0] if uniform else ""


def _tidy(cell: str) -> str:
    return (
        re.sub(r"['’]|(?<=\d)\s(?=\d{3}(?!\d))|\s+(?!\d)", "", cell[:80]).replace("−", "-").replace("–", "-")
    )


def _decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks that can only be decimal: the comma of 1,5 but not that of 1,500."""
    return {mark for text in texts for mark in ".," if mark in text and not _GROUPED[mark].fullmatch(text)}


def _value(text: str, decimal: set[str]) -> float:
    for mark in ".,":
        if decimal and mark not in decimal and _GROUPED[mark].fullmatch(text):
            text = text.replace(mark, "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan
