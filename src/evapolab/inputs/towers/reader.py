"""Reading a flux tower's table."""

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.layouts.fluxes import is_flux_network
from evapolab.inputs.layouts.recognition import Names, OpenTable, Options, Source, is_known, open_table
from evapolab.inputs.layouts.settling import interval_ends, settle
from evapolab.inputs.tables import clocks
from evapolab.inputs.tables.columns import Variable, ask_column
from evapolab.inputs.tables.station_facts import Facts, Settled, settle_facts, stated_facts
from evapolab.inputs.tables.table import Table
from evapolab.inputs.towers.columns import PARTS, VARIABLES, FluxError, read_columns, unstuck
from evapolab.inputs.towers.daily_columns import DAILY_VARIABLES, respell_fluxnet
from evapolab.inputs.towers.daily_rows import is_daily, read_days, refuse_months_and_years
from evapolab.inputs.towers.tower import DAY, FLUXES, Tower
from evapolab.inputs.weather.gaps import off_noon, sun_on
from evapolab.inputs.weather.local_day import day_zone, solar_clock

LONGEST_INTERVAL = pd.Timedelta(hours=1)
_OPTIONAL = ("name", "elevation", "height", "canopy_height")


def read_tower(
    path: str | os.PathLike[str] | pd.DataFrame,
    *,
    latitude: float | None = None,
    longitude: float | None = None,
    timezone: str | None = None,
    name: str | None = None,
    elevation: float | None = None,
    height: float | None = None,
    canopy_height: float | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    day_first: bool | None = None,
    stamp: str | None = None,
    closed: bool | None = None,
    flip: str | Sequence[str] | None = None,
) -> Tower:
    """Read a table of Rn, G, H and LE (AmeriFlux, FLUXNET, EddyPro, REddyProc, OzFlux or plain), or of daily ET.

    Facts that the file holds need not be given; those given win.

    Parameters
    ----------
    path
        A CSV, TSV or Excel file, or a DataFrame.
    latitude, longitude, elevation, name
        The tower's place [degrees, south and west negative; m], and what to call it.
    timezone
        The clock of the stamps. AmeriFlux and FLUXNET keep standard time all year, so give a fixed offset such
        as "UTC-8". A daily table needs none.
    height, canopy_height
        Heights of the flux sensors and of the plants [m], for the footprint.
    columns, units, day_first, stamp
        As in `read_weather`, such as `columns={"le": "LE_F"}`.
    closed
        Whether the energy balance is closed already. Give True for a lysimeter.
    flip
        Fluxes that the file counts the other way, such as `["h", "le"]`.
    """
    if closed is not None and not isinstance(closed, bool | np.bool_):
        raise InputError(
            "{name} cannot be {value!r}. Give True, False, or None if you do not know.",
            name=Arg("closed"),
            value=closed,
        )
    closed = None if closed is None else bool(closed)
    given = given_facts(latitude, longitude, timezone, name, elevation, height, canopy_height)
    asked = Options([*VARIABLES, *PARTS, "et"], columns, units, day_first, stamp)
    flipped = _flipped(flip)
    table = open_table(path, asked, lambda header: is_known(header, [*VARIABLES.values(), *DAILY_VARIABLES]))
    respell_fluxnet(table)
    refuse_months_and_years(table)
    if is_daily(table.stamps):
        if flipped:
            raise table.refusal(
                "{flip} is for fluxes within a day, and {table} has daily rows. Leave it out.",
                flip=Arg("flip"),
            )
        return _daily_tower(table, given, closed)
    if "et" in asked.columns | asked.units:
        raise table.refusal("'et' is the ET of a whole day, and {table} has several rows a day. Use 'le'.")
    tower = replace(_tower(table, VARIABLES, given, flipped), closed=closed)
    if absent := [flux for flux in FLUXES if tower.table[flux].isna().all()]:
        note = Message(
            "No values were found for {absent}. If the table has them, use {columns}.",
            absent=", ".join(absent),
            columns=ask_column(absent[0]),
        )
        return replace(tower, notes=(*tower.notes, note))
    return tower


def given_facts(*facts: str | float | None) -> Facts:
    """What the user says of a tower, in the order of `read_tower`'s arguments."""
    return dict(zip(("latitude", "longitude", "timezone", *_OPTIONAL), facts, strict=True))


