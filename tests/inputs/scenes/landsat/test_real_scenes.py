import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import rasterio

from evapolab.errors import InputError
from evapolab.inputs.scenes.opening import open_scene
from evapolab.inputs.scenes.quality import Quality

from scene_files import in_blocks, pixels

SCENES = {
    "talca-etm-2013": ("ETM+", "counts"),
    "ghana-etm-2012": ("ETM+", "counts"),
    "para-tm-1988": ("TM", "counts"),
    "montana-tm-1997": ("TM", "counts"),
    "montana-oli-2015": ("OLI", "counts"),
    "sudan-oli-2014": ("OLI", "counts"),
    "colombia-level2-2019": ("OLI", "surface"),
    "generations/LC08_L1TP_090084_20160121_20170405_01_T1.tar.gz": ("OLI", "counts"),
    "generations/LC08_L1TP_090084_20160121_20200907_02_T1": ("OLI", "counts"),
    "generations/LC08_L2SP_098084_20210503_20210508_02_T1": ("OLI", "surface"),
    "generations/LE07_L1TP_107068_20220310_20220405_02_T1.tar": ("ETM+", "counts"),
    "generations/LE07_L2SP_090084_20210331_20210426_02_T1": ("ETM+", "surface"),
    "generations/LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz": ("TM", "counts"),
}


def stored(folder, pattern):
    with rasterio.open(next(folder.glob(pattern))) as file:
        return file.read(1)


@pytest.mark.parametrize("name", SCENES)
def test_bands_are_blank_exactly_where_masked(data, name):
    scene = open_scene(data / "landsat" / name)
    layers = dict(scene.image.read(scene.grid.window))
    mask, _ = layers.pop("mask"), layers.pop("water_flag", None)
    assert (scene.sensor, scene.level, scene.simulated) == (*SCENES[name], False)
    assert mask.dtype == np.uint8 and len(layers) == 7
    assert all(data in file.parents for file in scene.files)
    for band in layers.values():
        assert band.dtype == np.float32
        np.testing.assert_array_equal(np.isnan(band), mask != 0)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("metadata-only/LM50490251987214PAC00_MTL.txt", "MSS.*no thermal band"),
        ("metadata-only/LC08_L2SR_099120_20191129_20201016_02_T2_MTL.txt", "L2SR.*no thermal band"),
        ("metadata-only/test_L9C2L1_MTL.txt", r"lacks.*thermal \(band 10\)"),
        ("metadata-only", "7 scenes.*test_MTL.txt"),
        ("generations", "6 scenes.*LE07_L2SP"),
        ("talca-etm-2013/weather.csv", "not a scene"),
    ],
)
def test_refusals(data, name, message):
    with pytest.raises(InputError, match=message):
        open_scene(data / "landsat" / name)


def test_talca_loses_its_gaps_and_next_to_nothing_else(data):
    folder = data / "landsat/talca-etm-2013"
    scene, layers = open_scene(folder), pixels(folder)
    gaps = np.any([stored(folder, file.name) == 0 for file in folder.glob("*.TIF")], axis=0)
    np.testing.assert_array_equal(layers["mask"] == Quality.NO_DATA, gaps)
    assert (layers["mask"] > 1).mean() < 1e-4
    clear = layers["mask"] == 0
    for band, pattern in {"red": "*B3.TIF", "swir2": "*B7.TIF", "thermal": "*VCID_1.TIF"}.items():
        np.testing.assert_array_equal(layers[band][clear], stored(folder, pattern)[clear])
    assert not scene.ancillary and "give it as dem." in scene.notes[-1] and len(scene.files) == 8


def test_level_2_is_scaled_and_masked_as_documented(data):
    folder = data / "landsat/colombia-level2-2019"
    layers, qa = pixels(folder), stored(folder, "*QA_PIXEL.TIF")
    clear = layers["mask"] == 0
    np.testing.assert_allclose(
        layers["nir"][clear], stored(folder, "*B5.TIF")[clear] * 2.75e-5 - 0.2, atol=1e-6
    )
    kelvin = stored(folder, "*B10.TIF") * 0.00341802 + 149
    np.testing.assert_allclose(layers["thermal"][clear], kelvin[clear], atol=1e-4)
    for value, quality in {21824: 0, 22280: Quality.CLOUD, 23888: Quality.SHADOW}.items():
        assert set(layers["mask"][qa == value]) - {Quality.NO_DATA} == {quality}


def test_collection_1_quality_band(data):
    folder = data / "landsat/montana-oli-2015"
    mask, qa = pixels(folder)["mask"], stored(folder, "*BQA.TIF")
    for value, quality in {2720: 0, 2800: Quality.CLOUD, 2976: Quality.SHADOW, 3744: Quality.SNOW}.items():
        assert set(mask[qa == value]) == {quality}


def test_a_bqa_named_qa_pixel_is_read_by_its_content(data):
    folder = data / "landsat/generations/LC08_L1TP_090084_20160121_20200907_02_T1"
    assert set(pixels(folder)["mask"][stored(folder, "*QA_PIXEL.TIF") == 2800]) == {Quality.CLOUD}


@pytest.mark.parametrize(("name", "blue"), [("montana-tm-1997", "*B1.TIF"), ("ghana-etm-2012", "*B1.tif")])
def test_cloud_is_caught_without_a_quality_band(data, name, blue):
    folder = data / "landsat" / name
    mask, counts = pixels(folder)["mask"], stored(folder, blue)
    assert (mask[counts > 150] != 0).mean() > 0.99
    assert not (mask[counts < 70] > 1).any()
    assert any("screened" in note for note in open_scene(folder).notes)


def test_pickled_and_threaded_reads_give_the_same_pixels(data):
    scene = open_scene(data / "landsat/ghana-etm-2012")
    image = pickle.loads(pickle.dumps(scene)).image
    with ThreadPoolExecutor(2) as pool:
        for nir in pool.map(lambda size: in_blocks(image, "nir", scene.grid, size), (100, 129)):
            np.testing.assert_array_equal(nir, scene.image.read(scene.grid.window)["nir"])


@pytest.mark.parametrize(("ending", "l_max"), [("B6", 17.04), ("B61", 17.04), ("B6_VCID_2", 12.65)])
def test_the_thermal_gain_follows_the_file_name(data, tmp_path, ending, l_max):
    for file in (data / "landsat/talca-etm-2013").glob("LE7*"):
        (tmp_path / file.name.replace("B6_VCID_1", ending)).write_bytes(file.read_bytes())
    assert open_scene(tmp_path).constants["thermal_l_max"] == l_max


def test_bright_desert_is_not_taken_for_cloud(data, tmp_path):
    for file in (data / "landsat/sudan-oli-2014").glob("LC08*"):
        if "BQA" not in file.name:
            (tmp_path / file.name).write_bytes(file.read_bytes())
    assert not pixels(tmp_path)["mask"].any()
