"""A large scene's bands are decoded once, and that changes no pixel."""

import pickle

import numpy as np
import pytest
from rasterio.windows import Window

import evapolab as ev
from evapolab.inputs.geo.rasters import Raster
from evapolab.model.engine import spill


@pytest.fixture
def decoded(monkeypatch, cerrado):
    """The pixels of the red band that each read from its file gives."""
    sizes, stored, _ = [], Raster.stored, cerrado.scenes

    def counting(raster, window, *bands):
        if raster.path.stem.endswith("B4"):
            sizes.append(window.width * window.height)
        return stored(raster, window, *bands)

    monkeypatch.setattr(Raster, "stored", counting)
    monkeypatch.setattr(spill, "FEWEST_PIXELS", 1000)
    monkeypatch.setattr(spill, "LEFT_FREE", 0)
    return sizes


def surveyed(cerrado, number=0):
    run = ev.run(cerrado.scenes[number], cerrado.weather, "sebal", survey_pixels=10_000)
    with ev.execution(block_size=128):
        assert run.calibration
    return run


@pytest.mark.parametrize("block_size", [128, 77, 1536])
def test_each_pixel_is_decoded_once_whatever_the_later_blocks(cerrado, decoded, block_size, tmp_path):
    whole = ev.run(cerrado.scenes[0], cerrado.weather, "sebal")
    expected = {name: whole[name] for name in ("rn", "water")}
    decoded.clear()
    run = surveyed(cerrado)
    with ev.execution(block_size=block_size):
        saved = ev.load_run(run.save(tmp_path / "run", list(expected)))
    assert sum(decoded) == 300 * 300
    for name, values in expected.items():
        np.testing.assert_array_equal(saved[name], values)


@pytest.mark.parametrize("hindrance", ["no room", "no folder", "another scene"])
def test_without_the_file_the_result_is_the_same(cerrado, decoded, hindrance, monkeypatch, tmp_path):
    expected = surveyed(cerrado)["et_daily"].values
    if hindrance == "no room":
        monkeypatch.setattr(spill, "LEFT_FREE", 2**60)
    elif hindrance == "no folder":
        (tmp_path / "file").touch()
        monkeypatch.setenv("EVAPOLAB_CACHE", str(tmp_path / "file" / "cache"))
    run = surveyed(cerrado)
    if hindrance == "another scene":
        surveyed(cerrado, 1)
    decoded.clear()
    np.testing.assert_array_equal(run["et_daily"], expected)
    assert sum(decoded) == 300 * 300


def test_a_worker_gets_the_plain_source(cerrado, decoded):
    image, window = spill.decoded_once(cerrado.scene.image, cerrado.scene.grid), Window(0, 0, 50, 50)
    image.survey_block(window)
    np.testing.assert_array_equal(
        pickle.loads(pickle.dumps(image)).read(window)["red"], image.read(window)["red"]
    )
