"""A student's own files: any form of the same data gives the same ET, and `inspect` says what it saw."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import rasterio
from pytest import approx

import evapolab as ev
from evapolab import steps

from made_up import TALCA_FLAGS, TALCA_STATION, command

BANDS = ("blue", "green", "red", "nir", "swir1", "swir2")


@pytest.fixture(scope="module")
def hourly(talca):
    """Talca's weather by the hour, in the units that stations write."""
    table = talca.weather.table.resample("h", closed="right", label="right").mean()
    humidity = 100 * table["vapour_pressure"] / steps.saturation_vapour_pressure(table["air_temperature"])
    columns = {
        "t": table["air_temperature"] - 273.15,
        "rh": humidity,
        "u": table["wind_speed"],
        "rs": table["shortwave"],
    }
    return pd.DataFrame(columns).round(4)


def forms(w):
    """Name, text and encoding of the same weather as each kind of file, and the clock of its stamps."""
    utc, local = w.index, w.index.tz_convert("Etc/GMT+3")
    before = local - pd.Timedelta(minutes=1)

    def table(headers, *stamps, rs=1.0, units=None, **options):
        frame = pd.DataFrame(dict(enumerate([*stamps, *(c.to_numpy() for c in (w.t, w.rh, w.u, w.rs * rs))])))
        text = frame.set_axis(headers, axis="columns").to_csv(index=False, lineterminator="\n", **options)
        return text.replace("\n", f"\n{units}\n", 1) if units else text

    brazil = {"sep": ";", "decimal": ",", "rs": 3.6}
    inmet = ["TEMPERATURA DO AR - BULBO SECO, HORARIA (°C)", "UMIDADE RELATIVA DO AR, HORARIA (%)"]
    inmet += ["VENTO, VELOCIDADE HORARIA (m/s)", "RADIACAO GLOBAL (KJ/m²)"]
    title = "REGIAO:;S\nUF:;XX\nESTACAO:;TEST\nLATITUDE:;-35,42222\nLONGITUDE:;-71,38639\nALTITUDE:;201\n"
    bdmep = "Nome: TEST\nLatitude: -35.42222\nLongitude: -71.38639\nAltitude: 201\n\n"
    tabela = ["Data", "Hora (UTC)", "Temp. Ins. (C)", "Umi. Ins. (%)", "Vel. Vento (m/s)", "Radiacao (KJ/m²)"]
    flux = [(local - pd.Timedelta(hours=1)).strftime("%Y%m%d%H%M"), local.strftime("%Y%m%d%H%M")]
    to_24 = [before.strftime("%d/%m/%Y"), [f"{hour + 1}:00" for hour in before.hour]]
    yield (
        "plain",
        table(["time", "temperature", "RH", "wind speed", "shortwave"], local.strftime("%Y-%m-%d %H:%M")),
        "utf-8",
        "UTC-3",
    )
    yield (
        "offsets",
        table(["time", "Tair", "RH", "WS", "Rs"], local.strftime("%Y-%m-%dT%H:%M%z"), sep="\t"),
        "utf-16",
        None,
    )
    yield (
        "portuguese",
        "Estação da fazenda\n\n"
        + table(
            ["Data", "Hora", "Temperatura", "Umidade relativa", "Vento", "Radiação"],
            *to_24,
            units=";;°C;%;m/s;kJ/m²",
            **brazil,
        ),
        "cp1252",
        "UTC-3",
    )
    yield (
        "spanish",
        table(
            [
                "Fecha",
                "Hora",
                "Temperatura",
                "Humedad relativa",
                "Velocidad del viento",
                "Radiación solar (MJ/m2)",
            ],
            local.strftime("%d-%m-%Y"),
            local.strftime("%I:%M %p"),
            rs=0.0036,
        ),
        "utf-8-sig",
        "UTC-3",
    )
    yield (
        "inmet 2018",
        title
        + table(
            ["DATA (YYYY-MM-DD)", "HORA (UTC)", *inmet],
            utc.strftime("%Y-%m-%d"),
            utc.strftime("%H:%M"),
            **brazil,
        ),
        "latin-1",
        None,
    )
    yield (
        "inmet 2019",
        title
        + table(["Data", "Hora UTC", *inmet], utc.strftime("%Y/%m/%d"), utc.strftime("%H%M UTC"), **brazil),
        "latin-1",
        None,
    )
    yield (
        "bdmep",
        bdmep
        + table(
            ["Data Medicao", "Hora Medicao", *inmet], utc.strftime("%Y-%m-%d"), utc.strftime("%H%M"), **brazil
        ),
        "utf-8",
        None,
    )
    yield (
        "tabela",
        table(tabela, utc.strftime("%d/%m/%Y"), utc.strftime("%H%M"), quoting=1, **brazil),
        "utf-8-sig",
        None,
    )
    yield (
        "toa5",
        '"TOA5","Test","CR1000","1","1","p","1","Hourly"\n'
        + table(
            ["TIMESTAMP", "AirTC_Avg", "RH", "WS_ms_Avg", "SlrW_Avg"],
            local.strftime("%Y-%m-%d %H:%M:%S"),
            units='"TS","Deg C","%","meters/second","W/m^2"\n"","Avg","Smp","Avg","Avg"',
        ),
        "ascii",
        "UTC-3",
    )
    yield (
        "ameriflux",
        "# Site: XX-Tst\n# Version: 1\n"
        + table(["TIMESTAMP_START", "TIMESTAMP_END", "TA", "RH", "WS", "SW_IN"], *flux),
        "ascii",
        "UTC-3",
    )
    yield (
        "fluxnet",
        table(["TIMESTAMP_START", "TIMESTAMP_END", "TA_F", "RH", "WS_F", "SW_IN_F"], *flux),
        "ascii",
        "UTC-3",
    )


def test_the_same_weather_in_any_form_gives_the_same_et(talca, hourly, tmp_path):
    found = {}
    for name, text, encoding, clock in forms(hourly):
        (tmp_path / f"{name}.csv").write_bytes(text.encode(encoding))
        weather = ev.read_weather(tmp_path / f"{name}.csv", **TALCA_STATION | {"timezone": clock or "UTC-3"})
        weather = replace(weather, instants=())  # these rows are means, also in INMET's layouts
        found[name] = talca.with_inputs(weather=weather).with_settings(preset="metric")["et_daily"]
    pd.read_csv(tmp_path / "plain.csv", parse_dates=["time"]).to_excel(
        tmp_path / "book.xlsx", index=False, startrow=2
    )
    found["excel"] = talca.with_inputs(
        weather=ev.read_weather(tmp_path / "book.xlsx", **TALCA_STATION)
    ).with_settings(preset="metric")["et_daily"]
    for name, et in found.items():
        np.testing.assert_allclose(et, found["plain"], atol=1e-3, err_msg=name)
    assert len(found) == 12


def test_a_few_typed_values(talca, tmp_path):
    # The values at Talca's overpass and of its day, from the separate program.
    values = {
        "air_temperature": 22.94,
        "vapour_pressure": 1.917,
        "wind_speed": 1.418,
        "shortwave_daily": 310.1,
    }
    place = {name: value for name, value in TALCA_STATION.items() if name != "timezone"}
    typed = talca.with_inputs(weather=ev.read_weather(values, **place))
    np.testing.assert_allclose(typed["et_daily"], talca["et_daily"], atol=0.005)
    with pytest.raises(ev.InputError, match="alfalfa_et_daily"):
        typed.with_settings(preset="metric")["et_daily"]

    flags = [
        text
        for name, value in (values | {"alfalfa_et_daily": 9.70}).items()
        for text in ("--value", f"{name}={value}")
    ]
    assert (
        command(
            "run", talca.scene.files[0], *flags, *TALCA_FLAGS, "--preset", "metric", "--out", tmp_path / "run"
        )
        == 0
    )
    saved = ev.load_run(tmp_path / "run")
    assert float(saved["et_daily"].mean()) == approx(
        float(talca.with_settings(preset="metric")["et_daily"].mean()), abs=0.1
    )
    np.testing.assert_array_equal(saved.with_settings()["et_daily"], saved["et_daily"])
    for wrong, words in (
        ({"shortwave_daily": 26.8}, "MJ"),
        ({"vapour_pressure": 19.17}, "kPa"),
        ({"wind": 2}, "wind_speed"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.read_weather(values | wrong, **place)


@pytest.fixture(scope="module")
def level_2(data):
    scene = ev.open_scene(data / "landsat" / "colombia-level2-2019")
    values = {"air_temperature": 29, "relative_humidity": 60, "wind_speed": 2}
    weather = ev.read_weather(
        values, latitude=scene.grid.centre[1], longitude=scene.grid.centre[0], elevation=300, wind_height=2
    )
    return ev.run(scene, weather, "sebal")


def test_a_scene_from_own_arrays_or_files(level_2, tmp_path):
    bands = {name: level_2[name] for name in BANDS} | {"thermal": level_2["ts"]}
    for name, band in bands.items():
        band.rio.to_raster(tmp_path / f"{name}.tif")
    place = {"crs": level_2.grid.crs, "transform": level_2.grid.transform}
    for given, options in (
        ({name: band.T for name, band in bands.items()}, {}),
        ({name: band.values for name, band in bands.items()}, place),
        ({name: tmp_path / f"{name}.tif" for name in bands}, {}),
    ):
        scene = ev.make_scene(given, level_2.time, **options)
        assert scene.sun_elevation == approx(level_2.scene.sun_elevation, abs=0.5)
        np.testing.assert_array_equal(level_2.with_inputs(scene)["albedo"], level_2["albedo"])
        land = level_2["water"] == 0  # the arrays do not carry the product's water flag
        ours, products = (run["et_daily"].where(land) for run in (level_2.with_inputs(scene), level_2))
        np.testing.assert_allclose(ours, products, atol=0.02)

    moved = bands["nir"].assign_coords(x=bands["nir"].x + 5000)
    for wrong, words in (
        ({"thermal": bands["thermal"] - 273.15}, "273.15"),
        ({"red": bands["red"] * 1e4}, "0 to 1"),
        ({"nir": moved}, "different grids"),
        ({"termal": 0}, "thermal"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.make_scene(bands | wrong, level_2.time)
    with pytest.raises(ev.InputError, match="zone"):
        ev.make_scene(bands, "2019-12-01 15:13")


# What `inspect` must say of each real file, or, after "!", why it must refuse it.
EVERY_FILE = {
    "grids/GLDAS*": r"GLDAS weather.*1 step\(s\) from 2015-01-01 00:00",
    "grids/NASADEM*": r"Raster.*--dem",
    "grids/amostra*": "MapBiomas classes",
    "grids/utm_cover*": "MapBiomas classes",
    "grids/chirps*": r"CHIRPS rain.*2018-09-09",
    "landsat/colombia*": r"Landsat 8 OLI, surface.*2019-12-01 15:13",
    "landsat/generations/*": r"Scene: L.*% (clear|cloud).*still needs: weather",
    "landsat/ghana*": r"ETM\+.*2012-12-28",
    "landsat/mead*/LE7*": r"ETM\+.*2001-0[689]-",
    "landsat/mead*/me01w.csv": "!no row of column names",
    "landsat/mead*/mead?.csv": "Weather station.*daily from 2001.*Tmax.*not yet a daily tower.*no unit.*le=mm",
    "landsat/metadata-only/*": r"!thermal|[Bb]ands?",
    "landsat/montana-oli*": r"OLI.*2015-06-04",
    "landsat/montana-tm*": r"5 TM.*1997-06-02",
    "landsat/para*": r"5 TM.*1988-08-14",
    "landsat/sudan*": r"OLI.*2014-03-10",
    "landsat/talca*": r"417 × 508 pixels of 30 m, in EPSG:32719",
    "modis/2021222.zip": "!product and the date",
    "modis/HDF4*": r"MOD09GQ 2017-09-27 h19v04.*needs MOD09GA",
    "modis/MOD09A1*": r"MOD09A1 2017-07-12.*needs MOD11A2",
    "modis/MOD09GA*": r"MOD09GA 2008-10-22.*needs MOD11A1",
    "modis/MOD11A1*": r"MOD11A1 20(19-11-01|20-05-12).*needs MOD09GA",
    "stations/437013*": "Rain gauge",
    "stations/CHUVA_00835030*": "Rain gauge",
    "stations/CHUVA_00835123*": "!no ",
    "stations/INMET*": r"RECIFE.*2019-01-01 00:00 to 2019-12-31 23:00 UTC",
    "stations/TestLogger*": "!wind",
    "stations/dados_A801*": r"Weather station.*2024-10-29",
    "stations/dados_A868*": "!monthly",
    "stations/generatedBy*": r"Temp\. Ins\..*Still needed.*--latitude",
    "stations/sorocaba*": r"SOROCABA.*2018-01-01",
    "towers/FLX*": r"Daily tower.*US-Ne1.*LE_CORR.*closure: closed.*--latitude",
    "towers/landsat_pixels.csv": "!no column recognised as max_temperature",
    "towers/savanna_pixels.csv": "!no column recognised as min_temperature",
    "towers/openet_mae.csv": "!no column of dates",
}


@pytest.mark.parametrize(("pattern", "words"), EVERY_FILE.items())
def test_inspect(data, capsys, pattern, words):
    paths = list(data.glob(pattern))
    assert paths
    for path in paths:
        assert command("inspect", path) == (2 if words.startswith("!") else 0), capsys.readouterr()
        printed = "".join(capsys.readouterr())
        assert re.search(words.lstrip("!"), printed, re.DOTALL), printed


def test_no_real_file_is_left_out(data):
    seen = [path for pattern in EVERY_FILE for path in data.glob(pattern)]
    files = [path for path in data.rglob("*") if path.is_file() and path.name != "README.md"]
    assert [path for path in files if not any(path.is_relative_to(place) for place in seen)] == []


def test_real_rasters_reach_a_scene_with_their_values(data):
    for name, layer in (
        ("NASADEM_HGT_n18w072", "dem"),
        ("amostra_mapbiomas_2020", "land_cover"),
        ("utm_cover_AP_lorenco_2020", "land_cover"),
    ):
        with rasterio.open(data / "grids" / f"{name}.tif") as file:
            stored, place = file.read(1, masked=True), {"crs": file.crs, "transform": file.transform}
        bands = {band: np.full(stored.shape, 0.1) for band in BANDS} | {"thermal": np.full(stored.shape, 300)}
        scene = ev.make_scene(bands, "2020-07-01 14:00Z", **place, **{layer: file.name})
        key = {"dem": "elevation"}.get(layer, layer)
        np.testing.assert_array_equal(
            scene.ancillary[key].read(scene.grid.window)[key], stored.astype(np.float32).filled(np.nan)
        )


def test_inspect_checks_a_scene_against_its_weather(talca, capsys):
    table = talca.weather.files[0]
    assert command("inspect", table) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ("shortwave <- Rad", "on an unknown clock", "--timezone"))
    assert command("inspect", table.parent, "--weather", table, *TALCA_FLAGS) == 0
    printed = capsys.readouterr().out
    assert (
        "air 22.9 °C, vapour pressure 1.92 kPa, wind 1.4 m/s" in printed and "needs nothing more" in printed
    )
