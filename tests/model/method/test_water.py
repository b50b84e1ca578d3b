"""Dark water is water, whatever its NDVI."""

from dataclasses import replace

import numpy as np
import pytest
import rasterio

import evapolab as ev
from evapolab.inputs.geo.rasters import ArraySource

from made_up import gradient, surface_scene, weather_for


@pytest.mark.parametrize("preset", ["sebal", "metric"])
def test_a_cold_lake_with_no_red_is_not_the_cold_anchor(preset):
    land = surface_scene(*gradient())
    bands = {name: values.copy() for name, values in land.image.arrays.items()}
    for name, value in {"red": -0.004, "nir": 0.006, "swir1": 0.003, "thermal": 291}.items():
        bands[name][:12, :12] = value
    run = ev.run(replace(land, image=ArraySource(bands)), weather_for(land), preset)
    lake = {name: float(run[name][5, 5]) for name in ("ndvi", "water", "emissivity", "g", "rn")}
    assert lake["ndvi"] > 0.99 and run["water"].sum() == 144 and run.calibration.cold.ts >= 297
    assert lake["emissivity"] == pytest.approx(0.985)
    assert lake["g"] == pytest.approx({"sebal": 0.3, "metric": 0.5}[preset] * lake["rn"])


@pytest.mark.parametrize("survey_pixels", [1000, 1_000_000])
def test_what_usgs_flags_as_water_is_water(data, survey_pixels):
    scene = ev.open_scene(next((data / "landsat" / "generations").glob("LC08_L2SP_098084*")))
    with rasterio.open(next(file for file in scene.files if "QA_PIXEL" in file.name)) as file:
        flagged = file.read(1) >> 7 & 1 == 1
    water = ev.run(scene, weather_for(scene), "sebal", survey_pixels=survey_pixels)["water"].values
    assert np.count_nonzero(flagged & np.isfinite(water)) == np.count_nonzero(flagged & (water == 1)) == 110


def test_dark_land_is_not_water():
    """Conifers in winter are dark at 1.6 µm only, and burnt ground in the near infrared only."""
    assert not ev.steps.is_water(0.7, 0.06, nir=0.12, swir1=0.025)
    assert not ev.steps.is_water(0.1, 0.04, nir=0.045, swir1=0.09)


def test_modis_flags_lasting_water_only_where_it_is_dark():
    scene = ev.samples.load("cerrado-modis").scene
    bands = scene.image.read(scene.grid.window)
    assert bands["water_flag"].sum() > 100 and bands["nir"][bands["water_flag"]].max() < 0.11
