"""The whole chain on real farmland, against a separate float64 program."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import evapolab as ev
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import PRESETS

from made_up import at

MANUAL = {"anchors": "manual", "cold_xy": (286260, 6080200), "hot_xy": (278340, 6082780)}
TOLERANCES = {"albedo": 0.002, "ndvi": 0.002, "savi": 0.002, "lai": 0.02, "ts": 0.05}
# That program took the night as clear, and had 9.70 mm of reference ET. By hand, 13 hours at the evening's cloudiness
# of 0.97 add 0.02 mm, and the cloudy half hour after the sun reaches 0.3 rad adds 0.03.
CLEAR_NIGHTS, REFERENCE_ET = 9.70, 9.75
TOLERANCES |= {"rn": 2, "g": 1, "h": 5, "le": 5, "et_daily": 0.15}


@pytest.mark.parametrize("solver", ["root", "iteration"])
@pytest.mark.parametrize(("preset", "slope", "mean_et"), [("sebal", 0.423, 5.18), ("metric", 0.189, 6.55)])
def test_points(data, talca, preset, slope, mean_et, solver):
    run = talca.with_settings(preset=preset, solver=solver, **MANUAL)
    points = pd.read_csv(data.parent / "expected" / "talca-points.csv").query("preset == @preset")
    assert len(points) == 6
    gain = REFERENCE_ET / CLEAR_NIGHTS if preset == "metric" else 1
    points["et_daily"] *= gain
    for layer, tolerance in TOLERANCES.items():
        ours = [at(run[layer], x, y) for x, y in zip(points.x, points.y, strict=True)]
        np.testing.assert_allclose(ours, points[layer], atol=tolerance, rtol=0, err_msg=layer)
    assert run.calibration.slope == approx(slope, abs=0.001)
    assert float(run["et_daily"].mean()) == approx(gain * mean_et, abs=0.02)


def test_values_on_the_way(talca):
    story = talca.with_settings(preset="metric").explain(283350, 6077530)
    assert story["reference_et_hourly"] == approx(0.564, abs=0.001)
    assert story["reference_et_daily"] == approx(REFERENCE_ET, abs=0.02)
    story = talca.explain(283350, 6077530)
    assert story["shortwave_daily"] == approx(310.1, abs=0.1)
    assert story["extraterrestrial_daily"] == approx(450.7, abs=0.1)


@pytest.mark.parametrize("preset", PRESETS)
def test_gaps_are_nan_there_only_in_every_layer(talca, preset):
    run = talca.with_settings(preset=preset)
    masked = (run["quality"].values & (ev.Quality.NO_DATA | ev.Quality.CLOUD)) > 0
    assert 0.02 < masked.mean() < 0.1
    for name in set(run.layers) - {"quality", "ke"}:
        layer = run[name]
        assert layer.dtype == np.float32 and layer.rio.crs == run.grid.crs and layer.attrs["units"]
        assert (np.isfinite(layer.values) == ~masked).all(), name


@pytest.mark.parametrize(
    ("name", "choice"), [(name, choice) for name, d in DECLARATIONS.items() for choice in d.choices]
)
def test_every_alternative_gives_farmland(talca, name, choice):
    needs = {"manual": MANUAL, "regression": {"rn24_slope": 0.75, "rn24_intercept": -20}}.get(choice, {})
    if name == "albedo_weights":
        needs = {"albedo_method": "band_by_band", "own_weights": (0.25, 0.15, 0.15, 0.3, 0.1, 0.05)}
    run = talca.with_settings(**{**needs, name: choice})
    et, ndvi = run["et_daily"], run["ndvi"]
    assert 3.5 < float(et.mean()) < REFERENCE_ET
    assert any("H = 0 the cold anchor" in note for note in run.notes) == (choice == "reference_fraction")
    assert float(et.where(ndvi > 0.7).mean()) > float(et.where((ndvi > 0) & (ndvi < 0.3)).mean()) + 1.5


def test_dem_and_slopes(data, talca):
    folder = data / "landsat" / "talca-etm-2013"
    run = ev.run(ev.open_scene(folder, dem=folder / "dem.tif"), talca.weather, "sebal-vieira")
    lift = run["ts_datum"] - run["ts"] - 0.0065 * (run["elevation"] - 201)
    assert float(abs(lift).max()) < 1e-3
    steep, aspect, sun = run["slope"] > 15, run["aspect"], run["shortwave_in"]
    towards, away = (float(sun.where(steep & (abs(aspect - a) < 30)).mean()) for a in (65, 245))
    assert towards > 1.4 * away  # the morning sun stands in the east-north-east
    assert any("needs a DEM" in note for note in talca.with_settings(sun_on_slopes=True).notes)


def test_sun_per_pixel_agrees_with_the_header(talca):
    header, own = talca["cos_zenith"], talca.with_settings(sun_position="per_pixel")["cos_zenith"]
    assert float(abs(own - header).max()) < 0.015 and float(own.std()) > 0
