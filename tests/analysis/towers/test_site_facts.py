"""What a tower's own place does to a comparison: its elevation, and where each sensor looks."""

import pandas as pd
from pytest import approx

import evapolab as ev
from evapolab.analysis.towers.bowen import bowen_tower

from made_up import gradient, surface_scene, weather_for


def test_the_bowen_ratio_takes_the_pressure_of_its_elevation():
    """At 1,800 m it is 81.8 kPa (FAO-56, example 2), so β = 0.000665 × 81.8 × 0.5 / 0.1 = 0.272."""
    mast = pd.DataFrame({"time": ["2024-07-01 12:00", "2024-07-01 12:30"], "Rn": 550, "G": 50})
    mast = mast.assign(T_low=25.5, T_high=25, vapour_pressure_low=2.1, vapour_pressure_high=2.0)
    tower = bowen_tower(mast, latitude=-21.7, longitude=-41.3, timezone="UTC-3", elevation=1800)
    assert tower.table["le"].iloc[0] == approx(500 / 1.272, abs=0.1)


def test_rn_and_g_are_taken_at_the_mast_and_not_upwind():
    scene = surface_scene(*gradient())
    run = ev.run(scene, weather_for(scene), "sebal")
    table = pd.DataFrame({"time": pd.date_range("2013-07-06", "2013-07-09", freq="30min")})
    table = table.assign(Rn=500.0, G=50.0, H=150.0, LE=300.0, WS=3.0, WD=270.0, USTAR=0.3)
    longitude, latitude = run.grid.to_lonlat(*run.grid.xy(20, 30))
    site = {"latitude": latitude, "longitude": longitude, "height": 3, "canopy_height": 1}
    pairs = ev.compare(run, ev.read_tower(table, timezone="UTC+1", **site), sampling="footprint").pairs
    modelled = pairs.set_index("variable")["modelled"]
    assert modelled[["rn", "g"]].tolist() == approx([run[name].values[20, 30] for name in ("rn", "g")])
    assert modelled["le"] > run["le"].values[20, 30] + 30  # the land upwind is wetter
