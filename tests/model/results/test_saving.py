"""Saved runs."""

import hashlib
import json
import shutil

import numpy as np
import pandas as pd
import pytest
import rasterio

import evapolab as ev
from evapolab.model.store import run_folders as saving


def test_a_saved_run_opens_whole(marburg, tmp_path):
    run = marburg.with_settings(preset="metric", anchors="ensemble", savi_l=0.3)
    saved = ev.load_run(run.save(tmp_path / "irrigação [1]"))
    assert (saved.settings, saved.notes, saved.date, saved.grid) == (
        run.settings,
        run.notes,
        run.date,
        run.grid,
    )
    assert saved.calibration.hot_anchors == run.calibration.hot_anchors and saved.summary() == run.summary()
    pd.testing.assert_frame_equal(saved.calibration.iterations, run.calibration.iterations)
    for name in saved.layers:
        assert saved[name].identical(run[name])
    np.testing.assert_array_equal(saved.with_settings(savi_l=0.5)["h"], run.with_settings(savi_l=0.5)["h"])

    with rasterio.open(saved.folder / "et_daily.tif") as file:
        assert file.profile["tiled"] and file.compression and file.units == ("mm/day",)
    record = json.loads((saved.folder / "run.json").read_text(encoding="utf-8"))
    expected = hashlib.sha256(run.weather.files[0].read_bytes()).hexdigest()
    assert record["format_version"] == 1 and record["inputs"]["weather"]["files"][0]["sha256"] == expected


def test_a_large_scene_is_saved_in_blocks(talca, tmp_path):
    run = talca.with_settings(survey_pixels=30_000)
    saved = ev.load_run(run.save(tmp_path / "run", ["et_daily", "rah"]))
    assert saved.layers == ("et_daily", "rah")
    np.testing.assert_array_equal(saved["et_daily"], run["et_daily"])


def test_maps_outlive_their_inputs(marburg, tmp_path):
    weather = shutil.copy(marburg.weather.files[0], tmp_path / "weather.csv")
    ev.run(marburg.scene, ev.read_weather(weather), "sebal").save(tmp_path / "run")
    weather.write_text("changed", encoding="utf-8")
    saved = ev.load_run(tmp_path / "run")
    assert saved.explain(483900, 5627910)["h"] == marburg.explain(483900, 5627910)["h"]
    with pytest.raises(ev.InputError, match="has changed"):
        saved.with_settings(savi_l=0.3)


def test_nothing_is_replaced_unasked_and_nothing_of_the_users_is_lost(marburg, tmp_path):
    folder = marburg.save(tmp_path / "run")
    (folder / "thesis.qgz").write_bytes(b"mine")
    with pytest.raises(ev.InputError, match="overwrite=True"):
        marburg.save(folder)
    marburg.save(folder, "ndvi", overwrite=True)
    assert sorted(path.name for path in folder.iterdir()) == ["ndvi.tif", "run.json", "thesis.qgz"]
    with pytest.raises(ev.InputError, match="left alone"):
        marburg.save(tmp_path, overwrite=True)


def test_an_interrupted_save_harms_nothing(marburg, tmp_path, monkeypatch):
    folder = marburg.save(tmp_path / "run")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(saving, "_record", interrupt)
    with pytest.raises(KeyboardInterrupt):
        marburg.with_settings(savi_l=0.9).save(folder, overwrite=True)
    assert list(tmp_path.iterdir()) == [folder] and ev.load_run(folder)["savi"].identical(marburg["savi"])


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda f: (f / "run.json").unlink(), "not a saved run"),
        (lambda f: (f / "run.json").write_bytes(b"{"), "damaged"),
        (lambda f: (f / "run.json").write_bytes(b'{"format_version": 99}'), "Upgrade"),
        (lambda f: (f / "h.tif").unlink(), "lost h.tif"),
        (lambda f: (f / "h.tif").write_bytes(b"<VRTDataset/>"), "damaged"),
    ],
)
def test_a_harmed_run_is_refused(marburg, tmp_path, harm, words):
    harm(marburg.save(tmp_path / "run", "h"))
    with pytest.raises(ev.InputError, match=words):
        ev.load_run(tmp_path / "run")["h"]


def test_a_run_of_an_earlier_release_says_what_has_been_corrected(marburg, tmp_path):
    run = marburg.with_settings(preset="metric", reference="grass", cold_etrf=1.05)
    folder, (x, y) = run.save(tmp_path / "run"), run.grid.xy(20, 20)
    assert not ev.load_run(folder).explain(x, y).remark and "saved by" not in ev.load_run(folder).summary()
    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    del record["settings"]["anchor_reference"]
    (folder / "run.json").write_text(json.dumps(record | {"package_version": "0.1.0", "notes": []}), "utf-8")
    with rasterio.open(folder / "et_daily.tif", "r+") as file:
        file.write(file.read() * 0 + 9)
    assert "ET may be too low" in ev.load_run(folder).summary()
    assert "saved map has 9 here. It was saved by evapolab 0.1.0" in ev.load_run(folder).explain(x, y).remark
