"""Numbers as people write them: either decimal mark, thousands marks and missing-value codes."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.tables.table import MISSING_WORDS, Table

MISSING_CODES = (-99999, -9999.9, -9999, -7999, -6999, -999.9, -999, -99.9, -99, 6999, 7999, 9999, 99999)
_NUMBER = re.compile(r"([-+]?[\d.,]*\d[.,]?(?:[eE][-+]?\d+)?)([%°ºa-zA-Z][^,;]{0,9})?")
_PLAIN = re.compile(r"[-+]?[0-9.,]{0,60}[0-9](?:[eE][-+]?[0-9]+)?")  # needs no tidying, and has no unit
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(?:[^\d{mark}]\d*)?") for mark in ".,"}


def read_numbers(table: Table, position: int) -> tuple[pd.Series, str]:
    """A column's numbers, NaN where missing, and the unit if one is typed after them."""
    if position in table.numbers:
        return table.numbers[position].reindex(table.cells.index), ""
    where = Message("{table}, column '{header}'", table=table.name, header=table.headers[position])
    codes, cells = table.cells.coded(position)
    parts = {cell: _NUMBER.fullmatch(_tidy(cell)) for cell in cells if not _PLAIN.fullmatch(cell)}
    numbers = {cell: part[1] if part else "" for cell, part in parts.items()}
    texts = [numbers.get(cell, cell) for cell in cells]
    marks = _decimal_marks(texts)
    if not marks and re.search("[.,]", "".join(cells)):
        marks = _decimal_marks(
            [cell for cell in table.cells.sample if re.fullmatch(r"-?\d*[.,]\d{1,3}", cell)]
        )
    suffixes = {cell: part[2] for cell, part in parts.items() if part and part[2]}
    uniform = len(set(suffixes.values())) == 1 and len(suffixes) > sum(map(bool, texts)) / 2
    thousands = {".": ",", ",": "."}.get("".join(marks), "")

    values, unread = np.array([_value(text, thousands) for text in texts], float), []
    if suffixes and not uniform:
        values[[cell in suffixes for cell in cells]] = np.nan
    for i in np.flatnonzero(np.isnan(values)).tolist():
        if (cell := cells[i]).lower() not in MISSING_WORDS:
            if re.search(r"\d", cell) and not cell.startswith("#"):  # Excel's #DIV/0! is no number
                raise InputError(
                    "{where}, line {line}: '{cell}' is not a number. Correct the cell or leave it empty.",
                    where=where,
                    line=table.cells.index[(codes == i).argmax()],
                    cell=cell[:40],
                )
            unread.append(cell)
    if unread:
        note = Message(
            "{where}: text such as '{cell}' was taken as missing.", where=where, cell=unread[0][:40]
        )
        if note not in table.notes:
            table.notes.append(note)
    values[np.isin(values, [*MISSING_CODES, *table.missing]) | (abs(values) > 1e15)] = np.nan
    return pd.Series(values[codes], table.cells.index), min(suffixes.values()) if uniform else ""


def _tidy(cell: str) -> str:
    return (
        re.sub(r"['’]|(?<=\d)\s(?=\d{3}(?!\d))|\s+(?!\d)", "", cell[:80]).replace("−", "-").replace("–", "-")
    )


def _decimal_marks(texts: Sequence[str]) -> set[str]:
    """The marks that can only be decimal: the comma of 1,5 but not that of 1,500."""
    return {
        mark for mark in ".," if any(mark in text and not _GROUPED[mark].fullmatch(text) for text in texts)
    }


def _value(text: str, thousands: str) -> float:
    if thousands and thousands in text and _GROUPED[thousands].fullmatch(text):
        text = text.replace(thousands, "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan
