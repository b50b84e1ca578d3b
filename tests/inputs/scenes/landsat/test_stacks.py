"""Landsat as Earth Engine exports it, and bands with no georeference. Every scene here is simulated."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import pytest
from affine import Affine
from pytest import approx

import evapolab as ev

from made_up import command
from scene_files import COUNTS, MTL, NAME, SHAPE, pixels, write_raster, write_scene, write_stack

TIME = "2021-08-01 12:40Z"
FILE = "LC08_217065_20210801.tif"
PRODUCT = "LC08_L2SP_217065_20210801_20210810_02_T1"
STATION = {"latitude": -7.24, "longitude": -39.0, "elevation": 400, "wind_height": 2, "timezone": "UTC"}
DRY = np.linspace(0, 1, SHAPE[1]) * np.ones(SHAPE)  # a crop in the west, bare soil in the east
ENDS = {"blue": (0.03, 0.09), "green": (0.06, 0.13), "red": (0.04, 0.18), "nir": (0.45, 0.24)}
ENDS |= {"swir1": (0.18, 0.32), "swir2": (0.08, 0.26), "thermal": (298, 318)}
TRUE = {band: wet + DRY * (dry - wet) for band, (wet, dry) in ENDS.items()}
OLI = ("SR_B2", "SR_B3", "SR_B4", "SR_B5", "SR_B6", "SR_B7", "ST_B10")
TM = ("SR_B1", "SR_B2", "SR_B3", "SR_B4", "SR_B5", "SR_B7", "ST_B6")
CORNERS = """MAP_PROJECTION = "UTM"
UTM_ZONE = 24
REFLECTIVE_LINES = 40
REFLECTIVE_SAMPLES = 50
CORNER_UL_PROJECTION_X_PRODUCT = 500015.0
CORNER_UL_PROJECTION_Y_PRODUCT = -800015.0
CORNER_LR_PROJECTION_X_PRODUCT = 501485.0
CORNER_LR_PROJECTION_Y_PRODUCT = -801185.0
"""


def bands(names=OLI, scaled=()):
    """Counts by the USGS's scales; physical values for the names that start with one of `scaled`."""
    found = {}
    for name, values in zip(names, TRUE.values(), strict=True):
        counts = (values - 149) / 0.00341802 if name.startswith("ST") else (values + 0.2) / 2.75e-5
        found[name] = values.copy() if name.startswith(scaled) else counts.round()
    return found | {"QA_PIXEL": np.full(SHAPE, 21824.0)}


def write_mtl(folder, day="2021-08-01"):
    product = PRODUCT.replace("20210801", day.replace("-", ""))
    scales = "".join(
        f"REFLECTANCE_MULT_BAND_{n} = 2.75e-5\nREFLECTANCE_ADD_BAND_{n} = -0.2\n" for n in "234567"
    )
    (folder / f"{product}_MTL.txt").write_text(
        f"ORIGIN = simulated\nLANDSAT_PRODUCT_ID = {product}\nPROCESSING_LEVEL = L2SP\nSUN_ELEVATION = 49\n"
        f"SPACECRAFT_ID = LANDSAT_8\nDATE_ACQUIRED = {day}\nSCENE_CENTER_TIME = 12:40:00Z\n"
        f"GROUP = LEVEL2_SURFACE_REFLECTANCE_PARAMETERS\n{scales}END_GROUP\n"
        "GROUP = LEVEL2_SURFACE_TEMPERATURE_PARAMETERS\nTEMPERATURE_MULT_BAND_ST_B10 = 0.00341802\n"
        "TEMPERATURE_ADD_BAND_ST_B10 = 149\nEND_GROUP\n",
        encoding="ascii",
    )
    return folder / f"{product}_MTL.txt"


def assert_true(image, where=...):
    for band, values in TRUE.items():
        np.testing.assert_allclose(
            image[band][where], values[where], atol=2e-3 if band == "thermal" else 2e-5
        )


@pytest.fixture
def table(tmp_path):
    hours = pd.date_range("2021-07-31", "2021-08-19", freq="h")
    sun = 850 * np.clip(np.cos((hours.hour - 15.2) * np.pi / 12), 0, None)
    rows = {
        "time": hours,
        "air_temperature": 26,
        "relative_humidity": 45,
        "wind_speed": 2.5,
        "shortwave": sun,
    }
    pd.DataFrame(rows).to_csv(tmp_path / "weather.csv", index=False)
    return tmp_path / "weather.csv"


def test_a_scaled_stack_equals_its_counts(tmp_path):
    counts = bands()
    scaled = {name: values * 2.75e-5 - 0.2 for name, values in counts.items() if name.startswith("SR")}
    scaled["ST_B10"] = counts["ST_B10"] * 0.00341802 + 149
    first, second = (
        pixels(write_stack(tmp_path / name, held, dtype="float64"), time=TIME)
        for name, held in (("counts.tif", counts), ("scaled.tif", counts | scaled))
    )
    for band in TRUE:
        np.testing.assert_array_equal(first[band], second[band])


