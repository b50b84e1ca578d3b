"""Finding the title, header, units and data among a file's rows."""

import os
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError, suggest
from evapolab.inputs.tables.body import Cells, gather
from evapolab.inputs.tables.cells import (
    DATAFRAME,
    MAX_CELLS,
    Delimited,
    Rows,
    first_rows,
    frame_rows,
    open_sheets,
    split_lines,
)

MAX_TITLE_ROWS = 300
MAX_COLUMNS = 2000
AND, OR = Message(" and "), Message(" or ")  # for `joined`
MISSING_WORDS = frozenset(
    {"", "na", "n/a", "#n/a", "#n/d", "nan", "null", "none", "nd", "n/d", "s/d", "inf", "-inf", "+inf"}
    | {"-", "--", "---", "----", "-----", "------", "–", "—", ".", "?", "*", "//", "///", "missing"}
)
_VALUE = re.compile(r"[-+−'.,]?\d(?!\w*[a-z]{4}).*|[a-z]{3,9}[ ./-]+\d.*\d{4}.*\d:\d\d.*", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}([ T][\d:.]+)?|(19|20)\d\d[01]\d[0-3]\d")


class NoDataError(InputError):
    """A table has no row of numbers."""


@dataclass(eq=False)
class Table:
    """A table as text. `cells` is indexed by line number, and its columns are numbered as `headers`."""

    name: str
    title: list[str]
    headers: list[str]
    below: list[list[str]]  # for each column, what stands between its header and its data: units, mostly
    cells: Cells
    notes: list[str] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)  # those of the notes that tell of values lost to flags
    above: Rows = field(default_factory=list)  # the title's rows, with their empty cells
    numbers: dict[int, pd.Series] = field(default_factory=dict)  # columns that were worked out, not just read
    intervals: pd.Series | None = None  # each row's, over the usual one, where the logger's was changed
    missing: set[float] = field(default_factory=set)  # the file's own codes for a missing value

    def position(self, header: str) -> int:
        """The column that the user means by `header`."""
        spellings: list[Callable[[str], str]] = [str.strip, words, lambda text: words(without_brackets(text))]
        for spell in spellings:
            found = [i for i, other in enumerate(self.headers) if spell(other) == spell(str(header))]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    "{name} has {count} columns named '{header}'. Rename all but one.",
                    name=self.name,
                    count=len(found),
                    header=header,
                )
        raise InputError(
            "{name} has no column '{header}'. {hint}",
            name=self.name,
            header=header,
            hint=suggest(header, self.headers),
        )

    def facts(self) -> list[tuple[str, str]]:
        """The `key: value` lines of the title, with each key as plain words."""
        pairs = (re.fullmatch(r"[#/\s]*([^:=\t]{1,60})[:=\t]\s*(.+)", line) for line in self.title)
        return [(words(pair[1]), pair[2].strip().replace("\t", ", ")) for pair in pairs if pair]

    def note(self, template: str, **values: object) -> None:
        """Add a note, made like a `Message`. Here and in the next two, the blank {table} is the table's name."""
        self.notes.append(Message(template, table=self.name, **values))

    def doubt(self, template: str, **values: object) -> None:
        self.notes.append(Doubt(template, table=self.name, **values))

    def refusal(self, template: str, **values: object) -> InputError:
        return InputError(template, table=self.name, **values)

    def all_notes(self) -> list[str]:
        """The title's own notes, then those made in reading."""
        return [*(text for key, text in self.facts() if key in ("note", "nota")), *self.notes]

    @property
    def simulated(self) -> bool:
        return any("simulated" in line.lower() for line in self.title)

    def forget_cells(self) -> None:
        """Free the file's text, once every column that is wanted has been read."""
        self.cells, self.numbers = Cells({}, pd.DataFrame()), {}

    def listing(self) -> str:
        """The headers, for a message."""
        return ", ".join(f"'{header[:60]}'" for header in self.headers[:40] if header)


