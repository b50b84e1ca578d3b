"""Faults of the real services, played by the stand-in on small simulated scenes."""

import re
import time
from unittest.mock import Mock

import numpy as np
import pytest
import rasterio
from affine import Affine
from rasterio.warp import transform_bounds

import evapolab as ev
from evapolab.errors import InputError
from evapolab.inputs.online.services import DownloadWarning

from made_up import command
from scene_files import write_raster
from stand_in import LIMITS, SECRET, stand_in

pytestmark = pytest.mark.filterwarnings("error::evapolab.inputs.online.services.DownloadWarning")

CRS, TRANSFORM = "EPSG:32618", Affine(30, 0, 510_000, 0, -30, 230_000)
# Just inside the middle 40 by 40 pixels, which are rows and columns 10 to 49 of 60.
AREA = transform_bounds(CRS, "EPSG:4326", 510_305, 228_505, 511_495, 229_695)
DECEMBER = ("2019-12-01", "2019-12-31")
BEST, SECOND, THIRD = (f"LC08_L2SP_008059_201912{day}_02_T1" for day in ("01", "09", "17"))
CLEAR, CLOUD = 21824, 22280


def simulate(folder, header, day, cloud_rows=0, hole_rows=0, unseen_columns=0):
    """Cloud lies along the area's south side, a hole along its north, and the scene's edge along its west."""
    name = f"LC08_L2SP_008059_{day.replace('-', '')}_20200825_02_T1"
    text = header.read_text(encoding="ascii").replace(header.name.removesuffix("_MTL.txt"), name)
    text = re.sub(r".*CORNER_.*\n", "", text).replace("2019-12-01", day)
    (folder / f"{name}_MTL.txt").write_text(text, encoding="ascii")
    quality, thermal = np.full((60, 60), CLEAR, "uint16"), np.full((60, 60), 44_000, "uint16")
    quality[50 - cloud_rows : 50] = CLOUD
    thermal[: 10 + hole_rows] = 0
    quality[:, : 10 + unseen_columns] = 1
    bands = {f"SR_B{n}": np.full((60, 60), 10_000, "uint16") for n in range(2, 8)}
    for band, values in (bands | {"ST_B10": thermal, "QA_PIXEL": quality}).items():
        write_raster(folder / f"{name}_{band}.TIF", values, CRS, TRANSFORM)


@pytest.fixture(scope="module")
def running(data, tmp_path_factory):
    header = next((data / "landsat" / "colombia-level2-2019").glob("*MTL.txt"))
    served = tmp_path_factory.mktemp("served")
    for day, cloud_rows in (("2019-12-01", 0), ("2019-12-09", 1), ("2019-12-17", 2)):
        simulate(served, header, day, cloud_rows)
    simulate(served, header, "2020-01-02", cloud_rows=2, hole_rows=10, unseen_columns=8)
    simulate(served, header, "2020-02-03", hole_rows=40)
    with stand_in(served) as server:
        yield server


def spoil(server, ending, how):
    """One file of the best scene, for good."""
    server.fail(f"20191201_20200825_02_T1_{ending}", how, times=999)


def scenes_in(folder):
    return sorted(path.name for path in folder.glob("*LC08*"))


def weather_calls(server):
    return [path for path, _ in server.requests()].count("/weather")


@pytest.mark.parametrize("ending", ["QA_PIXEL", "ST_B10"])
@pytest.mark.parametrize("how", [404, "html", "portal", "no bytes", "truncated"])
def test_a_search_names_a_spoilt_scene_and_lists_the_rest(server, ending, how):
    spoil(server, ending, how)
    for _ in ("measured", "remembered"):
        with pytest.warns(DownloadWarning, match=f"Skipped {BEST}: .*{ending}.TIF is") as told:
            assert list(ev.search_scenes(AREA, *DECEMBER).id) == [SECOND, THIRD]
        assert SECRET not in str(told[0].message)
    server.reset()
    assert list(ev.search_scenes(AREA, *DECEMBER).id) == [BEST, SECOND, THIRD]


