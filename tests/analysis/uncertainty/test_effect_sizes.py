"""How large the effect of a setting is said to be."""

import numpy as np
from pytest import approx

import evapolab as ev
from evapolab.analysis.uncertainty.attribution import effect

from made_up import surface_scene, weather_for


def test_changes_of_opposite_sign_do_not_cancel():
    """Half of the land is 1,000 m above the station and half 200 m below: 2 K/km more gives +2 and −0.4 K."""
    scene = surface_scene(np.full((4, 4), 0.5), 300, elevation=[1200, 1200, 0, 0])
    found = effect(ev.run(scene, weather_for(scene), "sebal"), {"lapse_rate": 8.5}, "ts_datum")
    assert (found["mean change"], found["mean absolute change"]) == approx((0.8, 1.2), abs=1e-3)