def words(text: str) -> str:
    """Lower-case words without accents, for comparing names.

    >>> words("Radiação_Global (kJ/m²)")
    'radiacao global kj m2'
    """
    text = text[:300]
    if "Ã" in text or "Â" in text:  # perhaps UTF-8 that a spreadsheet opened as Windows text
        try:
            text = text.encode("cp1252").decode("utf-8")
        except UnicodeError:
            text = text.replace("Â°", "°")
    text = unicodedata.normalize("NFKD", text.replace("º", " "))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[a-z0-9]+|%", text.lower()))


def without_brackets(text: str) -> str:
    """A header without its bracketed unit or remark."""
    return re.sub(r"[(\[][^)\]]*[)\]]*", " ", text[:300])


Known = Callable[[str], bool]
IsHeader = Callable[[list[str]], bool]


def read_table(
    source: str | os.PathLike[str] | pd.DataFrame, known: Known, is_header: IsHeader = lambda row: False
) -> Table:
    """Read a file or DataFrame.

    `known` tells the caller's column names, to pick the header and the sheet. `is_header` tells a row that
    is surely a header.
    """
    if isinstance(source, pd.DataFrame):
        return arrange(frame_rows(source), DATAFRAME, known, is_header)
    if not isinstance(source, str | os.PathLike):
        raise InputError("A table is a file's path or a DataFrame, not a {kind}.", kind=type(source).__name__)
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser raises on names like "~$a.xlsx")
    tables: dict[str, Table] = {}
    errors = []
    for sheet, rows in open_sheets(path).items():
        try:
            tables[sheet] = arrange(rows, path.name, known, is_header)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0] if errors else InputError("{path} has no sheet of data.", path=path.name)
    best = max(
        tables, key=lambda sheet: (is_header(tables[sheet].headers), sum(map(known, tables[sheet].headers)))
    )
    if len(tables) > 1:
        note = Message(
            "{path} has several tables; only the sheet '{sheet}' was read.", path=path.name, sheet=best
        )
        tables[best].notes.append(note)
    return tables[best]


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.lower() not in MISSING_WORDS]
    values = sum(bool(_VALUE.fullmatch(cell[:60])) for cell in filled)
    return values >= 2 and values > len(filled) / 2 and not re.match(r"#|//|.*:$", filled[0])


def _find_header(top: Rows, name: str, known: Known, is_header: IsHeader) -> tuple[int, int]:
    """The row of the column names, and the first row of data."""
    data = [i for i, row in enumerate(top) if _is_data(row)]
    if not data:  # words may outnumber the numbers
        dated = [
            i for i, row in enumerate(top) if any(map(_DATE.fullmatch, row)) and not row[0].startswith("#")
        ]
        data = [i for i in dated if sum(bool(_VALUE.fullmatch(cell[:60])) for cell in top[i]) >= 2]
        if len(dated) > 1 and not data:
            raise InputError(
                "{name} has dates, but no column of numbers beside them. Add the values, under a name such as "
                "'rain (mm)'.",
                name=name,
            )
    if not data:
        raise NoDataError(
            "{name} has no rows of data. A table needs a row of column names, then rows of a date, a time and "
            "numbers, separated by commas, semicolons or tabs.",
            name=name,
        )
    labels = [i for i in range(data[-1]) if i not in data and sum(map(bool, top[i])) > 1]
    if not labels:
        raise InputError(
            "{name} has no row of column names. Add one above line {line}.", name=name, line=data[0] + 1
        )
    sure = [i for i in labels if is_header(top[i]) or (i and top[i - 1][:1] == ["TOA5"])]
    # Open-Meteo may put a table of one row, the weather now, before the hourly one.
    sure = [i for i in sure if i + 2 in data or i + 1 not in data] or sure
    head = max(sure or labels, key=lambda i: (sum(map(known, top[i])), i < data[0], sum(map(bool, top[i]))))
    first = next(i for i in data if i > head)
    while first - 1 > head and top[first - 1] and _VALUE.fullmatch(top[first - 1][0][:60]):
        first -= 1  # a dated row whose values are all missing
    return head, first