@pytest.mark.parametrize(
    ("ending", "how"),
    [
        ("SR_B2", 404),
        ("SR_B4", "html"),
        ("SR_B7", "truncated"),
        ("ST_B10", "no bytes"),
        ("QA_PIXEL", "html"),
        ("MTL", 404),
        ("MTL", "html"),
        ("MTL", "no bytes"),
    ],
)
@pytest.mark.parametrize("resumed", [False, True])
def test_a_download_takes_the_next_best_scene(server, tmp_path, ending, how, resumed):
    out = tmp_path / "out"
    if resumed:
        spoil(server, "SR_B2" if ending == "SR_B2" else "SR_B4", 503)
        with pytest.raises(InputError, match="error 503"):
            ev.download(AREA, *DECEMBER, out, most=1)
        server.reset()
    spoil(server, ending, how)
    with pytest.warns(DownloadWarning, match=f"Skipped {BEST}: .*{ending}"):
        ev.download(AREA, *DECEMBER, out, most=1)
    assert scenes_in(out) == [SECOND]
    assert "elevation" in ev.open_scene(out / SECOND).ancillary and (out / "weather.csv").is_file()


def test_a_skipped_scene_is_fetched_once_it_is_mended(server, tmp_path):
    spoil(server, "SR_B5", 404)
    with pytest.warns(DownloadWarning, match=BEST):
        out = ev.download(AREA, *DECEMBER, tmp_path / "out")
    assert scenes_in(out) == [SECOND, THIRD]
    server.reset()
    assert scenes_in(ev.download(AREA, *DECEMBER, out)) == [BEST, SECOND, THIRD]


@pytest.mark.parametrize("ending", ["QA_PIXEL", "SR_B3"])
def test_the_only_scene_is_spoilt(server, tmp_path, ending):
    spoil(server, ending, 404)
    with (
        pytest.warns(DownloadWarning, match=BEST),
        pytest.raises(InputError, match=f"No suitable scene .*{BEST}.* is missing.*Widen the dates"),
    ):
        ev.download(AREA, "2019-12-01", "2019-12-01", tmp_path / "out")
    assert scenes_in(tmp_path / "out") == []


@pytest.mark.parametrize(
    ("where", "how", "message"),
    [
        ("/store/landsat-c2/", 404, "store may be down"),
        ("/store/landsat-c2/", "portal", "sign-in page"),
        ("/store/landsat-c2/", 503, "error 503"),
        ("/store/landsat-c2/", "drop", "offline"),
        ("/token", 404, "error 404"),
    ],
)
def test_a_service_that_is_down_is_an_error_and_no_skip(server, tmp_path, where, how, message):
    server.fail(where, how, times=999)
    with pytest.raises(InputError, match=message):
        ev.search_scenes(AREA, *DECEMBER)
    server.reset()
    ev.search_scenes(AREA, *DECEMBER)  # now it is remembered, so that the download gets as far as the bands
    server.fail(where, how, times=999)
    with pytest.raises(InputError, match=message):
        ev.download(AREA, *DECEMBER, tmp_path / "out")


def test_the_command_names_what_it_skips(server, tmp_path, capsys):
    spoil(server, "QA_PIXEL", "html")
    place = ["--aoi", ",".join(map(str, AREA)), "--start", DECEMBER[0], "--end", DECEMBER[1]]
    for more in (["--list"], ["--out", tmp_path / "out"]):
        assert command("download", *place, *more) == 0
        printed = capsys.readouterr()
        assert f"Note: Skipped {BEST}" in printed.err
        assert SECOND in printed.out and BEST not in printed.out


def test_holes_in_the_temperature_are_not_covered(server, tmp_path):
    # The scene sees 32 of 40 columns. Of those, 10 of 40 rows have no temperature and 2 have cloud.
    for _ in ("measured", "remembered"):
        with pytest.warns(DownloadWarning, match="20 % of the area.*Level-1"):
            table = ev.search_scenes(AREA, "2020-01-01", "2020-01-31")
        assert (table.covered_percent[0], table.cloud_percent[0]) == pytest.approx((60, 5))
    with pytest.warns(DownloadWarning, match="Level-1"):
        ev.download(AREA, "2020-01-01", "2020-01-31", tmp_path / "out")


