"""Daily rain at a gauge: the files of ANA, FUNCEME and CEMADEN, and plain tables of date and rain."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.layouts.layout import Layout, columns_like, key
from evapolab.inputs.layouts.recognition import OpenTable, Options, Source, is_known, open_table
from evapolab.inputs.layouts.stations import CEMADEN, DAY_COLUMN, FUNCEME
from evapolab.inputs.layouts.values import find_variable, read_variable
from evapolab.inputs.tables import clocks, totals
from evapolab.inputs.tables.cells import DATAFRAME, MAX_BYTES, decode_text, text_sheet
from evapolab.inputs.tables.columns import match, not_found
from evapolab.inputs.tables.numbers import read_numbers
from evapolab.inputs.tables.stamps import read_stamps, undated_row
from evapolab.inputs.tables.station_facts import settle_facts, stated_facts
from evapolab.inputs.tables.table import NoDataError, Table, arrange, words
from evapolab.inputs.weather.daily.reader import daily_layout
from evapolab.inputs.weather.daily.values import one_a_day
from evapolab.inputs.weather.gaps import RAIN_GAP
from evapolab.inputs.weather.local_day import FARTHEST_UTC, hours_from_utc, solar_clock
from evapolab.inputs.weather.record import DAY, HOUR
from evapolab.inputs.weather.variables import RAIN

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
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
) -> Gauge:
    """Read daily rain from a file of ANA, FUNCEME or CEMADEN, or from a table with a date and a rain column.

    Parameters
    ----------
    path
        A CSV, TSV or Excel file, or a DataFrame. Rows within a day are added up.
    latitude, longitude
        The gauge's place [degrees, south and west negative], which maps need. ANA's files do not hold it; a
        plain table may, in lines such as `# latitude: -17.8` above its header.
    name
        What to call the gauge; by default, what its file does. In a file of several, the name or code of the one
        to read.
    day_first
        Whether 01/02/2024 is in February, where the dates cannot tell.
    columns, units
        What the header does not say, such as `{"rain": "Total"}` and `{"rain": "in"}`.
    """
    try:
        table = _open(path, Options(["rain"], columns, units, day_first, None))
    except NoDataError as error:
        raise InputError(
            "{name} has no rows of data. A gauge's table needs a date and the rain in each row. HidroWeb sends such a "
            "file for a station without a record: choose another.",
            name=DATAFRAME if isinstance(path, pd.DataFrame) else Path(path).name,
        ) from error
    table.layout = daily_layout(table)
    stated = {**table.layout.facts, **_one_gauge(table, name), **stated_facts(table)}
    given = {"latitude": latitude, "longitude": longitude, "timezone": "UTC"}
    place = settle_facts(given, stated, table.name, optional=("latitude", "longitude"))
    if "estacaocodigo" in map(words, table.headers):
        rain, code = _ana_rain(table)
        stated.setdefault("name", code)
    elif FUNCEME.fits(table.headers):
        rain = _funceme_rain(table)
    else:
        rain = _plain_rain(table, place.numbers.get("longitude"))
    if (wrong := (rain < 0) | (rain > totals.MOST_RAIN)).any():
        table.note(
            "{count} impossible value(s), such as {value:g} mm, were left out.",
            count=wrong.sum(),
            value=rain[wrong].iloc[0],
        )
    rain = rain.mask(wrong).sort_index()
    if rain.isna().all():
        raise table.refusal("{table} has dates, but no rain on any. Choose another gauge.")
    return Gauge(
        rain.asfreq("D").rename("rain").rename_axis("date"),
        str(name or stated.get("name") or (table.files[0].stem if table.files else "gauge")),
        place.numbers.get("latitude"),
        place.numbers.get("longitude"),
        table.files,
        tuple(dict.fromkeys(table.notes)),
        table.simulated,
    )


def is_gauge(path: Path) -> bool:
    """Whether a table is a network's file of rain, or has rain and no sign of the air's temperature or wind."""
    with suppress(InputError):
        table = _open(path, Options([], None, None, None, None))
        if table.layout in (CEMADEN, FUNCEME) or "estacaocodigo" in map(words, table.headers):
            return True
        others = (
            re.search(r"temp|\bt(a|air|2m|max|min)?\b|wind|v[ie]+nto|\bws", words(h)) for h in table.headers
        )
        return not any(others) and any(match(header, RAIN) for header in table.headers)
    return False


def _is_known(header: str) -> bool:
    return words(header) == "estacaocodigo" or is_known(header, [RAIN])


def _open(source: Source, asked: Options) -> OpenTable:
    """An ANA text file has its preamble made a remark: it can outnumber the rows and hide their separator."""
    if isinstance(source, pd.DataFrame):
        return open_table(source, asked, _is_known)
    path = Path(source)
    with suppress(OSError):
        raw = path.read_bytes() if path.is_file() and path.stat().st_size <= MAX_BYTES else b""
        if b"EstacaoCodigo" in raw.replace(b"\0", b"") and not raw.startswith(b"PK"):
            text = decode_text(raw, path.name)
            if header := re.search(r'(?m)^"?EstacaoCodigo', text):
                preamble = re.sub(r"(?m)^(?=[^#\n])", "# ", text[: header.start()])
                table = arrange(
                    text_sheet(preamble + text[header.start() :], path.name), path.name, _is_known
                )
                return OpenTable(**vars(table), layout=Layout(), asked=asked, files=(path,))
    return open_table(source, asked, _is_known)


def _one_gauge(table: OpenTable, name: str | None) -> dict[str, str]:
    """Keep the rows of one gauge, and return what they say of it. CEMADEN sends a whole municipality."""
    labels = [i for role in ("code", "name") if (i := table.layout.find(table, role)) is not None]
    if not labels:
        return {}
    if (filled := table.cells.map(labels[0], bool, bool)).any():
        table.cells = table.cells.take(filled)  # without a footer
    if len(table.cells.unique(labels[0])) > 1:
        named = pd.concat([table.cells[i].map(words) == words(str(name)) for i in labels], axis="columns")
        chosen = table.cells.take(named.any(axis="columns").to_numpy())
        if len(chosen.unique(labels[0])) != 1:
            gauges = dict(zip(table.cells[labels[0]], table.cells[labels[-1]], strict=True))
            raise table.refusal(
                "{table} holds several gauges: {names}. Choose one, as in {name}.",
                names=", ".join(f"{code} ({label})" for code, label in list(gauges.items())[:20]),
                name=Arg("name", next(iter(gauges))),
            )
        table.cells = chosen
    places = {fact: i for fact in ("latitude", "longitude") for i in columns_like(table, fact)}
    said = {fact: table.cells.head(i, 1)[0] for fact, i in (places | {"name": labels[-1]}).items()}
    return {fact: text for fact, text in said.items() if text}


def _plain_rain(table: OpenTable, longitude: float | None) -> pd.Series:
    stamps, layout = table.stamps, table.layout
    position = find_variable(table, RAIN, stamps.positions)
    if position is None:
        raise not_found(table, ["rain"])
    times = stamps.times[read_numbers(table, position)[0].notna()]  # INMET's older tables have two rows a day
    days, gaps = stamps.dates, clocks.gaps_between(times)
    interval = clocks.find_interval(times, table) if gaps.median() < 0.75 * DAY else DAY
    scattered = interval == DAY and times.nunique() > times.dt.normalize().nunique()
    if scattered or clocks.gaps_between(days).min() >= 28 * DAY or (interval < DAY and layout.amounts):
        raise table.refusal("The rows of {table} are not daily. Give one row for each day, with its total.")
    table.layout = replace(layout, units={"rain": "mm", **layout.units})
    table.intervals, own = None, table.intervals
    reading = read_variable(table, position, RAIN, interval)
    rain = one_a_day(table, reading.values.to_frame("rain"), days if interval == DAY else stamps.times)
    is_settled = bool(table.asked.units.get("rain")) or layout.name == CEMADEN.name
    known, running = totals.amounts(table, rain["rain"], reading, interval, is_settled)
    if running:
        table.note("'{header}' is a running total, and was turned into rain per day.", header=reading.header)
    if interval == DAY:
        return known
    lengths = pd.Series(1.0, known.index) if own is None else own.groupby(times).first().reindex(known.index)
    if reading.unit.rate:
        known *= lengths
    note = Message("The rows were added up by day, on the table's own clock.")
    if (stamps.zone or layout.clock) == "UTC" and longitude and abs(longitude) / 15 > FARTHEST_UTC:
        known, lengths = (part.shift(int(hours_from_utc(longitude)), freq="h") for part in (known, lengths))
        note = Message(
            "The rows are in UTC, and were added up by day in {clock}.", clock=solar_clock(longitude)
        )
    table.notes.append(note)
    return _added_up(table, known, lengths * interval, stamps.marks in ("start", "middle"))


def _added_up(table: Table, rain: pd.Series, lengths: pd.Series, starts: bool) -> pd.Series:
    """Rain by the date of its stamps, on days that are whole. Many gauges report hourly, and more often in rain."""
    rain = rain[rain.between(0, totals.MOST_RAIN)]
    times, reach = rain.index.to_series(), lengths[rain.index].clip(lower=HOUR)
    dates = (times - pd.Timedelta(seconds=0 if starts else 1)).dt.normalize()
    covered = times.diff().where(times.diff() < reach, reach).groupby(dates).sum()
    whole = covered >= DAY - RAIN_GAP
    if not whole.any():
        raise table.refusal(
            "The rows of {table} are not daily, and they cover no whole day. Give the dry hours too, or one row for "
            "each day."
        )
    if broken := (~whole).sum():
        table.note("{count} day(s) that lack over 4 hours were left unknown.", count=broken)
    return rain.groupby(dates).sum()[whole]


def _days_of(months: pd.Series, by_day: Mapping[int, Mapping[str, pd.Series | float]]) -> pd.DataFrame:
    """One row for each `date` that exists, from one row a month with its columns for each day."""
    days = (
        pd.DataFrame({"date": months + (day - 1) * DAY, **columns})[months.dt.days_in_month >= day]
        for day, columns in by_day.items()
    )
    return pd.concat(days, ignore_index=True)


def _funceme_rain(table: OpenTable) -> pd.Series:
    """One row a month and one column a day, where 999 is a missing day and 888 one that does not exist."""
    marks = FUNCEME.columns["year"], FUNCEME.columns["month"]
    year, month = (read_numbers(table, columns_like(table, mark)[0])[0] for mark in marks)
    months = pd.to_datetime(pd.DataFrame({"year": year, "month": month, "day": 1}), errors="coerce")
    if months.isna().any():
        raise undated_row(table, months.isna().idxmax())
    named = (re.fullmatch(DAY_COLUMN, key(header)) for header in table.headers)
    by_day = {int(day[1]): {"rain": read_numbers(table, i)[0]} for i, day in enumerate(named) if day}
    days = _days_of(months, by_day)
    return totals.without_codes(one_a_day(table, days[["rain"]], days["date"])["rain"])


def _ana_rain(table: Table) -> tuple[pd.Series, str]:
    """One row a month and one column a day. A checked month replaces the raw one."""
    stamps = read_stamps(table, {"datetime": "Data"}, day_first=True).times
    if (stamps.dt.day != 1).any() or (len(stamps) > 11 and (stamps.dt.month == 1).all()):
        raise table.refusal(
            "The rows of {table} do not all start a month; a spreadsheet may have swapped day and month. Use the file "
            "as HidroWeb sent it."
        )
    codes = table.cells[table.position("EstacaoCodigo")].str.zfill(8).unique()
    if len(codes) > 1:
        raise table.refusal(
            "{table} holds several stations: {names}. Keep one in each file.", names=", ".join(codes[:5])
        )
    positions = {words(header): position for position, header in enumerate(table.headers)}
    if lacking := [day for day in range(1, 32) if f"chuva{day:02}" not in positions]:
        raise table.refusal(
            "{table} has no column Chuva{day:02}. From HidroWeb, use the station's file of rain (Chuvas), not that of "
            "river levels or flows.",
            day=lacking[0],
        )

    def numbers(header: str) -> pd.Series | float:
        return read_numbers(table, positions[header])[0] if header in positions else 1.0

    level = numbers("nivelconsistencia")
    by_day = {
        day: {"level": level, "rain": numbers(f"chuva{day:02}"), "status": numbers(f"chuva{day:02}status")}
        for day in range(1, 32)
    }
    days = _days_of(stamps.dt.normalize(), by_day).fillna({"level": 1})
    # A day that the checked month leaves blank was struck out, so its raw value stays out too.
    days = days[days["level"] == days.groupby("date")["level"].transform("max")]
    days = days.sort_values("rain", key=pd.isna, kind="stable").drop_duplicates("date").set_index("date")
    for status, meaning in _ANA_STATUS.items():
        if count := ((days["status"] == status) & days["rain"].notna()).sum():
            table.doubt(
                "ANA marks {count} value(s) as {meaning}; they were kept.", count=count, meaning=meaning
            )
    return days["rain"], codes[0]
