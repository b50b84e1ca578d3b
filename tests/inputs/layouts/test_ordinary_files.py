"""Files as services and people write them. All values are invented."""

import datetime as dt
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev

CASES = Path(__file__).parent / "cases"
PLACE = {"latitude": -17.77, "longitude": -49.63, "elevation": 772, "wind_height": 2}


@pytest.fixture
def written(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def text(name):
    return (CASES / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "count", "wind", "sunshine"),
    [
        ("units_above_header.csv", 12, 1.5, 18 / 0.0864),
        ("wind_lost_decimal.csv", 30, 1.5, np.nan),
        ("earth_engine_daily.csv", 12, 2.5, 210),
        ("year_yday.csv", 12, 2, 210),
        ("one_old_date_twice.csv", 12, 1.5, np.nan),
    ],
)
def test_daily_tables(name, count, wind, sunshine):
    days = ev.read_weather(CASES / name, **PLACE).days()
    assert days["wind_speed"].dropna().tolist() == approx([wind] * count)
    assert days["shortwave"].iloc[0] == approx(sunshine, nan_ok=True)


def test_earth_engine_with_every_band_and_a_feature_number():
    table = pd.read_csv(CASES / "earth_engine_daily.csv")
    table["system:index"] = table["system:index"].astype(str) + "_0"
    table = table.assign(temperature_2m=294, u_component_of_wind_10m_max=4, total_precipitation_max=0.001)
    weather = ev.read_weather(table, **PLACE)
    day = weather.days().loc[dt.date(2021, 7, 23)]
    assert (weather.wind_height, day["rain"], day["max_temperature"]) == approx((10, 12, 302.3))


def test_daymet_states_its_place(written):
    title = "Latitude: -17.77  Longitude: -49.63\nTile: 1\nElevation: 772 meters\n"
    weather = ev.read_weather(written(title + text("year_yday.csv")), wind_height=2)
    assert (weather.latitude, weather.longitude, weather.elevation) == (-17.77, -49.63, 772)


@pytest.mark.parametrize("header", ["yyyy,mo,dd,hh,mm", "YYYY,MM,DD,HH,mm", "ano,mes,dia,hora,min"])
def test_a_stamp_in_five_columns(written, header):
    file = written(text("split_stamp_tower.csv").replace("yyyy,mo,dd,hh,mm", header))
    le = ev.read_tower(file, latitude=-17.77, longitude=-49.63, timezone="UTC-3").table["le"]
    assert (len(le), le.mean(), le.index[1]) == (48, 123.5, pd.Timestamp("2021-07-29 03:30Z"))


@pytest.mark.parametrize(
    ("name", "total", "days"),
    [("rain_row_a_month.txt", 16.5, 58), ("rain_sub_daily.csv", 1.2, 3), ("rain_two_rows_a_day.txt", 2, 12)],
)
def test_gauges(name, total, days):
    gauge = ev.read_gauge(CASES / name)
    assert (gauge.rain.sum(), gauge.rain.count()) == approx((total, days)) and gauge.latitude < 0


def test_one_gauge_of_a_municipality_with_more_rows_in_rain_and_a_gap(written):
    first = text("rain_sub_daily.csv")
    rows = [row for row in first.splitlines(True)[1:] if "07-22 0" not in row]
    rows += [rows[0].replace("00:10", f"16:{minute}").replace(";0,0", ";2,0") for minute in (20, 30, 40)]
    file = written(first + "".join(rows).replace("1A;GO;Sitio", "2A;GO;Vila"))
    with pytest.raises(ev.InputError, match=r"several gauges.*Vila"):
        ev.read_gauge(file)
    assert ev.read_gauge(file, name="Vila").rain.tolist() == approx([6.4, 0.4])


def test_two_days_of_equal_rain_are_no_running_total():
    table = pd.DataFrame({"date": pd.date_range("2021-01-01", periods=30), "x": [0] * 27 + [5, 5, 20]})
    assert ev.read_gauge(table, columns={"rain": "x"}).rain.sum() == 30
    assert ev.read_gauge(table, columns={"rain": "x"}, units={"rain": "cumulative mm"}).rain.sum() == 20


def test_a_gauge_among_words_and_one_without_rain(written):
    assert ev.read_gauge(written("date,town,farm,rain\n2021-01-01,a,b,3\n2021-01-02,a,b,1\n")).rain.sum() == 4
    with pytest.raises(ev.InputError, match="no column of numbers"):
        ev.read_gauge(written("date,town\n2021-01-01,a\n2021-01-02,a\n"))


def test_what_is_not_read_is_named(written, tmp_path):
    with zipfile.ZipFile(tmp_path / "era5.zip", "w") as archive:
        archive.writestr("data_0.nc", "")
    for file, cause in (
        (tmp_path / "era5.zip", "Unpack it, and give the folder"),
        (CASES / "earth_engine_monthly.csv", "monthly rows"),
        (written("", "MOD11A1.061_1km_aid0001.nc"), "GeoTIFF or HDF4"),
    ):
        for reader in (ev.inspect, ev.read_weather):
            with pytest.raises(ev.InputError, match=cause):
                reader(file)


def test_a_folder_of_era5_tables(tmp_path):
    whole = pd.read_csv(CASES / "era5_land_point.csv")
    shared = [name for name in whole if name in ("valid_time", "latitude", "longitude")]
    for name in whole.columns.difference(shared):
        whole[[*shared, name]][:20].to_csv(tmp_path / f"{name}.csv", index=False)
    whole[20:].to_csv(tmp_path / "later.csv", index=False)
    joined, one = (ev.read_weather(path, **PLACE) for path in (tmp_path, CASES / "era5_land_point.csv"))
    pd.testing.assert_frame_equal(joined.table, one.table)
    assert "air_temperature <- t2m" in ev.inspect(tmp_path)
    whole.assign(t2m=280).to_csv(tmp_path / "other.csv", index=False)
    with pytest.raises(ev.InputError, match="different values of 't2m'"):
        ev.read_weather(tmp_path, **PLACE)


def test_inmets_air_stands_at_its_stamp(written):
    header = "Data;Hora (UTC);Temp. Ins. (C);Umi. Ins. (%);Vel. Vento (m/s)\n"
    rows = (f"{day}/07/2021;{hour:02}00;{10 + hour};40;2\n" for day in (29, 30) for hour in range(24))
    day = ev.read_weather(written(header + "".join(rows)), **PLACE).around(dt.datetime(2021, 7, 29, 13, 15))
    assert day.air_temperature - 273.15 == approx(23.25)
    assert day.table["air_temperature"]["2021-07-29 13:00Z"] - 273.15 == approx(22.5)


@pytest.mark.parametrize(
    ("offset", "minutes", "first"), [(19800, "00", "01:00"), (19800, "30", "01:00"), (-12600, "00", "09:00")]
)
def test_open_meteos_values_are_of_whole_hours_in_utc(written, offset, minutes, first):
    title = f"latitude,longitude,elevation,utc_offset_seconds\n20,78,200,{offset}\n\n"
    header = "time,temperature_2m (°C),relative_humidity_2m (%),wind_speed_10m (km/h)\n"
    rows = (f"2021-07-29T{hour:02}:{minutes},{10 + hour},40,9\n" for hour in range(6, 20))
    assert f"{ev.read_weather(written(title + header + ''.join(rows))).table.index[0]:%H:%M}" == first
