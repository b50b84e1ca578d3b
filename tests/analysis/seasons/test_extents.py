"""A season across paths, rows and zones, against sums worked by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from made_up_seasons import GivenRun, day, polar_night
from pytest import approx
from rasterio.crs import CRS
from rasterio.windows import Window

import evapolab as ev
from evapolab.analysis import by_class, total_et
from evapolab.analysis.seasons.renewal import renewed
from evapolab.analysis.seasons.season import Season
from evapolab.inputs.geo.grid import Grid
from evapolab.model.results.same_day import one_a_date
from evapolab.model.store.map_folders import read_maps

NAN = np.nan
STEADY = polar_night([2] * 40)
WEST, EAST = (640020, 8033250, 641520, 8034750), (641220, 8033250, 642720, 8034750)
BOTH = (*WEST[:2], *EAST[2:])


class Tile(GivenRun):
    """Rows of daily ET, with their corner at this row and column of a common grid."""

    def __init__(self, number, et, row=0, column=0, name="", weather=STEADY):
        super().__init__(number, et, weather)
        corner = Affine(0.001, 0, 0.001 * column, 0, -0.001, 88 - 0.001 * row)
        self.grid, self.name = Grid(CRS.from_epsg(4326), corner, self._et.shape), name or f"{row} {column}"
        self.windows = []

    def label(self):
        return "given"

    def reader(self, names):
        return lambda window: self.windows.append(window) or {"et_daily": self._et[window.toslices()]}


def two_paths(weather=STEADY):
    """Scenes of 2 × 2 pixels, which overlap by one: a western path on days 0 and 16, an eastern on 8 and 24."""
    values = {(0, 0): (1, 3), (16, 0): (5, 7), (8, 1): (2, 6), (24, 1): (4, 8)}
    return [
        Tile(number, np.full((2, 2), et), row, column, weather=weather)
        for (number, column), rows in values.items()
        for row, et in enumerate(rows)
    ]


def test_two_paths_and_two_rows_match_a_hand_calculation():
    """Days 8 to 16 are nine days on a line, so a total is 9 times the mean of its two ends.

    The middle row is the mean of two scenes. West: (3, 4, 5) on day 8, half way to (5, 6, 7) on day 16. The
    overlap: (2, 4, 6) to (5, 6, 7). East: (2, 4, 6) to (3, 5, 7), half way to day 24.
    """
    total = total_et(two_paths(), day(8), day(16))
    assert total["et_total"].values == approx(np.array([[36, 31.5, 22.5], [45, 45, 40.5], [54, 58.5, 58.5]]))
    assert total["clear_images"].values.tolist() == [[1, 2, 1]] * 3
    assert total["longest_gap"].values.tolist() == [[16, 8, 16]] * 3
    assert total.notes[0].startswith("Interpolated from 4 dates")


def test_the_days_of_a_period_add_up_to_its_total():
    runs = two_paths(polar_night([2, 6, 6] * 9))
    period = Season(runs).period(day(3), day(20))
    window = Window(1, 1, 2, 2)
    found = period.fractions(window)
    days = [
        np.tensordot(shares, found.values, 1) * period.weather[date].amount
        for date, shares in zip(period.days, found.shares.T, strict=True)
    ]
    assert sum(days) == approx(total_et(runs, day(3), day(20))["et_total"].values[1:, 1:], rel=1e-5)


def test_cloud_in_one_row_leaves_the_other_and_an_end_counts_as_a_gap():
    runs = [Tile(0, [[2, NAN]]), Tile(0, [[4, 6]], name="next"), Tile(10, [[3, NAN]])]
    total = total_et(runs)
    assert total["et_total"].values[0] == approx([33, 66])
    assert total["clear_images"].values.tolist() == [[2, 1]]
    assert total_et(runs, day(2), day(7))["longest_gap"].values.tolist() == [[10, 7]]


def test_empty_ground_is_not_read_and_too_much_of_it_is_refused():
    runs = [Tile(number, [[1]], 0, column) for number in (0, 4) for column in (0, 900)]
    period = Season(runs).period(day(0), day(4))
    assert period.fractions(Window(1, 0, 899, 1)) is None and not any(run.windows for run in runs)
    total = total_et(runs)["et_total"].values[0]
    assert total[[0, 900]] == approx([5, 5]) and np.isnan(total[1:900]).all()
    with pytest.raises(ev.InputError, match="0 0 and 9000 90000 lie too far apart"):
        total_et([Tile(0, [[1]]), Tile(4, [[1]], 9000, 90000)])


def test_a_reprocessed_copy_is_used_once_and_another_row_is_no_copy():
    old, new = (f"LC08_L2SP_222072_20201001_{made}_02_T1" for made in ("20201007", "20230101"))
    names = {old: 1, new: 3, "LC82220722020275LGN00": 9, new.replace("222072", "222073"): 5}
    runs = [Tile(0, [[et]], name=name) for name, et in names.items()]
    assert total_et([*runs, Tile(4, [[1]])], day(0), day(0))["et_total"].item() == approx(4)
    with pytest.raises(ev.InputError, match="given twice"):
        total_et([Tile(0, [[1]]), Tile(0, [[2]]), Tile(4, [[1]])])


def crop(cerrado, date, aoi):
    return ev.open_scene(
        cerrado.folder / f"SIM_L8_2021{date}", aoi=aoi, land_cover=cerrado.folder / "land_cover.tif"
    )


def runs_of(cerrado, scenes, **options):
    """PT-JPL has no anchors, so a pixel's ET is the same in every crop."""
    return ev.run_series(scenes, cerrado.weather, "pt-jpl", **options)