def _sort_lines(
    sheet: Rows | Delimited, name: str, headers: list[str], first: int
) -> tuple[pd.Series, dict[int, list[str]]]:
    """By line number: the plain lines, which pandas can read as they are; and the others, split.

    A plain line has a digit, a cell for each name and only simple quotes, and is no remark or header.
    """
    if not isinstance(sheet, Delimited):
        return pd.Series(index=pd.RangeIndex(0), dtype=object), dict(enumerate(sheet[first:], first + 1))
    named, mark = [i for i, header in enumerate(headers) if header], re.escape(sheet.delimiter)
    cell = rf'(?:[^"\r{mark}]*+| *"[^"]*+")'
    pattern = re.compile(
        rf'(?![\s"{mark}]*(?:#|{re.escape(headers[named[0]])}))(?=\D*\d)'
        rf"{cell}(?:{mark}{cell}){{{named[-1]},{len(headers) - 1}}}{mark}*"
    )
    lines = pd.Series(sheet.lines, pd.RangeIndex(1, len(sheet.lines) + 1), dtype=object).iloc[first:]
    plain = np.fromiter(map(bool, map(pattern.fullmatch, lines)), bool)
    split = split_lines(lines[~plain].tolist(), sheet.delimiter, name)
    return lines[plain], dict(zip(lines.index[~plain].tolist(), split, strict=True))


def arrange(
    sheet: Rows | Delimited, name: str, known: Known, is_header: IsHeader = lambda row: False
) -> Table:
    start = first_rows(sheet, name, MAX_TITLE_ROWS)
    top = [row[:MAX_COLUMNS] for row in start]
    head, first = _find_header(top, name, known, is_header)
    headers = top[head]
    notes: list[str] = []
    too_wide = InputError("{name} has too many columns or cells. Keep only the columns you need.", name=name)
    if len(start[head]) > MAX_COLUMNS:
        raise too_wide
    lines, rows = _sort_lines(sheet, name, headers, first)

    last = 2**31
    if is_header(headers):
        for line, row in rows.items():
            if row[:1] == headers[:1] != [""] and row != headers and not any(rows.get(line - 1, ["data"])):
                note = Message(
                    "Another table begins on line {line}; only the one before it was read.", line=line
                )
                notes.append(note)
                last = line - 1
                break
    body = {
        line: row
        for line, row in rows.items()
        if line <= last and any(row) and row != headers and not row[0].startswith("#")
    }
    if len(headers) * len(body) > MAX_CELLS:
        raise too_wide
    lines = lines.loc[:last]
    if lines.empty and _has_row_numbers(list(body.values()), len(headers)):
        headers = ["", *headers]
    width = len(headers)
    for line, row in body.items():
        if any(row[width:]):
            raise InputError(
                "Line {line} of {name} has {count} values under {width} column names. If the numbers have decimal "
                "commas, save the table with semicolons between the columns.",
                line=line,
                name=name,
                count=len(row),
                width=width,
            )

    # Among full rows, a short one has lost a value somewhere, so none of its values can be placed.
    named = max(i for i, header in enumerate(headers) if header) + 1
    short = [line for line, row in body.items() if len(row) < named and row[0][:1].isdigit()]
    if 0 < len(short) <= 0.1 * (len(body) + len(lines)):
        note = Message(
            "{count} row(s) with too few values were left out, from line {line}.",
            count=len(short),
            line=short[0],
        )
        notes.append(note)
        for line in short:
            del body[line]

    between = [row + [""] * width for row in top[head + 1 : first] if any(row[1:]) and row != top[head]]
    return Table(
        name,
        title=["\t".join(filter(None, row)) for row in top[:head] if any(row)],
        headers=headers,
        below=[[row[i] for row in between] for i in range(width)],
        cells=gather(body, width, lines, sheet.delimiter if isinstance(sheet, Delimited) else ""),
        notes=notes,
        above=[row for row in top[:head] if any(row)],
    )


def _has_row_numbers(rows: Rows, width: int) -> bool:
    """R writes no name above its row numbers."""
    numbered = all(len(row) == width + 1 and re.fullmatch("[0-9]{1,9}", row[0]) and row[-1] for row in rows)
    return numbered and all(int(b[0]) == int(a[0]) + 1 for a, b in pairwise(rows))