def test_an_area_inside_a_hole_is_sent_to_level_1(server, tmp_path):
    with pytest.warns(DownloadWarning, match="100 % of the area"):
        assert list(ev.search_scenes(AREA, "2020-02-01", "2020-02-28").covered_percent) == [0]
    with pytest.raises(InputError, match=r"No clear scene covers 50 %.*Level-1"):
        ev.download(AREA, "2020-02-01", "2020-02-28", tmp_path / "out")


@pytest.mark.parametrize(
    ("how", "reason"),
    [
        ("stream error", "Unexpected error while streaming data: timeoutReached"),
        ("late stream error", "Unexpected error while streaming data: timeoutReached"),
        ("minutely", LIMITS["minutely"]),
    ],
)
def test_passing_weather_faults_are_tried_again(server, tmp_path, how, reason):
    server.fail("weather", how, times=5)
    with pytest.raises(InputError, match=reason):
        ev.download(AREA, *DECEMBER, tmp_path / "out", most=1)
    assert weather_calls(server) == 3
    assert ev.read_weather(ev.download(AREA, *DECEMBER, tmp_path / "out", most=1)).wind_height == 10
    assert weather_calls(server) == 3


@pytest.mark.parametrize("how", ["hourly", "daily", "come back tomorrow"])
def test_a_long_limit_is_not_waited_out(server, tmp_path, how):
    server.fail("weather", how, times=99)
    with pytest.raises(InputError, match=LIMITS.get(how, "error 429")):
        ev.download(AREA, *DECEMBER, tmp_path / "out", most=1)
    assert weather_calls(server) == 1 and scenes_in(tmp_path / "out") == [BEST]


@pytest.mark.parametrize(
    ("how", "answered", "pauses"),
    [
        ("drop", 0, [0.001]),
        ("drop", 1, [0.001, 0.002]),
        ("cut", 0, [0.001, 0.002]),
        ("come back soon", 0, [60, 60]),
        (404, 0, []),
    ],
)
def test_the_pauses_between_tries(server, monkeypatch, how, answered, pauses):
    monkeypatch.setattr("tenacity.nap.time", Mock(wraps=time, sleep=(sleep := Mock())))
    server.fail("search", how, times=99, after=answered)  # December has two pages
    with pytest.raises(InputError):
        ev.search_scenes(AREA, *DECEMBER)
    assert [call.args[0] for call in sleep.call_args_list] == pauses


def cells_a_degree(folder):
    with rasterio.open(folder / "dem.tif") as dem:
        # The simulated ground rises 10 m a degree from 200 m at 75° W, and the area is at 74.90° W.
        assert dem.read(1).mean() == pytest.approx(201, abs=0.1)
        return round(1 / dem.res[0])


def test_glo_90_stands_in_for_absent_or_spoilt_glo_30(server, tmp_path):
    assert cells_a_degree(ev.download(AREA, *DECEMBER, tmp_path / "usual", most=1)) == 360
    server.fail("glo-30", "nothing")
    assert cells_a_degree(ev.download(AREA, *DECEMBER, tmp_path / "absent", most=1)) == 120
    server.fail("_360", 404)
    with pytest.warns(DownloadWarning, match="is missing.*from GLO-90"):
        assert cells_a_degree(ev.download(AREA, *DECEMBER, tmp_path / "spoilt", most=1)) == 120


@pytest.mark.parametrize(("where", "how"), [("cop-dem", "nothing"), ("/store/dem/", "html")])
def test_with_no_elevation_a_dem_of_ones_own_finishes_the_download(server, tmp_path, where, how):
    out = tmp_path / "out"
    server.fail(where, how, times=99)
    with pytest.raises(InputError, match=r"no elevation here.*DEM of your own"):
        ev.download(AREA, *DECEMBER, out, most=1)
    assert scenes_in(out) == [BEST]
    write_raster(out / "dem.tif", np.full((60, 60), 345, "float32"), CRS, TRANSFORM)
    ev.download(AREA, *DECEMBER, out, most=1)
    scene = ev.open_scene(out / BEST)
    assert "elevation" in scene.ancillary and (out / "weather.csv").is_file()
    with rasterio.open(out / "dem.tif") as dem:
        assert (dem.read(1) == 345).all()
