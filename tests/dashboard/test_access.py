"""What a visitor can and cannot make the server read."""

import io
import json
import shutil
import zipfile

import pytest

import evapolab as ev
from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.entries import saved_source
from evapolab.dashboard.state.workspace import Workspace

from scene_files import NAME, write_scene


def upload(access, name, data):
    access.unpack(access.receive(name, data, True, True))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_uploads_stay_in_their_folder_and_go_with_the_visitor():
    access = Access([], 1)
    upload(access, "../../weather.csv", b"a")
    upload(
        access, "a.zip", zipped({"b/c.tif": "", "c.vrt": "", "c.tif.aux.xml": "", "d.hdf": "", "e.zip": ""})
    )
    assert list(access.files()) == ["uploads/weather.csv", "uploads/a_zip/b/c.tif"]
    refused = {
        "points outside": ("b.zip", zipped({"../x.csv": "a"})),
        "more than the limit": ("c.zip", zipped({"x.csv": bytes(3_000_000)})),
        "was not taken": ("x.vrt", b""),
        "here already": ("weather.csv", b"b"),
    }
    for words, (name, data) in refused.items():
        with pytest.raises(ev.InputError, match=words):
            upload(access, name, data)
    assert len(access.files()) == 2
    access.close()
    assert not access.uploads.exists()


def test_a_raster_cannot_point_at_another_file(tmp_path):
    folder = write_scene(tmp_path / "scene")
    private = shutil.move(folder / f"{NAME}_B3.TIF", tmp_path / "private.tif")
    source = f"<SimpleSource><SourceFilename>{private}</SourceFilename></SimpleSource>"
    band = f"<VRTRasterBand band='1'>{source}</VRTRasterBand>"
    (folder / f"{NAME}_B3.TIF").write_text(
        f"<VRTDataset rasterXSize='50' rasterYSize='40'>{band}</VRTDataset>", encoding="utf-8"
    )
    with pytest.raises(ev.InputError, match="not a GeoTIFF"):
        ev.open_scene(folder)


def test_a_saved_run_cannot_lead_outside(marburg, tmp_path):
    weather = shutil.copy(marburg.weather.files[0], tmp_path / "private.csv")
    folder = ev.run(marburg.scene, ev.read_weather(weather), "sebal").save(tmp_path / "shown" / "run")
    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    for files in (record["inputs"]["weather"]["files"], []):
        record["inputs"]["weather"]["files"] = files
        (folder / "run.json").write_text(json.dumps(record), encoding="utf-8")
        saved = saved_source("run", [folder], Access([tmp_path / "shown"])).runs["2013-07-07"]
        with pytest.raises(ev.InputError, match="outside the folders"):
            saved.with_settings(savi_l=0.5)
    assert saved_source("run", [folder], Access([tmp_path])).runs["2013-07-07"].with_settings(savi_l=0.5)


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "[]",
        '{"runs":{}}',
        '{"runs":{"a":["../x","sebal",{}]}}',
        '{"runs":{"a":["marburg","sebal",{"savi_l":9}]}}',
    ],
)
def test_a_bad_link_changes_nothing(text):
    workspace = Workspace()
    with pytest.raises(ev.InputError, match="link could not be followed"):
        workspace.open_address(text)
    assert not workspace.entries


def test_only_a_scenes_own_bands_are_gathered_and_they_go_with_their_upload():
    access, ours, theirs = Access([], 1), "LE72330852013046EDC00", "LE72330852013062EDC00"
    upload(access, "a.zip", zipped({f"{ours}_MTL.txt": "", f"{ours}_B3.TIF": "zipped"}))
    for name in (f"{ours}_B3.TIF", f"{ours}_B4.TIF", f"{theirs}_B5.TIF", "B7.TIF"):
        upload(access, name, b"loose")
    folder = access.uploads / "a_zip"
    assert access.gather_bands(folder / f"{ours}_MTL.txt")
    held = {path.name: path.read_bytes() for path in folder.glob("*.TIF")}
    assert held == {f"{ours}_B3.TIF": b"zipped", f"{ours}_B4.TIF": b"loose"}
    access.remove(f"{ours}_B4.TIF")
    assert not list(access.uploads.rglob("*B4*"))
    access.remove("a.zip")
    assert not folder.exists()