def test_a_stack_opens_by_its_folder_its_file_or_its_mtl(tmp_path):
    shuffled = dict(reversed(bands().items())) | {"SR_B1": DRY, "ST_QA": DRY, "QA_RADSAT": DRY}
    stack, mtl = write_stack(tmp_path / "farm.tif", shuffled, dtype="uint16"), write_mtl(tmp_path)
    for path in (tmp_path, stack, mtl):
        scene = ev.open_scene(path)
        assert (scene.name, scene.files, scene.sun_elevation, scene.notes) == (PRODUCT, (mtl, stack), 49, ())
        assert_true(pickle.loads(pickle.dumps(scene.image)).read(scene.grid.window))
    with pytest.raises(ev.InputError, match="says 2021-08-01 12:40"):
        ev.open_scene(stack, time="2021-08-01 14:00Z")


@pytest.mark.parametrize(
    ("scaled", "dtype", "fill", "nodata"),
    [
        ((), "uint16", 0, None),
        ((), "float32", np.nan, None),
        (("S",), "float32", 0, None),
        (("S",), "float64", np.nan, np.nan),
        (("S",), "float32", -np.inf, -np.inf),
        (("SR",), "float32", -9999, -9999),
    ],
)
def test_counts_or_scaled_values_with_any_fill(tmp_path, scaled, dtype, fill, nodata):
    held = bands(scaled=scaled)
    held["QA_PIXEL"][39, 7] = 22280
    for values in held.values():
        values[:35] = fill
    image = pixels(write_stack(tmp_path / FILE, held, dtype=dtype, nodata=nodata), time=TIME)
    assert (image["mask"][:35] == ev.Quality.NO_DATA).all() and image["mask"][39, 7] == ev.Quality.CLOUD
    assert_true(image, np.s_[35:39])


@pytest.mark.parametrize(
    ("file", "names", "year", "sensor", "platform"),
    [
        ("LC09_217065.tif", OLI, 2022, "OLI", "Landsat 9"),
        ("farm.tif", OLI, 2022, "OLI", "Landsat 8 or 9"),
        ("LE07_217065.tif", TM, 2005, "ETM+", "Landsat 7"),
        ("farm.tif", TM, 1996, "TM", "Landsat 5"),
        ("farm.tif", TM, 2015, "ETM+", "Landsat 7"),
    ],
)
def test_band_numbers_follow_the_satellite(tmp_path, file, names, year, sensor, platform):
    held = {f"an_image_{name}": values for name, values in bands(names).items() if name != "QA_PIXEL"}
    degrees = Affine(0.00027, 0, -39, 0, -0.00027, -7.24)
    scene = ev.open_scene(
        write_stack(tmp_path / file, held, "EPSG:4326", degrees), time=f"{year}-08-01 12:40Z"
    )
    assert (scene.sensor, scene.platform) == (sensor, platform) and "no usable quality band" in scene.notes[
        -1
    ]
    assert_true(scene.image.read(scene.grid.window))
    # Declination 17.9°, hour angle −30.6°: sin(elevation) = −0.126 × 0.307 + 0.992 × 0.952 × 0.861.
    assert scene.sun_elevation == approx(50.7, abs=0.2)


@pytest.mark.parametrize(
    "time", [TIME, "12:40Z", "2021-08-01T09:40-03:00", "2021-08-01 09:40 UTC-3", pd.Timestamp(TIME)]
)
def test_ways_to_give_the_time(tmp_path, time):
    write_stack(tmp_path / FILE, bands())
    assert ev.open_scene(tmp_path, time=time).time == dt.datetime(2021, 8, 1, 12, 40, tzinfo=dt.UTC)


def test_what_converts_a_block_holds_none_of_its_pixels(tmp_path):
    scene = ev.open_scene(write_stack(tmp_path / FILE, bands()), time=TIME)
    assert len(pickle.dumps(scene.image.block(scene.grid.window).convert)) < scene.grid.size


def test_a_file_for_each_band_with_no_mtl(tmp_path):
    for name, values in bands().items():
        last = write_raster(tmp_path / f"download.{name}.tif", values.astype("uint16"))
    assert_true(pixels(tmp_path, time=TIME))
    assert ev.open_scene(last, time=TIME).name == "download"


