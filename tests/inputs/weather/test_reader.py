"""One simulated record, saved in many ways, must always give the same weather."""

import contextlib
import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from evapolab.errors import InputError
from evapolab.inputs.tables import cells
from evapolab.inputs.weather.reader import read_weather

PLACE = {"latitude": -15.9, "longitude": -47.9, "elevation": 1000, "wind_height": 2}
STATION = PLACE | {"timezone": "UTC-3"}
TIMES = pd.date_range("2020-07-14 01:00", periods=48, freq="h")
HOURS = TIMES.hour.to_numpy()
RECORD = pd.DataFrame(
    {
        "temp": 15.0 + HOURS / 2,
        "RH": 80.0 - HOURS,
        "wind": 1.0 + HOURS / 10,
        "rad": np.round(np.maximum(0, 800 * np.sin((HOURS - 7) / 11.5 * np.pi)), 1),
        "rain": np.where(HOURS == 3, 2.5, 0.0),
    }
)


def text(record=RECORD, stamps=None, headers=None, **options):
    table = pd.concat([pd.DataFrame(stamps or {"time": TIMES}), record], axis=1)
    return table.to_csv(**{"index": False, "header": headers or True, "lineterminator": "\n"} | options)


@pytest.fixture
def read(tmp_path):
    def read(content, station=STATION, **options):
        path = tmp_path / "station.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_weather(path, **station | options)

    return read


def assert_is_the_record(weather):
    table = weather.table
    assert list(table.index) == list(pd.date_range("2020-07-14 04:00", periods=48, freq="h", tz="UTC"))
    saturation = 0.6108 * np.exp(17.27 * RECORD.temp / (RECORD.temp + 237.3))  # FAO-56, equation 11
    expected = [RECORD.temp + 273.15, saturation * RECORD.RH / 100, RECORD.wind, RECORD.rad, RECORD.rain]
    np.testing.assert_allclose(table.iloc[:, :5].to_numpy().T, expected, atol=1e-6)


PORTUGUESE = [
    "Data/Hora",
    "Temperatura do ar (ºC)",
    "UR (%)",
    "Vel. do vento (m/s)",
    "Radiação (W/m²)",
    "Chuva",
]
SPANISH = ["Fecha", "Temperatura", "HR", "Velocidad del viento", "Radiación solar", "Precipitación"]
LINES = text().splitlines()


@pytest.mark.parametrize(
    "content",
    [
        *(
            text(headers=PORTUGUESE, sep=";", decimal=",").encode(encoding)
            for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
        ),
        text(headers=SPANISH, sep="\t"),
        text(headers=["date", "AirTC_Avg", "RH", "WS_ms_S_WVT", "SlrW_Avg", "Rain_mm_Tot"]),
        text(decimal=","),
        text(index=True),
        text(sep=" "),
        "\n".join([LINES[0], *(f"{n},{line}" for n, line in enumerate(LINES[1:], 1))]),
        "\n".join(f'"{line}"' for line in LINES),
        "\r\n".join(["Farm station", "", LINES[0], ",°C,%,m/s,W/m2,mm", *LINES[1:9], ",,,,,", *LINES[9:]]),
        "\n".join([LINES[0], *LINES[:0:-1], *LINES[:5], "Total,,,,,5"]),
    ],
    ids=lambda content: str(len(content)),
)
def test_layouts(read, content):
    assert_is_the_record(read(content))


BEFORE = TIMES - pd.Timedelta(hours=1)


@pytest.mark.parametrize(
    "stamps",
    [
        *(
            {"date": TIMES.strftime(spelling)}
            for spelling in (
                "%d/%m/%Y %H:%M",
                "%m/%d/%y %I:%M %p",
                "%d.%m.%Y %Hh%M",
                "%Y%m%d%H%M",
                "%d-%b-%Y %H:%M:%S.000",
                "%B %d, %Y %I %p",
                "%d de julho de %Y %Hh",
                "%Y-%m-%dT%H:%M:%S-03:00",
            )
        ),
        {"when": (TIMES + pd.Timedelta(hours=3)).strftime("%Y-%m-%dT%H:%MZ")},
        {"date": (TIMES - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)},
        {"Data": TIMES.date, "Hora": HOURS * 100},
        {"Data": TIMES.date, "Hora": HOURS / 24},
        {"Data": BEFORE.date, "Hora": [f"{hour + 1}:00" for hour in BEFORE.hour]},
        {"Ano": TIMES.year, "Mês": TIMES.month, "Dia": TIMES.day, "Hora": HOURS},
        {"YEAR": BEFORE.year, "DOY": BEFORE.day_of_year, "HR": BEFORE.hour + 1},
        {"TIMESTAMP_START": BEFORE.strftime("%Y%m%d%H%M")},
    ],
)
def test_stamps(read, stamps):
    assert_is_the_record(read(text(stamps=stamps)))


