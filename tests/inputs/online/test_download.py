import logging
import shutil
import socket
import traceback

import numpy as np
import pytest
import rasterio
import typer
from affine import Affine
from rasterio.vrt import WarpedVRT
from rasterio.warp import transform, transform_bounds
from typer.testing import CliRunner

import evapolab as ev
from evapolab.cli import downloading
from evapolab.errors import InputError
from evapolab.inputs.online import services
from evapolab.inputs.online.downloads import download, search_scenes
from evapolab.inputs.online.services import OfflineError

from scene_files import write_raster
from stand_in import SECRET, stand_in

NAME = "LC08_L2SP_008059_20191201_20200825_02_T1"
ID = "LC08_L2SP_008059_20191201_02_T1"
AREA = (-75.1, 1.9, -74.9, 2.1)  # on four DEM tiles
DAY = ("2019-12-01", "2019-12-01")


@pytest.fixture(scope="module")
def real(data):
    return data / "landsat" / "colombia-level2-2019"


@pytest.fixture(scope="module")
def running(real, data, tmp_path_factory):
    """The real scene; a copy dated later, moved 3 pixels east and made clear; and one with no thermal band."""
    copies = tmp_path_factory.mktemp("served")
    for path in real.glob(f"{NAME}*"):
        later = shutil.copyfile(path, copies / path.name.replace("20191201", "20191217"))
        if path.suffix == ".txt":
            later.write_bytes(
                path.read_bytes().replace(b"20191201", b"20191217").replace(b"-12-01", b"-12-17")
            )
        if path.suffix == ".TIF":
            with rasterio.open(later, "r+") as file:
                file.transform *= Affine.translation(3, 0)
                if "QA_PIXEL" in path.name:
                    file.write(np.full(file.shape, 21824, "uint16"), 1)
        if "ST_B10" not in path.name:
            shutil.copyfile(path, copies / path.name.replace("L2SP_008059_20191201", "L2SR_008059_20191209"))
    etm = data / "landsat" / "generations" / "LE07_L2SP_090084_20210331_20210426_02_T1"
    with stand_in(real, copies, etm) as server:
        yield server


def test_cloud_is_measured_over_the_area_on_every_page_and_remembered(server, real):
    table = search_scenes(AREA, "2019-12-01", "2019-12-31")
    with rasterio.open(real / f"{NAME}_QA_PIXEL.TIF") as file:
        window = file.window(*transform_bounds("EPSG:4326", file.crs, *AREA))
        qa = file.read(1, window=window)
    assert list(table.id) == [ID, ID.replace("1201", "1217")]
    assert list(table.cloud_percent) == pytest.approx([100 * (qa & 0b11110 > 0).mean(), 0], abs=2)
    assert list(table.covered_percent) == [100, 100]
    server.reset()
    assert len(search_scenes(AREA, "2019-12-01", "2019-12-31", max_cloud=0)) == 1
    assert {path for path, _ in server.requests()} == {"/stac/search"}
    assert search_scenes(AREA, "2001-01-01", "2001-02-01").empty


def test_the_folder_holds_true_windows_on_one_extent(server, real, tmp_path):
    out = download(AREA, "2019-12-01", "2019-12-31", tmp_path / "área", max_cloud=100)
    band = real / f"{NAME}_ST_B10.TIF"
    assert sum(size for path, size in server.requests() if band.name in path) < band.stat().st_size / 4
    first, second = (ev.open_scene(folder) for folder in sorted(out.glob("LC08*")))
    assert first.grid.bounds == second.grid.bounds
    for name, shift in ((ID, 0), (ID.replace("1201", "1217"), 3)):
        with rasterio.open(out / name / f"{name}_ST_B10.TIF") as saved, rasterio.open(band) as whole:
            row, column = whole.index(*saved.xy(0, 0))
            expected = whole.read(1)[row:, column - shift :][: saved.height, : saved.width]
            assert (saved.read(1) == expected).all()
    with rasterio.open(out / "dem.tif") as dem:
        assert np.isfinite(dem.read(1)).all()
        assert [v[0] for v in dem.sample([(-75.05, 1.95), (-74.95, 2.05)])] == pytest.approx(
            [209.5, 200.5], abs=0.05
        )

    weather = ev.read_weather(out / "weather.csv")
    assert (weather.wind_height, weather.timezone, weather.elevation) == (10, "UTC-5", 200)
    rows = (out / "weather.csv").read_text(encoding="utf-8").splitlines()[9:]
    assert (rows[0][:16], rows[-1][:16]) == ("2019-10-31 01:00", "2019-12-19 00:00")
    # 08:00 to 09:00: the mean of 24 + 6 cos(105°) and 24; sunlight is already the hour's mean, 850 cos(52.5°).
    assert list(map(float, rows[8].split(",")[1:])) == pytest.approx([23.22, 62.59, 3, 517.45, 0], abs=0.01)

    download(AREA, "2019-12-01", "2019-12-31", out, max_cloud=100)
    assert server.requests() == []
    with pytest.raises(InputError, match="another area"):
        download((-75, 2, 5), *DAY, out)