def _flipped(flip: str | Sequence[str] | None) -> list[str]:
    names = re.findall(r"[^\s,]+", flip) if isinstance(flip, str) else [] if flip is None else flip
    if not isinstance(names, Collection) or not all(str(name).lower() in (*FLUXES, *PARTS) for name in names):
        raise InputError(
            "{name} cannot be {value!r}. Give some of {fluxes}, as in {example}.",
            name=Arg("flip"),
            value=flip,
            fluxes=", ".join(FLUXES),
            example=Arg("flip", ["h", "le"]),
        )
    return [name.lower() for name in names]


def read_variables(
    path: Source,
    variables: Mapping[str, Variable],
    given: Facts,
    columns: Names,
    units: Names,
    day_first: bool | None,
    stamp: str | None,
    flip: str | Sequence[str] | None,
) -> Tower:
    """A tower with those of `variables` that the table has. `given` holds the user's facts, or None."""
    asked = Options([*variables, *PARTS], columns, units, day_first, stamp)
    table = open_table(path, asked, lambda header: is_known(header, variables.values()))
    return _tower(table, variables, given, _flipped(flip))


def _daily_tower(table: OpenTable, given: Facts, closed: bool | None) -> Tower:
    days, columns, closed = read_days(table, closed)
    stated = stated_facts(table)
    facts = settle_facts(given, {"timezone": "UTC", **stated}, table.name, _OPTIONAL)
    if given["timezone"] is None and "timezone" not in stated:
        facts = facts._replace(timezone=solar_clock(facts.numbers["longitude"]))
    tower = _placed(table, facts, days.reindex(columns=[*FLUXES, *days]), DAY, columns)
    # By way of noon, since daylight saving skips and repeats midnights.
    noons = pd.DatetimeIndex(days.index + DAY / 2)
    noons = noons.tz_localize(day_zone(tower, noons[0].tz_localize("UTC")), nonexistent="NaT")
    ends = (noons.tz_convert("UTC") + DAY / 2).rename("time")
    rows = tower.table.set_axis(ends)[ends.notna()]
    return replace(tower, table=rows, notes=tuple(dict.fromkeys(tower.notes)), closed=closed)


def _placed(
    table: OpenTable, facts: Settled, rows: pd.DataFrame, interval: pd.Timedelta, columns: Mapping[str, str]
) -> Tower:
    return Tower(
        rows,
        name=facts.name or (_name_of(table.files[0]) if table.files else "Tower"),
        timezone=facts.timezone,
        interval=interval,
        files=table.files,
        notes=tuple(table.all_notes()),
        simulated=table.simulated,
        columns=columns,
        closed=None,
        **facts.numbers,
    )


def _tower(table: OpenTable, variables: Mapping[str, Variable], given: Facts, flip: Collection[str]) -> Tower:
    interval = clocks.find_interval(table.stamps.times, table)
    if interval > LONGEST_INTERVAL:
        raise table.refusal(
            "{table} has rows over an hour apart, which cannot give the fluxes at an overpass. Use the half-hourly or "
            "hourly table, or give read_tower a table of daily ET."
        )
    values, understood = read_columns(table, variables, interval, flip)
    if not values.reindex(columns=list(FLUXES)).notna().any(axis=None):
        if table.struck:
            raise FluxError(
                "{table} has no flux left, since every value is missing or has a poor quality flag. {struck} Use "
                "another period or another tower.",
                table=table.name,
                struck=joined(table.struck),
            )
        raise table.refusal(
            "{table} has no values recognised as Rn, G, H or LE. Its columns are {listing}. If one of them holds a "
            "flux, say which with {columns}.",
            listing=table.listing(),
            columns=ask_column("le"),
        )

    facts, clock = settle(table, given, _OPTIONAL)
    if is_flux_network(table):
        _check_standard_time(table, facts.timezone)
    ends = interval_ends(table, interval, facts.timezone, clock)
    table.forget_cells()
    rows = _regular_rows(values, ends, interval, table)
    _drop_dead_hours(rows, interval, facts, table)
    table.notes += _doubts(rows, interval, facts.numbers["longitude"], facts.timezone)
    time = f"{table.stamps.header} [{clock or facts.timezone}]"
    return _placed(table, facts, rows, interval, {"time": time, **understood})