def test_stamps_may_mark_the_start_or_the_middle(read):
    assert_is_the_record(read(text(stamps={"time": BEFORE}), stamp="start"))
    assert_is_the_record(read(text(stamps={"time": TIMES - pd.Timedelta(minutes=30)}), stamp="middle"))


def test_excel_and_dataframes(tmp_path):
    frame = RECORD.assign(Date=TIMES.normalize(), Time=TIMES.time)
    with pd.ExcelWriter(tmp_path / "station.xlsx") as book:
        pd.DataFrame({"About": ["a simulated station"]}).to_excel(book, sheet_name="Read me")
        frame.to_excel(book, sheet_name="Data", startrow=2, startcol=1)
    assert_is_the_record(read_weather(tmp_path / "station.xlsx", **STATION))
    weather = read_weather(RECORD.set_index(TIMES), **STATION)
    assert_is_the_record(pickle.loads(pickle.dumps(weather)))
    assert_is_the_record(read_weather(weather.table, **PLACE))


def test_day_against_month(read):
    early = (TIMES - pd.Timedelta(days=10)).strftime("%d/%m/%Y %H:%M")
    assert read(text(stamps={"time": early})).table.index[0].month == 7  # 4, 5 and 6 July follow on
    one_day = text(RECORD[:20], {"time": early[:20]})
    with pytest.raises(InputError, match=r"2020-07-04 or 2020-04-07.*day_first=True or day_first=False"):
        read(one_day)
    assert read(one_day, day_first=False).table.index[0].month == 4


@pytest.mark.parametrize("start", ["2018-02-17 12:00", "2018-11-03 12:00"])
@pytest.mark.parametrize("order", [1, -1])
def test_daylight_saving(start, order):
    ends = pd.date_range(start, periods=48, freq="h", tz="UTC")
    frame = RECORD.assign(time=ends.tz_convert("America/Sao_Paulo").tz_localize(None))[::order]
    table = read_weather(frame, **PLACE, timezone="America/Sao_Paulo").table
    assert list(table.index) == list(ends)
    np.testing.assert_allclose(table.wind_speed, RECORD.wind)


def test_a_logger_that_ignores_daylight_saving_is_noticed():
    frame = RECORD.assign(time=pd.date_range("2018-11-03", periods=48, freq="h"))
    with pytest.raises(InputError, match=r"never happened.*UTC-0300"):
        read_weather(frame, **PLACE, timezone="America/Sao_Paulo")


def test_a_clock_in_the_header_is_kept(read):
    weather = read(text(stamps={"Hora (UTC)": TIMES + pd.Timedelta(hours=3)}), timezone="America/Recife")
    assert_is_the_record(weather)
    assert any("only sets the local day" in note for note in weather.notes)


@pytest.mark.parametrize(
    ("column", "values", "unit"),
    [
        ("temp", RECORD.temp + 273.15, "K"),
        ("temp", RECORD.temp * 1.8 + 32, "°F"),
        ("RH", RECORD.RH / 100, "fraction"),
        ("rad", RECORD.rad * 3.6, "kJ/m²"),
        ("rad", RECORD.rad * 0.0036, "MJ/m²"),
        ("rain", RECORD.rain.cumsum(), "running total"),
    ],
)
def test_units_told_by_the_range(read, column, values, unit):
    weather = read(text(RECORD.assign(**{column: values})))
    assert any(f"'{column}'" in note and unit in note for note in weather.notes)
    if column == "rain":  # nothing says what fell before the first row
        weather.table.iloc[0, 4] = 0.0
    assert_is_the_record(weather)


def test_wind_in_kilometres_an_hour(read):
    fast = RECORD.assign(wind=RECORD.wind * 3.6)
    for header in ("wind (km/h)", "wind_kmh", "Wind speed [km h-1]"):
        assert_is_the_record(read(text(fast.rename(columns={"wind": header}))))
    assert_is_the_record(read(text(fast), units={"wind_speed": "km/h"}))
    with pytest.raises(InputError, match=r'units=\{"wind_speed": "UNIT"\}'):
        read(text(fast.assign(wind=fast.wind * 2)))


def test_other_measures_of_humidity_and_pressure(read):
    dry = RECORD.drop(columns="RH")
    table = read(text(dry.assign(dew_point=17.0, pressure=1013))).table
    np.testing.assert_allclose(table.vapour_pressure, 1.938, atol=0.001)  # FAO-56, table 2.3
    np.testing.assert_allclose(table.pressure, 101.3)
    with pytest.raises(InputError, match="unit in doubt"):
        read(text(dry.assign(VPD=1.2)))


