"""Which maps are MapBiomas's, and runs saved with a shorter legend."""

import json

import numpy as np
import pytest

import evapolab as ev

from scene_files import SHAPE, write_raster, write_scene

GROUPS = (1, 2, 10, 13, 14, 18, 19, 22, 26, 36)


def legend_of(folder, codes):
    cover = write_raster(folder / "cover.tif", np.resize(np.uint8(codes), SHAPE))
    return ev.open_scene(write_scene(folder / "scene"), land_cover=cover).legend


@pytest.mark.parametrize("codes", [(1, 10, 14, 22, 26), (3, 13, 18, 19, 36), (1, 14)])
def test_groups_are_known_and_only_land_can_be_an_anchor(tmp_path, codes):
    legend = legend_of(tmp_path, codes)
    assert {code: legend[code].kind for code in GROUPS if legend[code].kind != "land"} == {
        22: "urban",
        26: "water",
    }
    assert len({entry.name for entry in legend.values()}) == len(legend)


@pytest.mark.parametrize("codes", [(1, 2, 3, 4, 5), (1,), (10, 30, 40, 50)])
def test_other_numberings_are_not_taken_for_it(tmp_path, codes):
    assert not legend_of(tmp_path, codes)


def test_a_series_saved_without_the_groups_goes_on(tmp_path, cerrado):
    first, second = cerrado.scenes[:2]
    ev.run_series([first], cerrado.weather, "sebal", out=tmp_path / "out", layers="ndvi")
    (path,) = (tmp_path / "out").glob("*/run.json")
    record = json.loads(path.read_text(encoding="utf-8"))
    record["legend"] = {code: entry for code, entry in record["legend"].items() if int(code) not in GROUPS}
    path.write_text(older := json.dumps(record), encoding="utf-8")
    assert (
        len(ev.run_series([first, second], cerrado.weather, "sebal", out=tmp_path / "out", layers="ndvi"))
        == 2
    )
    assert path.read_text(encoding="utf-8") == older
