"""PT-JPL, the moisture share and the night's cloudiness, against hand calculations."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from evapolab import steps

AIR = {"vapour_pressure": 1.2, "air_temperature": 303.15}


def test_a_dry_savanna_pixel_by_hand():
    fapar = steps.absorbed_light(steps.savi(0.09, 0.24, 0.5))
    fipar = steps.intercepted_light(steps.ndvi(0.09, 0.24))
    rn_soil = steps.soil_net_radiation(520, fipar)
    assert (fapar, np.log(rn_soil / 520) / -0.6) == approx((0.3215, 1.0369), abs=1e-4)
    both = {"potential": steps.priestley_taylor_share(303.15, 92.5), "wet": steps.wet_fraction(**AIR)}
    plants = {"canopy": steps.canopy_constraint(fapar, fipar), "cold": steps.cold_constraint(303.15)}
    parts = (
        steps.transpiration_flux(520, rn_soil, **both, **plants),
        steps.soil_evaporation_flux(rn_soil, 70, **both, moisture=steps.soil_moisture_constraint(**AIR)),
        steps.interception_flux(520, rn_soil, **both),
    )
    assert parts == approx((111.85, 5.82, 1.55), abs=0.01)


def test_the_limits_of_the_parts():
    assert steps.cold_constraint(273.15) == approx(np.exp(-1))
    assert (
        steps.wet_fraction(4.4, 303.15) == steps.soil_moisture_constraint(4.4, 303.15) == 1
    )  # over saturation
    assert steps.soil_evaporation_flux(rn_soil=40, g=70, potential=1, wet=0.5, moisture=1) == 0
    assert steps.pt_jpl_latent_heat(400, 0, 100, rn=500, g=100, potential=0.9) == approx(360)
    assert steps.pt_jpl_latent_heat(0, 10, 0, rn=500, g=250, potential=0.9, water=True) == approx(225)


@pytest.mark.parametrize(
    ("ndmi", "watered", "share"), [(-0.3, False, 0), (0.1, False, 0.5), (0.5, False, 1), (-0.3, True, 1)]
)
def test_the_share_is_a_ramp(ndmi, watered, share):
    assert steps.moist_share(ndmi, watered=watered) == approx(share)


def test_a_cloudy_night_loses_less_longwave():
    """By hand from ASCE-EWRI's equations: Δ is 0.14474 kPa/K, γ 0.06736 and es 2.3383 kPa."""
    night = (293.15, 2.0, 2.0, 0, 2, 0, 0, 0, 80, 1.5, "grass")
    rnl = 2.042e-10 * (0.34 - 0.14 * 2**0.5) * 293.16**4
    for factor in (1, 0.055):
        drying = 0.06736 * 37 / 293 * 2 * (2.3383 - 2)
        expected = (0.408 * 0.14474 * 0.5 * -rnl * factor + drying) / (0.14474 + 0.06736 * (1 + 0.96 * 2))
        assert steps.reference_et(*night, night_cloudiness=factor) == approx(expected, abs=1e-4)
    assert np.isnan(steps.cloudiness_factor(100, 0, 0, 0, 80, 7.0))  # the sun is at 13°


def test_reference_et_takes_the_parts_of_a_pandas_index():
    times = pd.date_range("2021-03-21", periods=24, freq="h")
    air = (293.15, 2.0, 2.0, 400, 2, 0, 0, 0)
    expected = steps.reference_et(*air, 80, np.arange(24.0))
    np.testing.assert_allclose(steps.reference_et(*air, times.day_of_year, times.hour), expected)
