"""From a text file, a workbook or a DataFrame to rows of text."""

import csv
import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import pandas as pd

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.files.text import as_text

MAX_BYTES = 400_000_000
MAX_ROWS = 1_200_000  # ten years at five minutes are 1,052,000
MAX_CELLS = 30_000_000  # of a table that is taken apart cell by cell
SAMPLE_LINES = 400
DATAFRAME = Message("The DataFrame")  # in place of a file's name
_REMARK = re.compile(r"#[\w ]+[:=]")  # its commas are its own

Rows = list[list[str]]


@dataclass(frozen=True)
class Delimited:
    """The lines of a text file, not yet split."""

    lines: list[str]
    delimiter: str


def read_sheets(path: Path) -> dict[str, Rows]:
    """The rows of each sheet by its name. A text file has one sheet, with an empty name."""
    return {name: first_rows(sheet, path.name) for name, sheet in open_sheets(path).items()}


def first_rows(sheet: Rows | Delimited, name: str, count: int | None = None) -> Rows:
    if isinstance(sheet, Delimited):
        return split_lines(sheet.lines[:count], sheet.delimiter, name)
    return sheet[:count]


def open_sheets(path: Path) -> dict[str, Rows | Delimited]:
    """Like `read_sheets`, but text with a separator is left unsplit."""
    try:
        if path.is_dir():
            raise InputError(
                "{path} is a folder, not a table. Give the path of a CSV or Excel file.", path=path
            )
        if not path.is_file():
            raise InputError("{path} does not exist. Give the path of a CSV or Excel file.", path=path)
        if path.stat().st_size > MAX_BYTES:
            raise _too_large(path.name)
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(
            "Cannot read {path}: {why}. If it is open in Excel, close it.", path=path, why=error.strerror
        ) from None
    if raw.startswith(b"PK\x03\x04"):
        return _workbook(raw, path.name)
    if raw.count(b"\n") > MAX_ROWS:
        raise _too_large(path.name)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "{path} is an old or password-protected Excel file. Save it as .xlsx or CSV.", path=path.name
        )
    text = decode_text(raw, path.name)
    del raw
    return {"": text_sheet(text, path.name)}


def frame_rows(frame: pd.DataFrame) -> Rows:
    """A DataFrame as a header and rows. An index that is more than a row count becomes a column."""
    if len(frame) > MAX_ROWS or frame.size > MAX_CELLS:
        raise _too_large(DATAFRAME)
    if frame.index.name is not None or not pd.api.types.is_numeric_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    return [[_text(cell) for cell in row] for row in (frame.columns, *frame.itertuples(index=False))]


def _too_large(name: str) -> InputError:
    return InputError(
        "{name} is over the limit for a table ({megabytes} MB, {rows:,} rows or, unless it is a regular CSV file, "
        "{cells:,} cells). Keep only the years and columns you need.",
        name=name,
        megabytes=MAX_BYTES // 10**6,
        rows=MAX_ROWS,
        cells=MAX_CELLS,
    )