def test_an_area_at_the_edge_of_a_landsat_7_scene(server, data, tmp_path):
    with rasterio.open(next(data.glob("landsat/generations/LE07_L2SP*/*QA_PIXEL.TIF"))) as file:
        (x,), (y,) = transform(
            file.crs, "EPSG:4326", *([v] for v in file.xy(file.height // 2, file.width // 2))
        )
    assert 0 < search_scenes((x + 1, y, 50), "2021-03-31", "2021-03-31").covered_percent[0] < 70
    out = download((x, y, 20), "2021-03-31", "2021-03-31", tmp_path / "out", max_cloud=100)
    assert ev.open_scene(next(out.glob("LE07*"))).sensor == "ETM+"


def test_passing_faults_are_outlasted_and_tokens_stay_secret(server, tmp_path, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG, "urllib3")
    monkeypatch.setattr(services, "READ_SECONDS", 1)
    faults = {"search": 503, "token": 429, "B2": "drop", "B3": "cut", "B4": "expire", "B5": "stall"}
    for where, how in (faults | {"MTL": "empty", "weather": "km/h"}).items():
        server.fail(where, how)
    out = download(AREA, "2019-12-01", "2019-12-31", tmp_path / "out", max_cloud=100, most=1)
    assert [path.name for path in out.glob("LC08*")] == [ID.replace("1201", "1217")]
    assert (out / "weather.csv").read_text(encoding="utf-8").splitlines()[-1].split(",")[3] == "3.0"
    assert "SR_B4" in caplog.text and SECRET not in caplog.text
    assert not any(SECRET.encode() in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())


def test_a_broken_download_resumes(server, tmp_path):
    out = tmp_path / "out"
    server.fail("B5", "drop", times=99, after=1)
    with pytest.raises(OfflineError) as caught:
        download(AREA, *DAY, out, max_cloud=100)
    assert SECRET not in "".join(traceback.format_exception(caught.value))
    assert not list(out.glob("LC08*"))
    server.reset()
    server.fail("weather", "nulls")
    download(AREA, *DAY, out, max_cloud=100)
    asked = " ".join(path for path, _ in server.requests())
    assert "B5" in asked and "B4" not in asked
    assert (out / "weather.csv").read_text(encoding="utf-8").endswith(",,,,,\n")
    download(AREA, *DAY, out, max_cloud=100)
    assert {path for path, _ in server.requests()} == {"/stac/search", "/weather"}


@pytest.mark.parametrize(
    ("where", "how", "message"),
    [
        ("search", 500, "error 500"),
        ("search", "portal", "sign-in page"),
        ("search", {"id": "../outside"}, "No Landsat scene"),
        ("QA_PIXEL", "no ranges", "only whole files"),
        ("QA_PIXEL", 403, "error 403"),
        ("MTL", "portal", "not a usable MTL"),
        ("weather", 400, "Simulated fault"),
    ],
)
@pytest.mark.filterwarnings("ignore:Skipped")
def test_lasting_faults_are_explained(server, tmp_path, where, how, message):
    server.fail(where, how, times=99)
    with pytest.raises(InputError, match=message):
        download(AREA, *DAY, tmp_path / "out", max_cloud=100)
    assert {path.name for path in tmp_path.iterdir()} <= {"out", "cache"}


def test_the_catalogue_cannot_name_a_local_file(server, tmp_path):
    for href in (str(tmp_path / "own.tif"), (tmp_path / "own.tif").as_uri()):
        server.fail("search", {"href": href})
        with pytest.raises(InputError, match="not at a secure web address"):
            search_scenes(AREA, *DAY)


def test_offline(server, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(OfflineError, match="offline"):
            download(
                AREA, *DAY, tmp_path / "out", services={"stac": f"http://127.0.0.1:{closed.getsockname()[1]}"}
            )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"area": (-75, 2, -1)}, "radius"),
        ({"area": (-80, 0, -70, 5)}, "smaller"),
        ({"area": (4e5, 1e5, 5e5, 2e5)}, "degrees"),
        ({"start": "01/12/2019"}, "YYYY-MM-DD"),
        ({"start": "2020-01-01"}, "after the end"),
        ({"most": 0}, "1 or more"),
        ({"max_cloud": 0}, "The clearest, of 2019-12-01"),
    ],
)
def test_bad_requests(server, tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        download(**{"area": AREA, "start": DAY[0], "end": DAY[1], "out": tmp_path / "out"} | change)


def test_the_command_lists_and_saves(server, tmp_path):
    app = typer.Typer()
    app.command()(downloading.download)
    dates = ["--start", "2019-12-01", "--end", "2019-12-31"]
    assert ID in CliRunner().invoke(app, [*dates, "--aoi", "-75.1,1.9,-74.9,2.1", "--list"]).output
    place = ["--latitude", "2", "--longitude", "-75", "--out", str(tmp_path / "out")]
    assert "Next: evapolab run" in CliRunner().invoke(app, [*dates, *place]).output
    assert (tmp_path / "out" / "evapolab.json").is_file()


def test_a_download_runs_with_nothing_more(server, tmp_path):
    with pytest.warns(UserWarning, match="no surface temperature"):
        out = download((-75, 2, 40), *DAY, tmp_path / "out", max_cloud=100)
    scene = ev.open_scene(out / ID)
    assert "elevation" in scene.ancillary
    ev.run(scene, ev.read_weather(out), "sebal").save(tmp_path / "results")
    assert list((tmp_path / "results").rglob("*.tif"))


@pytest.mark.filterwarnings("ignore:.*no surface temperature")
def test_more_dates_cost_no_edit(server, tmp_path):
    out = download(AREA, *DAY, tmp_path / "out", max_cloud=100)
    edited = {name: (out / name).read_bytes() + b"\n" for name in ("weather.csv", "evapolab.json")}
    for name, content in edited.items():
        (out / name).write_bytes(content)
    with pytest.raises(InputError, match="edits of yours"):
        download(AREA, "2019-12-01", "2019-12-31", out, max_cloud=100)
    (out / "weather.csv").rename(out / "mine.csv")
    download(AREA, "2019-12-01", "2019-12-31", out, max_cloud=100)
    assert [(out / name).read_bytes() for name in ("mine.csv", "evapolab.json")] == list(edited.values())
    assert len((out / "weather.csv").read_bytes()) > len(edited["weather.csv"])


def test_a_polygon_file_and_a_scene_from_another_utm_zone(server, real, tmp_path):
    served = tmp_path / "served"
    served.mkdir()
    for path in real.glob(f"{NAME}*"):
        other = served / path.name.replace("20191201", "20191210")
        if path.suffix == ".txt":
            other.write_bytes(path.read_bytes().replace(b"20191201", b"20191210"))
        elif path.suffix == ".TIF":
            with rasterio.open(path) as file, WarpedVRT(file, crs="EPSG:32619") as warped:
                write_raster(other, warped.read(1), warped.crs, warped.transform)
    area = tmp_path / "farm.geojson"
    area.write_text(
        '{"type": "Polygon", "coordinates": [[[-75.2, 2], [-75, 2], [-75, 1.8], [-75.2, 2]]]}', "ascii"
    )
    out = download(area, *DAY, tmp_path / "out", max_cloud=100)
    with stand_in(served) as second:
        download(area, "2019-12-10", "2019-12-10", out, max_cloud=100, services=second.services)
    first, later = sorted(out.glob("LC08*/*ST_B10.TIF"))
    with rasterio.open(first) as one, rasterio.open(later) as two:
        assert (one.crs, one.bounds) == (two.crs, two.bounds)
        assert (one.read(1) == two.read(1)).mean() > 0.8  # nearest pixels, there and back


def test_azure_files_get_the_token_of_their_container(server, monkeypatch):
    asked = []

    def answer(self, url, *arguments, **options):
        asked.append(url)
        return b'{"token": "sig=x", "msft:expiry": "2021-04-08T18:49:29Z"}', {}

    monkeypatch.setattr(services.Services, "request", answer)
    href = "https://account.blob.core.windows.net/landsat-c2/level-2/standard/a_SR_B4.TIF"
    services.Services().file(href)
    assert asked == [f"{server.services['token']}/account/landsat-c2", f"{href}?sig=x"]
