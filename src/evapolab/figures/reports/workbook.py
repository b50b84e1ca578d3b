"""Tables as the sheets of a workbook. Rows are streamed, since a season of many fields has a million."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from evapolab._messages import Message
from evapolab.figures.reports.columns import COLUMNS, printed
from evapolab.model.engine.execution import report

MOST_ROWS = 1_048_575  # Excel's, less the heading
_BLOCK = 10_000
_WIDTHS = {"zone": 24, "scene": 44, "topic": 24, "remark": 120}
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def _text(sheet: Any, text: str, **looks: object) -> object:
    """Excel would take some names for a formula or an error."""
    text = ILLEGAL_CHARACTERS_RE.sub(" ", printed(text))
    if not (looks or text.startswith(("=", "#"))):
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    for name, look in looks.items():
        setattr(cell, name, look)
    return cell


def _cells(sheet: Any, column: pd.Series) -> list[object]:
    if column.dtype.kind == "O":
        looks = {"alignment": _WRAPPED} if column.name == "remark" else {}
        return [_text(sheet, text, **looks) for text in column]
    values = column.dt.date if column.dtype.kind == "M" else column.round(5)
    return list(values.astype(object).where(column.notna(), None))


def _parts(tables: Mapping[str, pd.DataFrame]) -> Iterator[tuple[str, pd.DataFrame]]:
    """A table that is too long goes on in further sheets, and no field is split between two."""
    for title, table in tables.items():
        each = len(table) // table["zone"].nunique() if "zone" in table else 1
        step = MOST_ROWS // each * each
        for number, first in enumerate(range(0, len(table), step), 1):
            name = f"{printed(title)} {number}" if number > 1 else printed(title)
            yield name, table.iloc[first : first + step]


def write_workbook(path: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    book, done, rows = Workbook(write_only=True), 0, sum(map(len, tables.values()))
    for title, table in _parts(tables):
        sheet = book.create_sheet(title)
        for number, name in enumerate(table.columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = _WIDTHS.get(name, 14)
        sheet.freeze_panes, sheet.row_dimensions[1].height = "B2", 45
        headings = (COLUMNS[name].heading for name in table.columns)
        sheet.append([_text(sheet, text, font=Font(bold=True), alignment=_WRAPPED) for text in headings])
        for first in range(0, len(table), _BLOCK):
            block = table.iloc[first : first + _BLOCK]
            for row in zip(*(_cells(sheet, block[name]) for name in block), strict=True):
                sheet.append(row)
            report(Message("Writing the workbook"), done := done + len(block), rows)
    book.save(path)