def decode_text(raw: bytes, name: str) -> str:
    text = as_text(raw)
    for unseen in "\ufeff\u200b\0\x1a":
        text = text.replace(unseen, "")
    if len(re.findall("[\x01-\x08\x0e-\x1f]", text[:2000])) > 5:
        raise InputError(
            "{name} is not a text table. Unpack it if it is an archive, or save it as CSV.", name=name
        )
    if "\r" not in text:
        return text
    return (re.sub("\r+\n", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")).replace("\r", "\n")


def text_sheet(text: str, name: str, unwrap: bool = True) -> Rows | Delimited:
    if text.count("\n") > MAX_ROWS:
        raise _too_large(name)
    lines = text.split("\n")
    with _csv_errors(name):
        if delimiter := _delimiter(lines):
            _join_quoted(lines, delimiter)
            return Delimited(lines, delimiter)
        sample = _sample(lines)
        if unwrap and sample and all(line.startswith('"') and len(_cells(line, " ")) == 1 for line in sample):
            # A spreadsheet that took each line for one cell has saved it in quotes.
            return text_sheet("\n".join("".join(_cells(line, "\t")) for line in lines), name, unwrap=False)
        if text.count(" ") > MAX_CELLS:
            raise _too_large(name)
        return [_cells(line.strip(), " ") for line in lines]


def split_lines(lines: list[str], delimiter: str, name: str) -> Rows:
    if sum(line.count(delimiter) for line in lines) > MAX_CELLS:
        raise _too_large(name)
    with _csv_errors(name):
        return [
            [line.rstrip(delimiter + " ")] if _REMARK.match(line) else _cells(line, delimiter)
            for line in lines
        ]


@contextmanager
def _csv_errors(name: str) -> Iterator[None]:
    try:
        yield
    except csv.Error as error:
        raise InputError(
            "{name} cannot be read as a table ({error}). Save it again as CSV.", name=name, error=error
        ) from None


def _sample(lines: list[str]) -> list[str]:
    return [line for line in lines[:SAMPLE_LINES] if line.strip() and not line.startswith("#")][-60:]


def _delimiter(lines: list[str]) -> str | None:
    sample = _sample(lines)
    # The last lines get a second say, since a title can be longer than the table.
    for part, delimiter in product((sample, sample[-3:]), "\t;,|"):
        if sum(len(_cells(line, delimiter)) > 1 for line in part) > len(part) / 2:
            return delimiter
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]


def _join_quoted(lines: list[str], delimiter: str) -> None:
    """Put a quoted cell that spans lines on its first. The others stay, empty, so that line numbers hold."""
    for i, line in enumerate(lines):
        if line.count('"') % 2 and not line.startswith("#") and f'{delimiter}"' in delimiter + line:
            extra = next((n for n, other in enumerate(lines[i + 1 : i + 5], 1) if other.count('"') % 2), 0)
            lines[i : i + extra + 1] = [" ".join(lines[i : i + extra + 1]), *[""] * extra]


def _workbook(raw: bytes, name: str) -> dict[str, Rows | Delimited]:
    import openpyxl  # slow to import, and most tables are text

    sheets: dict[str, Rows | Delimited] = {}
    cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if "[Content_Types].xml" not in archive.namelist() and "mimetype" not in archive.namelist():
                raise InputError(
                    "{name} is a zip archive. Unpack it, and give the folder or the table in it.", name=name
                )
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise _too_large(name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows: Rows = []
                sheets[sheet.title] = rows
                for row in sheet.iter_rows(values_only=True):
                    cells += len(row) + 1
                    if cells > MAX_CELLS or len(rows) > 1.1 * MAX_ROWS:
                        raise _too_large(name)
                    rows.append([_text(cell) for cell in row])
                width = max(map(len, rows), default=0)
                if width * len(rows) > MAX_CELLS:
                    raise _too_large(name)
                for texts in rows:
                    texts += [""] * (width - len(texts))
                if rows and all(not any(row[1:]) for row in rows):  # a CSV pasted into the first column
                    sheets[sheet.title] = text_sheet("\n".join("".join(row) for row in rows), name)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or style code, each in its own way
        raise InputError(
            "{name} is not a readable .xlsx workbook. Unpack it if it is an archive, or save it as CSV.",
            name=name,
        ) from error
    return sheets


def _text(cell: object) -> str:
    if cell is None or cell is pd.NaT or cell is pd.NA:
        return ""
    if isinstance(cell, dt.datetime) and cell.year <= 1900:  # how Excel keeps the time 24:00
        cell = cell - dt.datetime(1899, 12, 31)
    if isinstance(cell, dt.timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(cell, float):
        # Four decimals or more, so that 1.234 is never taken for a thousand and more.
        text = f"{cell:.15g}"
        return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return str(cell).strip()
