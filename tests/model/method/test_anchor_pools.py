"""Which pixels set the thresholds of an anchor pool."""

import numpy as np

import evapolab as ev

from made_up import surface_scene, weather_for


def test_a_lake_does_not_lower_the_ensembles_thresholds():
    """The land is 100 green pixels from 295 to 304.9 K, and 100 bare ones from 310 to 319.9 K.

    Its coolest tenth is 20 of the green ones, and its hottest tenth 20 of the bare ones.
    """
    steps = 0.1 * np.arange(100).reshape(10, 10)
    ndvi = np.repeat([0.8, 0.15, -0.3], 10)
    scene = surface_scene(ndvi, np.hstack([295 + steps, 310 + steps, np.full((10, 10), 296.0)]))
    found = ev.run(scene, weather_for(scene), "sebal", anchors="ensemble").calibration
    assert (found.cold_pool.size, found.hot_pool.size) == (20, 20)