def test_thousands_marks(read):
    content = text(RECORD.assign(rad="RAD"), sep=";", decimal=",").replace("rad", "rad (kJ/m2)")
    np.testing.assert_allclose(read(content.replace("RAD", "1.800")).table.shortwave, 500)


@pytest.mark.parametrize("code", ["-9999", "NAN", "", "null", "#DIV/0!", "999.9", "6999"])
def test_missing_codes(read, code):
    table = read(text().replace("01:00:00,15.5", f"01:00:00,{code}", 1)).table
    assert table.air_temperature.isna().tolist() == [True] + [False] * 47


def test_a_row_that_lost_a_value_is_left_out(read):
    weather = read(text().replace("05:00:00,17.5", "05:00:00", 1))
    assert len(weather.table) == 47
    assert any("line 6" in note for note in weather.notes)


def test_facts_in_the_title(read):
    title = (
        "# SIMULATED weather\n# name: Cerrado\n# latitude: -15.9\n# longitude: -47.9\n# elevation: 1000\n"
        "# wind_height: 2\n# timezone: UTC-3\n# note: Dry, clear days\n"
    )
    weather = read(title + text(), station={}, elevation=900)
    assert_is_the_record(weather)
    assert (weather.name, weather.latitude, weather.elevation) == ("Cerrado", -15.9, 900)
    assert weather.simulated
    assert weather.notes[0] == "Dry, clear days"
    assert not read(text()).simulated


def test_toa5(read):
    weather = read(
        '"TOA5","Pivot","CR1000","1","Std","CPU:a.CR1","2","Hourly"\n'
        '"TIMESTAMP","AirT","RH","WS","Solar","Rain","AirT"\n'
        '"TS","Deg C","%","meters/second","W/m^2","mm","Deg C"\n'
        '"","Avg","Smp","Avg","Avg","Tot","Max"\n' + text(RECORD.assign(top=40), header=False)
    )
    assert_is_the_record(weather)
    assert weather.name == "Pivot"


def test_an_inmet_file_that_a_spreadsheet_saved_again(read):
    utc = TIMES + pd.Timedelta(hours=3)
    stamps = {"DATA MEDICAO": utc.strftime("%m/%d/%Y"), "HORA MEDICAO": utc.hour * 100}
    record = RECORD.rename(columns={"temp": "TEMPERATURA DO AR - BULBO SECO, HORARIA(°C)"})
    title = "Nome: SIMULATED;;\nLatitude: -15.9;;\nLongitude: -47.9;;\nAltitude: 1000;;\n;;\n"
    assert_is_the_record(read(title + text(record, stamps, sep=";", decimal=","), station={}))


def test_row_numbers_that_are_not_numbers(read):
    with pytest.raises(InputError, match="Line 2"):
        read("\n".join([LINES[0], *(f"²,{line}" for line in LINES[1:])]))


def test_flux_networks(read):
    stamps = {"TIMESTAMP_START": BEFORE.strftime("%Y%m%d%H%M"), "TIMESTAMP_END": TIMES.strftime("%Y%m%d%H%M")}
    base = RECORD.set_axis(["TA_1_1_1", "RH_1_1_1", "WS", "SW_IN", "P"], axis=1).assign(TA_1_2_1=9, SW_OUT=5)
    assert_is_the_record(read("# Site: XX-Sim,,\n# Version: 1-1,,\n\n" + text(base, stamps)))
    deficit = 6.108 * np.exp(17.27 * RECORD.temp / (RECORD.temp + 237.3)) * (1 - RECORD.RH / 100)
    fluxnet = RECORD.assign(RH=deficit).set_axis(["TA_F", "VPD_F", "WS_F", "SW_IN_F", "P_F"], axis=1)
    assert_is_the_record(read(text(fluxnet.assign(TA_F_QC=0, TA_ERA=3, RH=-9999), stamps)))


