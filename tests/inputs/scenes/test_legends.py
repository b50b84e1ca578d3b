"""Which maps are MapBiomas's or WorldCover's, and runs saved with a shorter legend."""

import json

import numpy as np
import pytest

import evapolab as ev
from evapolab.inputs.scenes.legends import MAPBIOMAS, WORLDCOVER, codes_of, read_legend

from scene_files import SHAPE, write_raster, write_scene

GROUPS = (1, 2, 10, 13, 14, 18, 19, 22, 26, 36)
FIRST_SAVED = (
    3,
    4,
    5,
    6,
    9,
    11,
    12,
    15,
    20,
    21,
    23,
    24,
    25,
    27,
    29,
    30,
    31,
    32,
    33,
    35,
    39,
    40,
    41,
    *range(46, 51),
    62,
    75,
)


def legend_of(folder, codes, name="cover.tif"):
    cover = write_raster(folder / name, np.resize(np.uint8(codes), SHAPE))
    return ev.open_scene(write_scene(folder / "scene"), land_cover=cover).legend


@pytest.mark.parametrize("codes", [(1, 10, 14, 22, 26), (3, 13, 18, 19, 36), (1, 14)])
def test_groups_are_known_and_only_land_can_be_an_anchor(tmp_path, codes):
    legend = legend_of(tmp_path, codes)
    assert {code: legend[code].kind for code in GROUPS if legend[code].kind != "land"} == {
        22: "urban",
        26: "water",
    }
    assert len({entry.name for entry in legend.values()}) == len(legend)


@pytest.mark.parametrize("codes", [(1, 2, 3, 4, 5), (1,), (20, 40), (11, 21, 22, 41, 81, 82)])
def test_other_numberings_are_not_taken_for_it(tmp_path, codes):
    assert not legend_of(tmp_path, codes)


@pytest.mark.parametrize("codes", [(30, 40, 50), (20, 30, 40, 50), (10, 40, 60, 80), (10, 90, 95)])
def test_worldcover_is_known_with_or_without_trees(tmp_path, codes):
    legend = legend_of(tmp_path, codes)
    assert (legend[40].name, legend[50].kind, legend[80].kind) == ("crops", "urban", "water")


@pytest.mark.parametrize(
    "codes",
    [(59, 60, 66, 18, 34, 61), (3, 63, 73, 77, 19), (81, 82, 74, 21, 68), (76, 35, 40), (20,) * 199 + (3,)],
)
def test_chile_argentina_colombia_indonesia_and_a_sea_of_cane(tmp_path, codes):
    assert legend_of(tmp_path, codes) is MAPBIOMAS


def test_the_files_name_settles_a_tie(tmp_path):
    assert legend_of(tmp_path, (20, 40), "mapbiomas-brazil-2021.tif")[20].name == "sugar cane"
    assert legend_of(tmp_path, (20, 40), "ESA_WorldCover_10m.tif")[20].name == "shrubland"


def test_a_field_of_cane_is_told_by_its_surroundings(tmp_path):
    codes = np.full(SHAPE, 20, "uint8")
    codes[30:] = 15
    cover, field = write_raster(tmp_path / "cover.tif", codes), (500_000, 9_199_700, 500_300, 9_200_000)
    assert ev.open_scene(write_scene(tmp_path / "scene"), land_cover=cover, aoi=field).legend is MAPBIOMAS


def test_codes_by_kind():
    own = read_legend({1: ("pivot", "Cropland"), 2: ("marsh", "wetland"), 3: "scrub", 4: ("cliff", "rock")})
    assert [codes_of(own, kind) for kind in ("cropland", "wetland", "rock", "land")] == [
        (1,),
        (2,),
        (4,),
        (1, 2, 3),
    ]
    assert {18, 20, 21, 39, 40, 46, 57, 11, 73} <= set(wet := codes_of(MAPBIOMAS, "cropland", "wetland"))
    assert not {3, 4, 9, 12, 14, 15, 24, 33} & set(wet)
    assert read_legend(json.loads(json.dumps(WORLDCOVER))) == WORLDCOVER
    saved = {code: MAPBIOMAS[code]._replace(cover="") for code in FIRST_SAVED}
    assert codes_of(saved, "cropland", "wetland") == wet


def test_a_run_saved_with_a_named_legend_reads_its_inputs_again(tmp_path, cerrado):
    scene = ev.open_scene(
        cerrado.scenes[0].opened_with["path"],
        land_cover=cerrado.folder / "land_cover.tif",
        legend="WorldCover",
    )
    ev.run(scene, cerrado.weather, "sebal").save(tmp_path / "out", layers="ndvi")
    assert ev.load_run(tmp_path / "out").with_settings(savi_l=0.5).legend == WORLDCOVER


@pytest.mark.parametrize("codes", [FIRST_SAVED, FIRST_SAVED + GROUPS])
def test_a_series_saved_with_a_shorter_legend_goes_on(tmp_path, cerrado, codes):
    first, second = cerrado.scenes[:2]
    ev.run_series([first], cerrado.weather, preset="sebal", out=tmp_path / "out", layers="ndvi")
    (path,) = (tmp_path / "out").glob("*/run.json")
    record = json.loads(path.read_text(encoding="utf-8"))
    record["legend"] = {code: record["legend"][str(code)][:2] for code in codes}
    path.write_text(older := json.dumps(record), encoding="utf-8")
    assert (
        len(
            ev.run_series(
                [first, second], cerrado.weather, preset="sebal", out=tmp_path / "out", layers="ndvi"
            )
        )
        == 2
    )
    assert path.read_text(encoding="utf-8") == older


def test_a_series_whose_legend_an_earlier_release_did_not_know_goes_on(tmp_path, cerrado):
    options = {"preset": "sebal", "out": tmp_path, "layers": "ndvi"}
    scenes = [
        ev.open_scene(one.files[0], land_cover=cerrado.folder / "land_cover.tif")
        for one in cerrado.scenes[:2]
    ]
    ev.run_series(scenes[:1], cerrado.weather, **options)
    (path,) = tmp_path.glob("*/run.json")
    record = json.loads(path.read_bytes()) | {"legend": {}, "package_version": "0.2.0"}
    path.write_text(json.dumps(record), encoding="utf-8")
    assert len(ev.run_series(scenes, cerrado.weather, **options)) == 2
