"""Daily rain at a gauge: ANA HidroWeb exports, and plain tables of date and rain."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from evapolab._messages import Doubt, Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.layouts.recognition import open_table, stamps_of
from evapolab.inputs.layouts.values import find_variable, read_variable
from evapolab.inputs.tables import totals
from evapolab.inputs.tables.cells import DATAFRAME, MAX_BYTES, decode_text, text_sheet
from evapolab.inputs.tables.columns import match
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.stamps import read_stamps, time_role
from evapolab.inputs.tables.station_facts import settle_facts, stated_facts
from evapolab.inputs.tables.table import NoDataError, Table, arrange, words
from evapolab.inputs.weather.variables import RAIN

DAY = pd.Timedelta(days=1)
MOST_RAIN = 900  # mm in a day
_ANA_STATUS = {2: Message("estimated"), 3: Message("doubtful"), 4: Message("the total of several days")}


@dataclass(frozen=True, eq=False)
class Gauge:
    """A rain gauge. `rain` is mm by date, with every day of the record, and NaN where unknown."""

    rain: pd.Series = field(repr=False)
    name: str
    latitude: float | None = None
    longitude: float | None = None
    files: tuple[Path, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    simulated: bool = False


def read_gauge(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    name: str | None = None,
    day_first: bool | None = None,
) -> Gauge:
    """Read daily rain from an ANA HidroWeb file, or from a table with a date and a rain column.

    Parameters
    ----------
    path
        A CSV, TSV or Excel file, or a DataFrame.
    latitude, longitude
        The gauge's place [degrees, south and west negative], which maps need. ANA's files do not hold it; a
        plain table may, in lines such as `# latitude: -17.8` above its header.
    name
        What to call the gauge; by default, what its file does.
    day_first
        Whether 01/02/2024 is in February, where the dates cannot tell.
    """
    files = () if isinstance(path, pd.DataFrame) else (Path(path),)
    try:
        ana = _ana_table(files[0]) if files else None
        table, layout = (ana, Layout()) if ana else open_table(path, _is_known)
    except NoDataError as error:
        raise InputError(
            "{name} has no rows of data. A gauge's table needs a date and the rain in each row. HidroWeb sends such a "
            "file for a station without a record: choose another.",
            name=files[0].name if files else DATAFRAME,
        ) from error
    stated = {**layout.facts, **stated_facts(table)}
    if "estacaocodigo" in map(words, table.headers):
        rain, code = _ana_rain(table)
        stated.setdefault("name", code)
    else:
        rain = _plain_rain(table, layout, day_first)
    if (wrong := (rain < 0) | (rain > MOST_RAIN)).any():
        note = Message(
            "{count} impossible value(s), such as {value:g} mm, were left out.",
            count=wrong.sum(),
            value=rain[wrong].iloc[0],
        )
        table.notes.append(note)
    rain = rain.mask(wrong).sort_index()
    if rain.isna().all():
        raise InputError("{table} has dates, but no rain on any. Choose another gauge.", table=table.name)
    given = {"latitude": latitude, "longitude": longitude, "timezone": "UTC"}
    place = settle_facts(given, stated, table.name, optional=("latitude", "longitude"))
    return Gauge(
        rain.asfreq("D").rename("rain").rename_axis("date"),
        str(name or stated.get("name") or (files[0].stem if files else "gauge")),
        place.numbers.get("latitude"),
        place.numbers.get("longitude"),
        files,
        tuple(dict.fromkeys(table.notes)),
        table.simulated,
    )


def _is_known(header: str) -> bool:
    return words(header) == "estacaocodigo" or bool(time_role(header) or match(header, RAIN))


def _ana_table(path: Path) -> Table | None:
    """An ANA text file, with its preamble made a remark: it can outnumber the rows and hide their separator."""
    with suppress(OSError):
        raw = path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_BYTES else b""
        if b"EstacaoCodigo" in raw.replace(b"\0", b"") and not raw.startswith(b"PK"):
            text = decode_text(raw, path.name)
            if header := re.search(r'(?m)^"?EstacaoCodigo', text):
                preamble = re.sub(r"(?m)^(?=[^#\n])", "# ", text[: header.start()])
                return arrange(text_sheet(preamble + text[header.start() :], path.name), path.name, _is_known)
    return None


def _plain_rain(table: Table, layout: Layout, day_first: bool | None) -> pd.Series:
    stamps = stamps_of(table, layout, {}, day_first)
    position = find_variable(table, layout, RAIN, stamps.positions)
    if position is None:
        raise InputError(
            "{table} has no column of rain among {listing}. Name it 'rain (mm)'.",
            table=table.name,
            listing=table.listing(),
        )
    days = stamps.times.dt.normalize()
    gaps = days.drop_duplicates().sort_values().diff().dropna()
    if stamps.times.nunique() > days.nunique() or (len(gaps) and gaps.min() >= 28 * DAY):
        raise InputError(
            "The rows of {table} are not daily. Give one row for each day, with its total.", table=table.name
        )
    reading = read_variable(
        table, replace(layout, units={"rain": "mm", **layout.units}), position, RAIN, DAY, None
    )
    by_day = reading.values.groupby(days)
    if (twice := by_day.nunique() > 1).any():
        raise InputError(
            "{table} gives {day:%Y-%m-%d} twice, with different rain. Keep one row a day, and one gauge a file.",
            table=table.name,
            day=twice.idxmax(),
        )
    rain = by_day.first()
    if totals.is_running_total(rain, DAY, reading.header):
        table.notes.append(
            Message("'{header}' is a running total, and was turned into rain per day.", header=reading.header)
        )
        return totals.increments(rain.asfreq("D"))
    return rain


def _ana_rain(table: Table) -> tuple[pd.Series, str]:
    """One row a month and one column a day. A checked month replaces the raw one."""
    stamps = read_stamps(table, {"datetime": "Data"}, day_first=True).times
    if (stamps.dt.day != 1).any() or (len(stamps) > 11 and (stamps.dt.month == 1).all()):
        raise InputError(
            "The rows of {table} do not all start a month; a spreadsheet may have swapped day and month. Use the file "
            "as HidroWeb sent it.",
            table=table.name,
        )
    codes = table.cells[table.position("EstacaoCodigo")].str.zfill(8).unique()
    if len(codes) > 1:
        raise InputError(
            "{table} holds several stations: {names}. Keep one in each file.",
            table=table.name,
            names=", ".join(codes[:5]),
        )
    positions = {words(header): position for position, header in enumerate(table.headers)}
    if lacking := [day for day in range(1, 32) if f"chuva{day:02}" not in positions]:
        raise InputError(
            "{table} has no column Chuva{day:02}. From HidroWeb, use the station's file of rain (Chuvas), not that of "
            "river levels or flows.",
            table=table.name,
            day=lacking[0],
        )

    def numbers(header: str) -> pd.Series | float:
        return read_numbers(table, positions[header])[0] if header in positions else 1.0

    level, months = numbers("nivelconsistencia"), stamps.dt.normalize()
    days = pd.concat(
        pd.DataFrame(
            {
                "date": months + (day - 1) * DAY,
                "level": level,
                "rain": numbers(f"chuva{day:02}"),
                "status": numbers(f"chuva{day:02}status"),
            }
        )[months.dt.days_in_month >= day]
        for day in range(1, 32)
    )
    # A day that the checked month leaves blank was struck out, so its raw value stays out too.
    days = days[
        days["level"].fillna(1) == days["level"].fillna(1).groupby(days["date"].to_numpy()).transform("max")
    ]
    days = days.sort_values("rain", key=pd.isna, kind="stable").drop_duplicates("date").set_index("date")
    for status, meaning in _ANA_STATUS.items():
        if count := ((days["status"] == status) & days["rain"].notna()).sum():
            doubt = Doubt(
                "ANA marks {count} value(s) as {meaning}; they were kept.", count=count, meaning=meaning
            )
            table.notes.append(doubt)
    return days["rain"], codes[0]
