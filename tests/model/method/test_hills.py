"""Which steps take Ts at the datum or the sun on a slope, and which must not."""

import numpy as np
from pytest import approx

import evapolab as ev

from made_up import gradient, surface_scene, weather_for

COLD, HOT = (5, 0), (5, 39)


def run_with_heights(heights):
    """Land at the station's 200 m, but for the given pixels. Ts runs from 297 K in the west to 315 K."""
    ndvi, ts = gradient()
    elevation = np.full(ts.shape, 200.0)
    for pixel, height in heights.items():
        elevation[pixel] = height
    scene = surface_scene(ndvi, np.tile(ts[0], (40, 1)), elevation=elevation)
    return ev.run(
        scene, weather_for(scene), "sebal", cold_xy=scene.grid.xy(*COLD), hot_xy=scene.grid.xy(*HOT)
    )


def test_air_density_takes_the_measured_ts():
    """At 1,800 m the pressure is 81.8 kPa (FAO-56, example 2)."""
    density = run_with_heights({(20, 0): 1800})["air_density"].values
    assert density[20, 0] == approx(81_800 / (1.01 * 287 * 297), rel=1e-3)


def test_the_line_meets_anchors_at_other_heights():
    """400 m above the datum adds 2.6 K, and 1,000 m adds 6.5 K."""
    run = run_with_heights({COLD: 600, HOT: 1200})
    found = run.calibration
    assert -found.intercept / found.slope == approx(297 + 2.6, abs=0.01)
    assert found.hot.dt / found.slope == approx(315 + 6.5 - 299.6, abs=0.01)
    assert (run["h"].values[COLD], run["le"].values[HOT]) == approx((0, 0), abs=0.2)


def test_a_days_estimated_sunshine_is_that_of_flat_ground():
    """It stands in for a station's. A slope's gain at the overpass does not last all day."""
    slope = np.zeros((40, 40))
    slope[20] = 30
    scene = surface_scene(*gradient(), elevation=200, slope=slope, aspect=135)
    run = ev.run(scene, weather_for(scene, sunshine=False), "sebal", sun_on_slopes=True)
    now, day = run["shortwave_in"].values, run["shortwave_daily"].values
    assert now[20, 5] > 1.2 * now[10, 5]
    assert day[20, 5] == approx(day[10, 5])
