"""Coordinates of the other hemisphere's UTM zone, and early overpasses. The scenes are simulated."""

import pytest
import shapely
from affine import Affine

import evapolab as ev
from evapolab._messages import Doubt

from scene_files import write_scene

NORTH = {"crs": "EPSG:32624", "transform": Affine(30, 0, 500_000, 0, -30, -800_000)}


@pytest.mark.parametrize("place", [NORTH, {}])
@pytest.mark.parametrize("top", [9_200_000, -800_000])
def test_y_may_be_counted_as_in_either_zone(tmp_path, place, top):
    folder, box = write_scene(tmp_path / "scene", **place), (500_030, top - 150, 500_150, top - 30)
    whole = ev.open_scene(folder).grid
    for aoi in (box, shapely.box(*box)):
        part = ev.open_scene(folder, aoi=aoi).grid
        assert part.shape == (4, 4) and whole.index(*part.xy(0, 0)) == (1, 1)
    assert whole.index(500_075, top - 105) == (3, 2)
    assert whole.index(500_075, top + 105) is None


@pytest.mark.parametrize(("time", "solar"), [("11:05", "08:2"), ("11:50", "09:0"), ("12:05", None)])
def test_an_early_overpass_is_doubted(tmp_path, time, solar):
    """At 39° W on 1 August, the sun is 2 h 36 min and 6 min behind UTC."""
    folder = write_scene(tmp_path / "scene")
    (mtl,) = folder.glob("*MTL*")
    mtl.write_text(mtl.read_text(encoding="utf-8").replace("12:30", time), encoding="utf-8")
    doubts = [note for note in ev.open_scene(folder).notes if "solar time" in note]
    assert [isinstance(note, Doubt) and solar in note for note in doubts] == ([True] if solar else [])
