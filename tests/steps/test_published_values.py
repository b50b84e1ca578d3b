"""Steps against figures from papers and hand calculations."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr
from pytest import approx

from evapolab import steps


@pytest.mark.parametrize(
    ("wind", "u_star", "aloft"), [(3.40, 0.35, 6.73), (3.80, 0.39, 7.52), (2.23, 0.23, 4.41)]
)
def test_mendonca_table_1(wind, u_star, aloft):
    z0m = steps.roughness_from_height(0.30)
    assert steps.blending_wind(wind, 2, z0m, 100) == approx(aloft, abs=0.01)
    assert steps.friction_velocity(wind, z0m, blending_height=2) == approx(u_star, abs=0.005)


@pytest.mark.parametrize(
    ("case", "ts", "h", "z0m"), [("classic", 304.32, 353.07, 0.046), ("station", 300.68, 114.14, 0.077)]
)
def test_mendonca_tables_2_and_3(data, case, ts, h, z0m):
    published = pd.read_csv(data.parent / "expected" / "mendonca-iterations.csv").query("case == @case")
    pressure = steps.air_pressure(14)
    cold = steps.AnchorState(295.06, 0, z0m, steps.air_density(pressure, 295.06))
    hot = steps.AnchorState(ts, h, z0m, steps.air_density(pressure, ts))
    assert not steps.iterate_anchors(cold, hot, 6.73).failure
    # Whether two decimals repeat a pass sooner or later hangs on the third, so make as many passes as they did.
    ours = pd.DataFrame(steps.iterate_anchors(cold, hot, 6.73, decimals=9, max_passes=len(published)).passes)
    for column, tolerance in {"rah": 0.03, "rah_next": 0.03, "slope": 0.001, "u_star_next": 0.006}.items():
        np.testing.assert_allclose(ours[column], published[column], atol=tolerance, rtol=0)
    np.testing.assert_allclose(ours["psi_m"], published["psi_m_100"], atol=0.01, rtol=0)
    np.testing.assert_allclose(ours["obukhov_length"], published["obukhov_length"], rtol=0.005)


@pytest.mark.parametrize(
    ("savi", "lai"), [(0.31, 0.48), (0.37, 0.69), (0.53, 1.48), (0.58, 1.90), (0.66, 3.32)]
)
def test_south_goias_table_4(savi, lai):
    # The table cuts SAVI off after two decimals.
    assert steps.lai_logarithmic(savi, 7) - 0.005 <= lai <= steps.lai_logarithmic(savi + 0.01, 7)


def test_lai_saturates_at_its_cap():
    assert steps.lai_logarithmic(np.array([-0.2, 0.69, 0.9]), 7).tolist() == [0, 7, 7]


def test_fao_56_examples_8_and_9():
    delta, dr = steps.declination(246), steps.inverse_sun_distance(246)
    assert steps.daily_extraterrestrial(-20, delta, dr) * 0.0864 == approx(32.2, abs=0.05)
    assert steps.day_length(-20, delta) - 2 * 0.83 / 15 == approx(11.7, abs=0.05)


@pytest.mark.parametrize(("slope", "aspect"), [(0, 0), (20, 0), (20, 90), (35, 200), (15, 270)])
def test_sun_on_a_slope_agrees_with_pvlib(slope, aspect):
    time = pd.DatetimeIndex(["2021-09-05 13:20"], tz="UTC")
    sun = pvlib.solarposition.get_solarposition(time, -16, -47.5).iloc[0]
    expected = pvlib.irradiance.aoi_projection(slope, aspect, sun.zenith, sun.azimuth)
    omega = steps.hour_angle(13 + 20 / 60, -47.5, 248)
    # FAO-56's declination is about a degree off in September.
    assert steps.cos_incidence(-16, steps.declination(248), omega, slope, aspect) == approx(
        expected, abs=0.012
    )


def test_relations_by_hand():
    assert steps.surface_albedo_teixeira(0.2) == approx(0.202)
    assert steps.surface_temperature_teixeira(300) == approx(300.83)
    assert steps.emissivity_teixeira(0.5) == approx(0.96310, abs=1e-5)
    assert steps.emissivity_teixeira(0.01) == 0.9
    assert steps.air_emissivity_teixeira(0.75) == approx(0.83558, abs=1e-4)
    assert steps.air_emissivity_brutsaert(2.0, 300) == approx(0.84219, abs=1e-4)
    assert steps.soil_heat_tasumi(500, 313.15, 0.2) == approx(114)
    assert steps.total_evaporable_water(0.25, 0.1) == approx(20)
    assert steps.temperature_at_datum(300, 1500, 200, break_elevation=1000) == approx(300 + 5.2 + 5)
    assert steps.daily_mean_by_sine(600, 12, -np.pi / 4) == approx(600 / np.pi * 2**0.5)


def test_bare_soil_dries_and_rain_wets_it():
    # Loam at 5 mm a day: depletion 5, 10, 14.348; Ke = (20 − 14.348)/11.5.
    assert steps.bare_soil_balance([0, 0, 0], [5, 5, 5], 8.5, 20) == approx(0.4915, abs=1e-4)
    assert steps.bare_soil_balance([0, 0, 30], [5, 5, 5], 8.5, 20) == 1


@pytest.mark.parametrize(
    ("step", "arguments"),
    [
        (steps.savi, (0.05, 0.4)),
        (steps.lai_logarithmic, (0.4,)),
        (steps.emissivity_broadband, (1.5,)),
        (steps.surface_temperature, (9.0, 0.98, 666.09, 1282.71)),
        (steps.soil_heat_tasumi, (500.0, 305.0, 1.0)),
        (steps.solved_resistance, (3.0, 305.0, 0.05, 4.0)),
        (steps.solved_resistance, (-1.0, 295.0, 0.05, 4.0)),
        (steps.evaporative_fraction, (300.0, 500.0, 50.0)),
    ],
)
def test_floats_arrays_and_xarray_give_the_same(step, arguments):
    single = step(*arguments)
    arrays = [np.array([value, np.nan], np.float32) for value in arguments]
    labelled = step(*(xr.DataArray(array, dims="x") for array in arrays))
    assert type(single) is float and isinstance(labelled, xr.DataArray)
    for result in (step(*arrays), labelled):
        assert result.dtype == np.float32
        np.testing.assert_allclose(result, [single, np.nan], rtol=1e-5)
