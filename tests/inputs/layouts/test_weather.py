"""One made-up day, as each service writes it. In the hour to 15:00 UTC: 25 °C, 40 %, 2.5 m/s and 750 W/m²."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from evapolab import read_gauge, read_weather
from evapolab.errors import InputError

CASES = Path(__file__).parent / "cases"
K = {"latitude": -35.4, "longitude": -71.4, "elevation": 210, "wind_height": 2, "timezone": "UTC-3"}
PLACE = {"latitude": -35.4, "longitude": -71.4, "elevation": 210}
FRESNO = K | {"latitude": 36.8, "longitude": -119.7, "timezone": "America/Los_Angeles"}
NOON, CIMIS_NOON = "2013-02-15 15:00Z", "2013-07-15 20:00Z"
ROW = (298.15, 0.40 * 3.168, 2.5, 750)  # FAO-56, table 2.3: 3.168 kPa at 25 °C
NO_SUN = (*ROW[:3], np.nan)


def text(name):
    return (CASES / name).read_text(encoding="utf-8")


def frame(name, **options):
    return pd.read_csv(CASES / name, **options)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "made.csv").write_text(content, encoding="utf-8")
        return read_weather(tmp_path / "made.csv", **options)

    return read


def assert_row(weather, expected=ROW, time=NOON):
    row = weather.table.loc[time].iloc[:4].tolist()
    assert row[0] == pytest.approx(expected[0], abs=0.01)
    assert row[1:] == pytest.approx(expected[1:], rel=2e-3, nan_ok=True)


def noted(weather, words):
    return any(words in note for note in weather.notes)


@pytest.mark.parametrize(
    ("name", "options", "expected", "height"),
    [
        ("control_weather.csv", K, ROW, 2),
        ("nasa_power_hourly.csv", {}, ROW, 10),
        ("nasa_power_hourly.csv", K | {"columns": {"shortwave": "ALLSKY_SFC_SW_DWN"}}, ROW, 10),
        ("open_meteo_gmt.csv", {}, ROW, 10),
        ("open_meteo_gmt.csv", K | {"latitude": None}, ROW, 10),
        ("open_meteo_fixed_offset.csv", {"timezone": "America/Santiago"}, ROW, 10),
        ("era5_land_point.csv", PLACE, ROW, 10),
        ("era5_land_point.csv", K | {"columns": {"dew_point": "d2m"}}, ROW, 10),
        ("meteostat.csv", PLACE, NO_SUN, 10),
        ("noaa_lcd.csv", K, (*ROW[:2], 6 * 0.44704, np.nan), 2),
        ("davis_weatherlink_tab.txt", K, ROW, 2),
        ("zentra_atmos41.csv", K, ROW, 2),
        ("eddypro_fluxnet_as_weather.csv", K, NO_SUN, 2),
        ("eddypro_full_output.csv", K, NO_SUN, 2),
        ("hour_named_h_humidity_hr.csv", K, ROW, 2),
        ("time_column_named_mst.csv", K | {"columns": {"time": "MST"}}, NO_SUN, 2),
        ("radiation_langley_no_unit.csv", K | {"units": {"shortwave": "langley"}}, ROW, 2),
    ],
)
def test_each_layout_gives_the_same_hour(name, options, expected, height):
    weather = read_weather(CASES / name, **options)
    assert_row(weather, expected)
    assert (weather.latitude, weather.longitude, weather.wind_height) == (-35.4, -71.4, height)
    assert noted(weather, "was not used") == (options.get("wind_height", height) != height)
    assert not noted(weather, "SW_IN_POT")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("radiation_langley_no_unit.csv", K, "'solar' has no unit.*above the atmosphere.*units={.shortwave"),
        ("time_column_named_mst.csv", K, 'columns={"time": "MST"}'),
        ("toa5_own_names.dat", K, "'TA_M1_2_1_Avg', 'RH_M1_2_1_Avg'"),
        ("meteostat.csv", K, "Meteostat keeps UTC.*UTC-3"),
    ],
)
def test_refusals_name_the_cause(name, options, message):
    with pytest.raises(InputError, match=message):
        read_weather(CASES / name, **options)


def test_sunshine_above_the_suns_is_refused():
    day = frame("control_weather.csv").rename(columns={"shortwave (W/m²)": "solar"})
    day["time"] = pd.to_datetime(day["time"]) + pd.Timedelta(days=125)  # a winter's sun gives about 700 W/m²
    with pytest.raises(InputError, match="'solar' has no unit"):
        read_weather(day.assign(solar=day["solar"] * 1.3), **K)


def test_power_in_solar_time_with_other_parameters(read):
    content = (
        text("nasa_power_hourly.csv")
        .replace("in UTC", "in LST")
        .replace("missing is -999", "The value for missing source data: -77")
        .replace("Wh/m^2", "MJ/hr")
        .replace("mm/hour", "mm/day")
        .replace("RH2M", "QV2M")
        .replace("Relative Humidity at 2 Meters (%)", "Specific Humidity at 2 Meters (g/kg)")
        .replace("WS10M", "WS2M")
    )
    title, rows = content.split("-END HEADER-\n")
    rows = pd.read_csv(io.StringIO(rows))
    rows = rows.assign(ALLSKY_SFC_SW_DWN=rows["ALLSKY_SFC_SW_DWN"] * 0.0036, QV2M=8.008, PRECTOTCORR=12.0)
    rows.loc[0, "T2M"] = -77
    weather = read(f"{title}-END HEADER-\n{rows.to_csv(index=False)}")
    # 71.4° W is in the band of UTC−5, and 0.008008 × 98.9 / (0.622 + 0.378 × 0.008008) = 1.267.
    assert_row(weather, time="2013-02-15 20:00Z")
    assert (weather.wind_height, weather.elevation, weather.table["rain"].iloc[3]) == (2, 210.5, 0.5)
    assert weather.table["air_temperature"].isna().sum() == 1
    assert not noted(weather, "impossible")


def test_of_two_winds_that_at_the_given_height_is_taken(read):
    content = text("nasa_power_hourly.csv").replace(",PRECTOTCORR,", ",WS2M,")
    assert read(content).wind_height == 10
    low = read(content, wind_height=2)
    assert (low.wind_height, low.columns["wind_speed"]) == (2, "WS2M [m/s]")


def test_power_daily_rain_is_a_gauge(tmp_path):
    title = text("nasa_power_hourly.csv").split("YEAR,")[0].replace("mm/hour", "mm/day")
    (tmp_path / "days.csv").write_text(
        title + "YEAR,DOY,PRECTOTCORR\n2013,46,4.5\n2013,47,-999\n2013,48,0.0\n"
    )
    gauge = read_gauge(tmp_path / "days.csv")
    assert gauge.rain.tolist() == pytest.approx([4.5, np.nan, 0], nan_ok=True)
    assert (gauge.latitude, str(gauge.rain.index[0].date())) == (-35.4, "2013-02-15")


@pytest.mark.parametrize("days", [1, 30])
def test_open_meteo_with_unix_time_a_model_and_other_tables(read, days):
    title = "".join(text("open_meteo_fixed_offset.csv").splitlines(keepends=True)[:3])
    day = frame("open_meteo_gmt.csv", skiprows=3)
    seconds = (pd.to_datetime(day["time"]) - pd.Timestamp(0)) // pd.Timedelta(seconds=1)
    rows = pd.concat(day.assign(time=seconds + 86400 * n) for n in range(days))
    rows.columns = [name.replace(" (", "_era5 (") for name in rows]
    now = "time,temperature_2m (°C),wind_speed_10m (km/h)\n1360900800,9.0,1.0\n\n"
    daily = "\ntime,temperature_2m_max (°C),a,b,c,d\n1360900800,28.0,1,1,1,1\n1360987200,28.0,1,1,1,1\n"
    weather = read(title + now + rows.to_csv(index=False) + daily)
    assert_row(weather)
    assert (len(weather.table), weather.timezone) == (24 * days, "UTC-04:00")


def test_era5_hour_by_hour_and_from_earth_engine():
    land = frame("era5_land_point.csv").assign(tp=[0.0] * 11 + [0.002] * 10 + [0.0] * 3)
    hourly = land.assign(**{name: land[name].diff().clip(lower=0).fillna(0) for name in ("ssrd", "tp")})
    engine = pd.DataFrame(
        {
            "system:index": pd.to_datetime(land["valid_time"]).dt.strftime("%Y%m%dT%H_0"),
            "dewpoint_temperature_2m": land["d2m"],
            "surface_solar_radiation_downwards": land["ssrd"],
            "temperature_2m": land["t2m"],
            "total_precipitation_hourly": hourly["tp"],
            "u_component_of_wind_10m": -land["u10"],
            "v_component_of_wind_10m": land["v10"],
        }
    )
    for table in (land, land[::-1], hourly, engine):
        weather = read_weather(table.assign(latitude=-35.4, longitude=288.6), elevation=210)
        assert_row(weather)
        assert (weather.table["rain"].sum(), weather.longitude) == pytest.approx((2, -71.4))
    assert_row(read_weather(hourly[2::3], **PLACE))
    assert np.isnan(read_weather(land.drop(index=10), **PLACE).table.loc[NOON, "shortwave"])
    with pytest.raises(InputError, match="does not show whether 'ssrd'"):
        read_weather(hourly[:11], **PLACE)
    with pytest.raises(InputError, match="component, not its speed"):
        read_weather(land.drop(columns="v10"), **PLACE)
    with pytest.raises(InputError, match="several places"):
        read_weather(land.assign(latitude=range(24)), **PLACE)


def test_wind_components_in_a_plain_table():
    day = frame("control_weather.csv")
    wind = day.pop("wind_speed (m/s)")
    assert_row(read_weather(day.assign(U=0.6 * wind, V=-0.8 * wind), **K))
    assert_row(read_weather(day.assign(u2=wind), **K))
    with pytest.raises(InputError, match="component"):
        read_weather(day.assign(u=wind - 2), **K)


@pytest.mark.parametrize("name", ["cimis_metric.csv", "cimis_english.csv"])
def test_cimis_keeps_standard_time_and_flags(read, name):
    weather = read(
        text(name).replace(",73, ,", ",73,S,", 1).replace(",77, ,", ",77,Y,", 1) + "Total,,,,,,0.0\n",
        **FRESNO,
    )
    assert_row(weather, (*ROW[:3], 850), CIMIS_NOON)
    assert weather.table["vapour_pressure"].isna().tolist()[:2] == [True, False]


def test_cimis_names_the_flags_that_it_does_not_know(read):
    assert not noted(read(text("cimis_metric.csv").replace(",73, ,", ",73,Y,", 1), **FRESNO), "flagged")
    assert noted(
        read(text("cimis_metric.csv").replace(",73, ,", ",73,Q,", 1), **FRESNO), "flagged Q were kept"
    )


def test_rain_with_no_unit_is_doubted_beside_fahrenheit():
    hours = {"time": pd.date_range("2013-02-15", periods=24, freq="h"), "rh": 40, "wind": 2}
    hours["rain"] = [0, 0.02, 0] * 8
    assert noted(read_weather(pd.DataFrame(hours | {"temp (F)": 77}), **K), "may be in inches")
    assert not noted(read_weather(pd.DataFrame(hours | {"temp (C)": 25}), **K), "may be in inches")


def test_a_header_that_names_standard_time():
    day = frame("cimis_metric.csv").iloc[:, 3:]
    assert_row(read_weather(day, **FRESNO), (*ROW[:3], 850), CIMIS_NOON)


def test_lcd_reports_marks_and_standard_time(read):
    lines = text("noaa_lcd.csv").replace("02-15", "07-15").replace("02-16", "07-16").splitlines()
    lines[1] = lines[1].replace(",61,0.00", ",61s,T")
    lines[12:12] = ["99999900001,2013-07-15T11:40:00,FM-16,51,99,0.50,40,29.21,30"]
    weather = read("\n".join([*lines, "99999900001,2013-07-15T23:59:00,SOD  ,,,,,,"]), **FRESNO)
    assert_row(weather, (*ROW[:2], 2.682, np.nan), CIMIS_NOON)
    assert weather.table.iloc[0][["air_temperature", "rain"]].tolist() == pytest.approx(
        [np.nan, 0], nan_ok=True
    )


def test_lcd_version_two_is_metric():
    day = frame("noaa_lcd.csv").assign(
        HourlyStationPressure=989.2, HourlyWindSpeed=2.5, **{"LATITUDE": -35.4}
    )
    for name in ("HourlyDewPointTemperature", "HourlyDryBulbTemperature"):
        day[name] = ((day[name] - 32) / 1.8).round(1)
    assert_row(read_weather(day, **K | {"latitude": None}), NO_SUN)


def test_meteostat_in_local_time_and_without_its_sea_level_pressure():
    day = frame("meteostat.csv")
    day.insert(0, "time (local)", pd.to_datetime(day.pop("time")) - pd.Timedelta(hours=3))
    weather = read_weather(day, **K)
    assert_row(weather, NO_SUN)
    assert "pressure" not in weather.table


def test_davis_on_a_cold_day_in_us_units(read):
    title = "\t\tTemp\tOut\tDew\tWind\t\nDate\tTime\tOut\tHum\tPt.\tSpeed\tRain\n"
    rows = "".join(f"2/15/13\t{hour}:00 p\t41.0\t70\t32.0\t5.0\t0.01\n" for hour in (12, 1, 2))
    row = read(title + rows + "2/15/13\t3:00 p\t---\t---\t---\t------\t0.00\n", **K).table.loc[NOON]
    assert row[["air_temperature", "wind_speed", "rain"]].tolist() == pytest.approx([278.15, 2.2352, 0.254])


def test_davis_wind_run_tells_kilometres_an_hour(read):
    title = "\t\tTemp\tOut\tWind\tWind\tArc.\nDate\tTime\tOut\tHum\tSpeed\tRun\tInt.\n"
    for speed in (9.0, 2.5):
        rows = "".join(f"15/02/13\t{hour}:00\t25.0\t40\t{speed}\t9.00\t60\n" for hour in (11, 12, 13))
        assert_row(read(title + rows, **K), NO_SUN)


def test_zentra_with_two_thermometers(read):
    content = text("zentra_atmos41.csv").replace("Logger Temperature", "Air Temperature")
    with pytest.raises(InputError, match=r"Port1.*Port8"):
        read(content, **K)
    assert_row(read(content, **K, columns={"air_temperature": "°C Air Temperature (Port1)"}))


def test_davis_with_spaces_for_tabs(read):
    rows = "".join(f"15/02/13  {hour}:00  25.0  40  2.5  1013.2  0.00  750\n" for hour in (11, 12, 13))
    assert_row(
        read("         Temp  Out  Wind        Solar\nDate Time Out Hum Speed Bar Rain Rad.\n" + rows, **K)
    )


def test_parts_of_a_date_written_as_floats(read):
    assert_row(read(text("nasa_power_hourly.csv").replace("2013,2,15,", "2013.0,2.0,15.0,")))
