"""Dead sensors, changed intervals, wrong units and wrong clocks, in a simulated station."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.inputs.files.checksums import checksum
from evapolab.inputs.files.locating import Search
from evapolab.inputs.reopening import reopen_weather

PLACE = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 2, "timezone": "UTC-3"}
OVERPASS = dt.datetime(2021, 7, 29, 13, 15)
AIR, WIND, SUN, RAIN = "air_temperature (°C)", "wind_speed (m/s)", "shortwave (W/m2)", "rain (mm)"


@pytest.fixture
def rows(cerrado):
    table = pd.read_csv(cerrado.folder / "weather.csv", comment="#", parse_dates=["time"], index_col="time")
    return table.loc["2021-07-01 01:00":"2021-08-05 00:00"].rename(columns={table.columns[1]: "RH (%)"})


def read(rows, **options):
    return ev.read_weather(rows, **PLACE | options)


@pytest.mark.parametrize(
    ("column", "name", "value", "last", "hours"),
    [
        ("RH (%)", "vapour_pressure", 0, "29 02:00", 3),
        ("RH (%)", "vapour_pressure", 41.5, "31 23:00", 72),
        ("RH (%)", "vapour_pressure", 100, "31 23:00", 72),
        (AIR, "air_temperature", 0, "29 00:00", 1),
        (AIR, "air_temperature", 21.35, "29 23:00", 24),
        (WIND, "wind_speed", 0, "29 23:00", 24),
        (WIND, "wind_speed", 0.25, "29 23:00", 24),
        (WIND, "wind_speed", 0, "29 15:00", 0),
        (SUN, "shortwave", 250.5, "29 23:00", 24),
    ],
)
def test_a_dead_or_stuck_sensor_is_a_gap(rows, column, name, value, last, hours):
    rows = rows.astype(float)
    rows.loc["2021-07-29" : f"2021-07-{last}", column] = value
    weather = read(rows)
    assert weather.table[name].isna().sum() == hours
    assert any(getattr(note, "doubts", False) for note in weather.notes) == bool(hours)


def test_frost_fog_and_a_typed_wind_are_kept(rows):
    rows = rows.assign(**{AIR: rows[AIR] - rows[AIR].iloc[30], WIND: 2.0})
    rows.loc["2021-07-10":"2021-07-12", "RH (%)"] = 100
    rows.loc["2021-07-10":"2021-07-12", AIR] /= 4
    assert read(rows).table.notna().all(axis=None)


def test_dead_days_and_codes_in_a_daily_table():
    wave = np.sin(np.arange(40)).round(2)
    days = pd.DataFrame(
        {"Tmax": 29 + wave, "Tmin": 13 + wave, "RH": 50 + wave, "wind": 2 + wave, "rain": 0.0},
        pd.date_range("2021-07-01", periods=40, name="date"),
    )
    days.iloc[5:10, 2], days.iloc[15:20, :2], days.iloc[25:30, 3], days.iloc[[2, 3], 4] = 0, 0, 0, [888, 999]
    missing = read(days).days().isna().sum()
    assert missing[["max_temperature", "vapour_pressure", "wind_speed", "rain"]].tolist() == [5, 10, 5, 2]


def test_codes_in_a_running_total_of_rain(rows):
    rows[RAIN] = np.where(rows.index > "2021-07-20", 30.0, 10.0)
    rows.loc["2021-07-10 05:00", RAIN] = 999
    assert read(rows).table["rain"].sum() == 20


def test_rain_that_was_shared_evenly_among_shorter_rows_is_no_running_total(rows):
    rows[RAIN] = 0.0
    rows.loc["2021-07-10 01:00":"2021-07-10 12:00", RAIN] = np.repeat([1.0, 4, 2, 3], 3)
    with pytest.raises(ev.InputError, match="each interval or a running total"):
        read(rows)
    assert read(rows, units={"rain": "mm"}).table["rain"].sum() == 30


@pytest.mark.parametrize("stamp", ["end", "start"])
@pytest.mark.parametrize(
    ("change", "parts"), [("2021-07-20 12:00", 2), ("2021-08-02 12:00", 2), ("2021-07-20 12:00", 6)]
)
def test_a_logger_that_changes_its_interval(rows, change, parts, stamp):
    rows = rows.assign(**{RAIN: 0.6 * (rows.index.hour == 15), "shortwave (kJ/m2)": 3.6 * rows[SUN]}).drop(
        columns=SUN
    )
    hour, later = pd.Timedelta(hours=1), rows[rows.index > change].copy()
    later[[RAIN, "shortwave (kJ/m2)"]] /= parts
    pieces = [
        (rows[:change], hour),
        *((later.shift(freq=-n * hour / parts), hour / parts) for n in range(parts)),
    ]
    logged = pd.concat(
        piece.shift(freq=-length * int(stamp == "start")) for piece, length in pieces
    ).sort_index()
    got, right = (
        read(logged, stamp=stamp).table.resample("h", closed="right", label="right"),
        read(rows).table,
    )
    np.testing.assert_allclose(got.mean().drop(columns="rain"), right.drop(columns="rain"), atol=1e-6)
    np.testing.assert_allclose(got.sum()["rain"], right["rain"], atol=1e-9)


def test_a_tower_that_changes_its_interval_keeps_its_earlier_days():
    ends = pd.date_range("2021-07-01 00:30", "2021-07-03", freq="30min").append(
        pd.date_range("2021-07-03 00:10", "2021-07-05", freq="10min")
    )
    fluxes = pd.DataFrame({"time": ends, "H": 40, "LE": np.where(ends <= "2021-07-03", 100, 200)})
    fluxes["LE"] += (-1) ** np.arange(len(ends))  # or it would be a stuck sensor
    table = ev.read_tower(fluxes, latitude=-17.8, longitude=-49.6, timezone="UTC-3").table
    assert (table["le"].count(), table["le"].mean()) == (4 * 144, approx(150))


def test_a_month_of_gales_needs_its_unit_confirmed(rows):
    gales = rows.assign(**{WIND: 3.6 * rows[WIND]})
    with pytest.raises(ev.InputError, match="confirm"):
        read(gales)
    for unit, factor in (("km/h", 1), ("m/s", 3.6)):
        assert read(gales, units={"wind_speed": unit}).table["wind_speed"].mean() == approx(
            factor * rows[WIND].mean()
        )
    assert len(read(gales[:240]).table) == 240 and read(gales, wind_height=30).wind_height == 30


@pytest.mark.parametrize("dropped", [[], [SUN]])
@pytest.mark.parametrize(
    ("hours", "given", "zone"), [(3, "UTC-3", "UTC"), (0, "UTC", "UTC-03:00"), (0, "UTC+9", "UTC-03:00")]
)
def test_a_clock_that_is_hours_off_stops_and_names_the_zone(rows, dropped, hours, given, zone):
    rows = rows.drop(columns=dropped)
    assert not read(rows).around(OVERPASS).notes
    with pytest.raises(ev.InputError, match=f'timezone="{zone}"'):
        read(rows.shift(hours, "h"), timezone=given).around(OVERPASS)


def test_summer_time_is_doubted(rows):
    (note,) = read(rows, timezone="UTC-2").around(OVERPASS).notes
    assert note.doubts and 'timezone="UTC-03:00"' in note


def test_a_saved_run_reopens_weather_that_would_now_be_refused(rows, tmp_path):

    rows.assign(**{WIND: 3.6 * rows[WIND]}).shift(3, "h").to_csv(file := tmp_path / "a.csv")
    files = [{"path": str(file), "sha256": checksum(file)}]
    record = {"name": "", "opened_with": {"path": str(file), **PLACE}, "files": files, "in_memory": None}
    weather = reopen_weather(record, Search(tmp_path, lambda path: True))
    assert weather.notes[-1].doubts and weather.around(OVERPASS).notes[-1].doubts


def test_real_stations_pass_every_check(data, mead):
    files = ("sorocaba-2018.CSV", "INMET_NE_PE_A301_RECIFE_01-01-2019_A_31-12-2019.CSV")
    for weather in (mead.weather, *(ev.read_weather(data / "stations" / file) for file in files)):
        blind = replace(weather, table=weather.table.assign(shortwave=np.nan))
        assert not any("stuck" in note for note in weather.notes)
        assert not any(
            one.clock_notes(day) for one in (weather, blind) for day in weather.table.index.date[::240]
        )


@pytest.mark.parametrize("text", ["1,000", "1.160 m"])
def test_an_elevation_that_may_have_a_thousands_mark_is_refused(text):
    typed = {"air_temperature": 25, "relative_humidity": 40, "wind_speed": 2}
    with pytest.raises(ev.InputError, match=r"could be 1\d\d0 m or 1\.\d m"):
        ev.read_weather(typed, latitude=-15.8, longitude=-47.9, elevation=text, wind_height=2)


@pytest.mark.parametrize(
    ("column", "name", "value", "digit"),
    [
        (AIR, "air_temperature", -39.8, 0.1),
        (AIR, "air_temperature", 0, 0.1),
        ("RH (%)", "vapour_pressure", 0, 1),
        ("RH (%)", "vapour_pressure", 99.8, 0.1),
        (WIND, "wind_speed", 0, 0.05),
        (SUN, "shortwave", 900, 1),
    ],
)
def test_a_dead_sensor_that_wavers_is_a_gap(rows, column, name, value, digit):
    rows = rows.astype(float)
    rows.loc["2021-07-10":"2021-07-13", column] = value + digit * (np.arange(96) % 3)
    assert read(rows).table[name].isna().sum() == 96


@pytest.mark.parametrize(
    ("column", "name", "value"),
    [(AIR, "air_temperature", 9.5), ("RH (%)", "vapour_pressure", 80.5), (SUN, "shortwave", 200.5)],
)
def test_a_sensor_that_sticks_for_the_daylight_is_a_gap(rows, column, name, value):
    rows = rows.astype(float)
    rows.loc["2021-07-29 08:00":"2021-07-29 16:00", column] = value
    assert read(rows).table[name].isna().sum() == 9


def test_an_anemometer_at_its_offset_or_with_one_wild_row(rows):
    assert read(rows.assign(**{WIND: 0.2})).table["wind_speed"].isna().all()
    rows.loc["2021-07-29 10:00", WIND] = 60
    assert read(rows).table["wind_speed"].isna().sum() == 1


def test_calm_hours_in_a_finer_part_of_the_record_are_kept(rows):
    fine = rows.loc["2021-08-03":].resample("5min").interpolate()
    fine.loc["2021-08-04 01:00":"2021-08-04 05:00", WIND] = 0
    assert read(pd.concat([rows.loc[:"2021-08-02"], fine])).table["wind_speed"].notna().all()


def test_a_clock_that_was_wrong_for_ten_days(rows):
    rows.loc["2021-07-24":"2021-08-02"] = rows.shift(3, fill_value=0).loc["2021-07-24":"2021-08-02"]
    weather = read(rows)
    with pytest.raises(ev.InputError, match="seem to be in UTC\\."):
        weather.around(OVERPASS)
    assert weather.clock_notes(dt.date(2021, 7, 15)) == []