@pytest.fixture(scope="module")
def whole(cerrado):
    return runs_of(cerrado, [crop(cerrado, date, BOTH) for date in ("0627", "0729")])


def test_a_narrow_first_date_does_not_cut_the_total(cerrado, whole):
    total = total_et([*runs_of(cerrado, [crop(cerrado, "0219", WEST)]), *whole], "2021-07-01", "2021-07-20")
    assert total["et_total"].identical(total_et(whole, "2021-07-01", "2021-07-20")["et_total"])


def test_crops_of_a_scene_are_saved_resumed_and_joined(cerrado, whole, tmp_path):
    scenes = [crop(cerrado, date, aoi) for date in ("0627", "0729") for aoi in (WEST, EAST)]
    options = {"out": tmp_path / "out", "layers": "et_daily,quality,land_cover,pure_land_cover"}
    runs_of(cerrado, scenes[1::2], **options)
    series = runs_of(cerrado, [*scenes, scenes[0]], **options)
    assert len(series) == 4 and "same scene as" in series.skipped["reason"].item()

    saved = ev.load_total(total_et(series).save(tmp_path / "total"))
    expected = by_class(total_et(whole), "et_total", pure=False)
    for total in (saved, renewed(saved.folder, read_maps(saved.folder), series)):
        pd.testing.assert_frame_equal(by_class(total, "et_total", pure=False), expected, rtol=1e-4)

    (_, first), _ = one_a_date(("mine", run) for run in series)
    np.testing.assert_allclose(first["et_daily"], whole[0]["et_daily"], atol=1e-4)
    np.testing.assert_array_equal(first["quality"], whole[0]["quality"])


def test_the_empty_space_of_a_saved_total_is_no_data(cerrado, tmp_path):
    far = (647520, 8038500, 649020, 8040000)
    total = total_et(
        runs_of(cerrado, [crop(cerrado, d, aoi) for d in ("0627", "0729") for aoi in (WEST, far)])
    )
    with ev.execution(block_size=100):
        saved = ev.load_total(total.save(tmp_path / "total"))
    assert not total.touches(Window(100, 0, 100, 100)) and np.isfinite(saved["et_total"]).sum() == 2 * 50 * 50
    np.testing.assert_array_equal(saved["et_total"], total["et_total"])


def test_overpasses_hours_apart_are_one_date_but_two_moments(whole):
    later = whole[0].with_inputs(replace(whole[0].scene, time=whole[0].time + dt.timedelta(hours=2)))
    named = [("mine", whole[0]), ("mine", later), ("other", later), ("mine", total_et(whole))]
    assert [len(one_a_date(named, by_overpass)) for by_overpass in (False, True)] == [3, 4]
    far = whole[0].with_settings()
    far.grid = far.grid.crop(Window(20_000, 20_000, 10, 10))
    assert len(one_a_date([("mine", whole[0]), ("mine", far)])) == 2


def test_areas_of_interest_are_joined(cerrado, tmp_path):
    discs = [shapely.Point(x, 8034000).buffer(600) for x in (640800, 642300)]
    scenes = [crop(cerrado, date, disc) for date in ("0627", "0729") for disc in discs]
    total = total_et(runs_of(cerrado, scenes))
    for maps in (total, ev.load_total(total.save(tmp_path / "total"))):
        inside = ~maps.outside(maps.grid.window)
        assert inside.sum() * 900 == approx(2 * np.pi * 600**2, rel=0.01)
        np.testing.assert_array_equal(inside, np.isfinite(maps["et_total"]))


def test_a_scene_of_the_next_zone_is_put_on_the_pixels_of_most():
    def in_zone(number, et, zone, longitude):
        run = Tile(number, np.full((100, 100), et))
        x, y = Grid(CRS.from_epsg(32600 + zone), Affine.identity(), (1, 1)).from_lonlat(longitude, 84.0)
        run.grid = Grid(CRS.from_epsg(32600 + zone), Affine(30, 0, x - 1500, 0, -30, y + 1500), (100, 100))
        return run

    runs = [in_zone(0, 6, 31, 0.1), in_zone(4, 2, 30, -0.1), in_zone(8, 2, 30, -0.1)]
    total = total_et(runs, day(0), day(0))
    assert total.grid.crs == runs[1].grid.crs
    places = (total.grid.index(*total.grid.from_lonlat(longitude, 84.0)) for longitude in (-0.1, 0, 0.2))
    values = total["et_total"].values
    assert [values[place] for place in places] == approx([2, 6, 6])
    assert np.isclose(values, 6).sum() == approx(100 * 100, rel=0.01)
