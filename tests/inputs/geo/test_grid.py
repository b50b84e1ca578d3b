"""From coordinates to rows and columns."""

import numpy as np
import pytest
from affine import Affine
from rasterio.crs import CRS

from evapolab.inputs.geo.grid import Grid, Pixels
from evapolab.inputs.geo.resampling import positions

GRID = Grid(CRS.from_epsg(32722), Affine(30, 0, 600_015, 0, -30, 8_200_005), (4, 5))


def test_positions_are_fractional_and_reach_beyond_the_grid():
    assert GRID.position(600_090, 8_199_975) == (1, 2.5)
    rows, columns = GRID.position(np.array([600_000, 600_165]), np.array([8_200_020, 8_199_900]))
    assert (rows.tolist(), columns.tolist()) == ([-0.5, 3.5], [-0.5, 5])


def test_a_pixel_owns_its_west_and_north_edges():
    assert GRID.index(600_015, 8_200_005) == (0, 0)
    assert GRID.index(600_045, 8_199_945) == (2, 1)
    assert GRID.index(600_165, 8_200_000) is None
    assert GRID.index(600_020, 8_199_885) is None


def test_rotated_and_flipped_rasters():
    rows_run_east = Pixels(GRID.crs, Affine(0, 10, 100, 20, 0, 500), GRID.shape)
    rows_run_north = Pixels(GRID.crs, Affine(10, 0, 100, 0, 20, 500), GRID.shape)
    assert rows_run_east.position(130, 540) == pytest.approx((3, 2))
    assert rows_run_north.position(130, 540) == (2, 3)


def test_a_centre_on_the_edge_of_a_coarser_pixel_always_falls_in_the_next():
    for west in range(240_000, 750_000, 30_030):
        fine = Grid(GRID.crs, Affine(30, 0, west - 15, 0, -30, 8_200_000), (1, 300))
        coarse = Grid(GRID.crs, Affine(90, 0, west, 0, -90, 8_200_000), (1, 100))
        columns = positions(coarse, fine, fine.window)[1]
        np.testing.assert_array_equal(np.floor(columns[0]), np.arange(300) // 3)