def test_columns_can_be_named(read):
    content = text(headers=["a", "b", "c", "d", "e", "f"])
    names = ["datetime", "air_temperature", "relative_humidity", "wind_speed", "shortwave", "rain"]
    assert_is_the_record(read(content, columns=dict(zip(names, "abcdef", strict=True))))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (text(), {"station": {}}, r"(?s)latitude: .*longitude: .*elevation: .*wind_height: .*timezone: "),
        (text(), {"timezone": "America/Sao Paolo"}, "America/Sao_Paulo"),
        (text(), {"timezone": "localtime"}, "not a time zone"),
        (text(), {"latitude": 95}, "-90 to 90"),
        (text(), {"columns": {"wind_sped": "wind"}}, "wind_speed"),
        (text(), {"columns": {"wind_speed": "wnd"}}, "Did you mean 'wind'"),
        (text(), {"units": {"wind_speed": "furlongs"}}, "km/h"),
        (text(), {"units": {"air_temperature": "K"}}, "impossible"),
        (text(), {"stamp": "begin"}, "stamp cannot be 'begin'. Choose from: end, middle, start"),
        (text().replace("temp", "soil temp"), {}, "no column recognised as air_temperature"),
        (text().replace("wind", "wind (ft/s)"), {}, "not a known unit"),
        (text(RECORD.assign(temp2=3)), {}, "several columns"),
        (text(RECORD.assign(RH=0.6)).replace("RH", "RH (%)"), {}, "fraction"),
        (text().replace(".", ","), {}, "decimal commas"),
        (text().replace("15.5", "15.5.1"), {}, "line 2: '15.5.1'"),
        (text().replace("07-15 03", "07-32 03"), {}, "line 28"),
        (text(stamps={"time": TIMES.strftime("%Y-%m-%d %I:%M")}), {}, "AM or PM"),
        (text(stamps={"date": pd.date_range("2020-01-01", periods=48)}), {}, "daily rows"),
        ("", {}, "no rows of data"),
        (b"PK\x03\x04 broken", {}, "workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr(cells, "MAX_BYTES", 100)
    with pytest.raises(InputError, match="over the limit"):
        read(text())


PIECES = st.binary(max_size=6) | st.sampled_from(
    [b",", b";", b"\n", b'"', b"-", b":", b"9" * 30, b"1e999", b"#", b"(", b"Z", b"+99", "²٣".encode(), b"0"]
)


@settings(max_examples=150)
@given(
    st.binary(max_size=200), st.lists(st.tuples(st.integers(0, 500), st.integers(0, 30), PIECES), max_size=4)
)
def test_any_bytes_give_weather_or_an_input_error(tmp_path_factory, noise, edits):
    damaged = "\n".join(LINES[:12]).encode()
    for start, length, piece in edits:
        damaged = damaged[:start] + piece + damaged[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    for content in (noise, damaged):
        path.write_bytes(content)
        with contextlib.suppress(InputError):
            table = read_weather(path, **STATION).table
            assert table.index.is_unique
            assert table.index.is_monotonic_increasing
            assert table.air_temperature.dropna().between(203, 333).all()


def test_talca(data):
    station = {"latitude": -35.42222, "longitude": -71.38639, "elevation": 201, "wind_height": 2.2}
    weather = read_weather(
        data / "landsat/talca-etm-2013/weather.csv", **station, timezone="America/Santiago"
    )
    day = weather.around(dt.datetime(2013, 2, 15, 14, 30, 40, tzinfo=dt.UTC))
    assert day.air_temperature == pytest.approx(296.09, abs=0.005)
    assert (day.vapour_pressure, day.wind_speed) == pytest.approx((1.917, 1.418), abs=0.0005)
    assert day.table.shortwave.mean() == pytest.approx(310.1, abs=0.05)


@pytest.mark.parametrize(
    ("pattern", "latitude", "end", "expected"),
    [
        ("INMET_NE*", -8.05928, "2019-01-01 01:00", (26.7, 1.4, 1012.8, np.nan)),
        ("sorocaba*", -23.35, "2018-01-01 15:00", (23.6, 3.1, 944.5, 1609.5)),
        ("dados_A801*", -30.05361111, "2024-10-29 21:00", (24.7, 3.0, 1009.3, 741.3)),
        ("generatedBy*", -15.9, "2024-09-26 01:00", (25.5, 3.8, 887.3, np.nan)),
    ],
)
def test_inmet_layouts(data, pattern, latitude, end, expected):
    place = {"latitude": -15.9, "longitude": -47.9, "elevation": 1000} if pattern == "generatedBy*" else {}
    weather = read_weather(next((data / "stations").glob(pattern)), **place)
    row = weather.table.loc[pd.Timestamp(end, tz="UTC")]
    as_written = (row.air_temperature - 273.15, row.wind_speed, row.pressure * 10, row.shortwave * 3.6)
    assert as_written == pytest.approx(expected, nan_ok=True)
    assert (weather.latitude, weather.wind_height, weather.timezone) == (latitude, 10, "UTC")


@pytest.mark.parametrize(
    ("pattern", "message"),
    [("dados_A868*", "monthly"), ("437013*", "rain gauge"), ("TestLogger*", "recognised as wind_speed")],
)
def test_real_tables_that_cannot_serve_an_overpass(data, pattern, message):
    with pytest.raises(InputError, match=message):
        read_weather(next((data / "stations").glob(pattern)), **STATION)