def _regular_rows(
    values: pd.DataFrame, ends: pd.Series, interval: pd.Timedelta, table: Table
) -> pd.DataFrame:
    """Where rows are merged, the wind's direction is averaged as an angle."""
    order = [*FLUXES, *(name for name in values if name not in FLUXES)]
    if "wind_direction" in values:
        angle = np.radians(values["wind_direction"])
        values = values.assign(east=np.sin(angle), north=np.cos(angle))
    rows = clocks.regular(values, ends, interval, (), table)
    if "wind_direction" in values:
        rows["wind_direction"] = np.degrees(np.arctan2(rows["east"], rows["north"])).round(6) % 360
    return _without_strays(rows, interval, table).reindex(columns=order)


def _without_strays(rows: pd.DataFrame, interval: pd.Timedelta, table: Table) -> pd.DataFrame:
    """A logger that lost its clock stamps a few rows years from the rest."""
    spell = np.cumsum(rows.index.diff() > 366 * DAY)
    sizes = np.bincount(spell)
    stray = ((sizes < DAY / interval) & (sizes < 0.1 * sizes.max()))[spell]
    if stray.any():
        table.note(
            "{count} row(s) dated over a year from the rest, such as {day:%Y-%m-%d}, were left out.",
            count=stray.sum(),
            day=rows.index[stray][0],
        )
    return rows[~stray]


def _name_of(path: Path) -> str:
    site = re.match(r"(?:AMF|FLX)_([A-Z]{2}-\w{3})_", path.name)
    return site[1] if site else path.stem


def _check_standard_time(table: OpenTable, timezone: str) -> None:
    zone = clocks.parse_zone(timezone)
    for day in table.stamps.dates.drop_duplicates():
        noon = day.to_pydatetime().replace(hour=12, tzinfo=zone)
        if noon.dst():
            raise FluxError(
                "{table} is in the layout of AmeriFlux and FLUXNET, which keep standard time all year, but {timezone} "
                "has daylight saving on {day:%Y-%m-%d}. Give {fixed}.",
                table=table.name,
                timezone=timezone,
                day=day,
                fixed=Arg("timezone", clocks.offset_name(noon.utcoffset() - noon.dst())),
            )


def _drop_dead_hours(rows: pd.DataFrame, interval: pd.Timedelta, facts: Settled, table: Table) -> None:
    """Under a high sun, only a dead sensor stays within 1 W/m² of 0 for hours. G may, under snow or a thick canopy."""
    for name, flux in (("Rn", "rn"), ("H", "h"), ("LE", "le")):
        if (zero := rows[flux].abs() < 1).any():
            place = facts.numbers["latitude"], facts.numbers["longitude"]
            high_sun = sun_on(rows.index, interval, *place)["top"] > 600
            hours = (zero & high_sun).astype(int) * interval
            alive = unstuck(rows[flux].mask(zero, 0), hours, pd.Timedelta(hours=4), name, table)
            rows[flux] = rows[flux].where(alive.notna())


def _doubts(rows: pd.DataFrame, interval: pd.Timedelta, longitude: float, timezone: str) -> list[str]:
    """Signs of a wrong clock, or of a flux counted in the other direction."""
    notes: list[str] = []
    rows = rows[list(FLUXES)].sample(100_000, random_state=0) if len(rows) > 200_000 else rows
    energy = (rows["rn"] if rows["rn"].notna().any() else rows["h"] + rows["le"]).dropna()
    centres = pd.DatetimeIndex(energy.index) - interval / 2
    hours = (centres.hour + centres.minute / 60).to_numpy()
    if len(np.unique(centres.hour)) >= 8:
        angle = steps.hour_angle(hours, longitude, centres.day_of_year.to_numpy())
        late = np.angle(np.sum(energy.clip(lower=0).to_numpy() * np.exp(1j * angle))) * 12 / np.pi
        if abs(late) > 1.5:
            notes.append(off_noon(Message("The energy measured"), late, timezone))
    with_rn = rows[list(FLUXES)].corr(min_periods=24)["rn"]
    for name, flux in (("G", "g"), ("LE", "le"), ("H", "h")):
        if with_rn[flux] < -0.6:
            notes.append(
                Doubt(
                    "{name} falls when Rn rises. Check its sign: G counts into the ground, H and LE into the air. "
                    "{flip} changes it.",
                    name=name,
                    flip=Arg("flip", [flux]),
                )
            )
    return notes