@pytest.mark.parametrize(
    ("held", "dtype", "time", "words"),
    [
        (bands(), None, None, "does not say when"),
        (bands(), None, "2021-08-01 12:40", "not a time with a zone"),
        (bands(), None, "2021-08-01", "not a time with a zone"),
        (bands(), None, "2021-08-01 09:00Z", "06:24 by the sun"),
        (bands(), None, "2021-08-02 12:40Z", "named for 2021-08-01"),
        (bands(TM), None, TIME, "named for Landsat 8"),
        (bands(("B2", "B3", "B4", "B5", "B6", "B7", "B10")), None, TIME, "Level-1 bands.*MTL"),
        (bands(("SR_B1", *OLI[1:])), None, TIME, r"lacks.*SR_B2 \(blue\)"),
        (bands((*OLI[:6], "ST_QA")), None, TIME, "thermal band"),
        (bands() | {"next_SR_B4": DRY}, None, TIME, "SR_B4 more than once"),
        (bands() | {"SR_B4": TRUE["red"] * 10_000}, None, TIME, "SR_B4.*10,000"),
        (bands() | {"ST_B10": TRUE["thermal"] - 273.15}, None, TIME, "273.15"),
        (bands() | {"ST_B10": np.full(SHAPE, 32767)}, "int16", TIME, "16-bit"),
        ({" " * n: DRY for n in range(1, 9)}, None, TIME, "which is which"),
    ],
)
def test_what_cannot_be_told_is_refused(tmp_path, held, dtype, time, words):
    for path in (write_stack(tmp_path / FILE, held, dtype=dtype), tmp_path):
        with pytest.raises(ev.InputError, match=words):
            ev.open_scene(path, time=time)


def test_a_level_1_stack_equals_its_bands_which_go_first(tmp_path):
    folder = write_scene(tmp_path / "scene")
    expected = pixels(folder)
    held = {f"B{band}": np.full(SHAPE, count) for band, count in COUNTS.items()}
    stack = write_stack(folder / "stack.tif", held, dtype="uint8")
    np.testing.assert_equal(dict(pixels(stack)), dict(expected))
    assert stack not in ev.open_scene(folder).files
    with pytest.raises(ev.InputError, match="top of the atmosphere"):
        ev.open_scene(write_stack(tmp_path / "scene" / f"{NAME}.tif", held | {"B3": TRUE["red"]}))


def test_a_stack_whose_mtl_has_no_gains_is_doubted_as_its_bands_are(tmp_path):
    folder = write_scene(tmp_path / "scene")
    stack = write_stack(
        folder / "stack.tif", {f"B{n}": np.full(SHAPE, dn) for n, dn in COUNTS.items()}, dtype="uint8"
    )
    for path in (folder, stack):
        assert [note.doubts for note in ev.open_scene(path).notes if "has no gains" in note] == [True]


def test_a_saved_run_remembers_the_time(tmp_path, table):
    flags = [text for name, value in STATION.items() for text in (f"--{name.replace('_', '-')}", value)]
    stack = write_stack(tmp_path / "farm.tif", bands())
    assert command("run", stack, "--time", TIME, "--weather", table, *flags, "--out", tmp_path / "out") == 0
    saved = ev.load_run(tmp_path / "out")
    np.testing.assert_allclose(saved.with_settings(g_method="tasumi")["red"], TRUE["red"], atol=2e-5)


def test_a_folder_of_stacks_is_a_series(tmp_path, table, capsys):
    folder = tmp_path / "stacks"
    for name in (FILE, "farm_20210805T1240Z.tif", "farm_2021-08-09.tif", "farm_2021_08_17.tif"):
        write_stack(folder / name, bands())
    write_mtl(folder), write_mtl(folder, "2021-08-09")
    series = ev.run_series(folder, ev.read_weather(table, **STATION), "sebal")
    assert [run.time.day for run in series] == [1, 5, 9]
    assert series.skipped["scene"].tolist() == ["farm_2021_08_17.tif"]
    flags = [text for name, value in STATION.items() for text in (f"--{name.replace('_', '-')}", value)]
    assert (
        command("series", folder, "--time", "12:40Z", "--weather", table, *flags, "--out", tmp_path / "out")
        == 0
    )
    assert [run.time.day for run in ev.load_series(tmp_path / "out")] == [1, 5, 9, 17]


def test_a_stack_never_takes_the_mtl_of_another_scene(tmp_path):
    stack, mtl = write_stack(tmp_path / "farm.tif", bands()), write_mtl(tmp_path)
    write_mtl(tmp_path, "2021-08-09")
    other = write_stack(tmp_path / "LC08_217066_20210801.tif", bands())
    for path, words in (
        (stack, "does not say when"),
        (other, "does not say when"),
        (mtl, "lacks these bands"),
    ):
        with pytest.raises(ev.InputError, match=words):
            ev.open_scene(path)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_bands_with_no_georeference_take_the_corners_of_their_mtl(tmp_path, recwarn):
    write_scene(tmp_path, crs=None, transform=None)
    recwarn.clear()
    (tmp_path / f"{NAME}_MTL.txt").write_text(MTL + CORNERS, encoding="ascii")
    scene = ev.open_scene(tmp_path)
    assert (scene.grid.crs, scene.grid.transform) == ("EPSG:32624", Affine(30, 0, 500_000, 0, -30, -800_000))
    assert (pixels(tmp_path)["red"] == COUNTS[3]).all() and "corners" in scene.notes[0]
    assert not [warning for warning in recwarn if "Georeferenced" in warning.category.__name__]
    write_raster(tmp_path / f"{NAME}_B3.TIF", np.ones((20, 50), "uint8"), None, None)
    with pytest.raises(ev.InputError, match="not the whole of its scene"):
        ev.open_scene(tmp_path)
