"""The root and the plain iteration are two ways to one answer."""

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from evapolab import steps

heights = st.sampled_from([(100.0, 2.0), (200.0, 2.0), (100.0, 100.0), (50.0, 2.0)])


def iterate(dt, ts, z0m, wind, *heights):
    """H after many plain passes at a fixed dT, and where they converged."""
    rho, s, history = steps.air_density(99.0, ts), 0.0, []
    with np.errstate(all="ignore"):
        for _ in range(400):
            u_star = steps.friction_velocity(wind, z0m, s, *heights)
            history.append(steps.sensible_heat(dt, steps.aerodynamic_resistance(u_star, s), rho))
            s = steps.stability(history[-1], u_star, ts, rho)
    return history[-1], (u_star > 0) & (np.abs(history[-1] - history[-2]) < 1e-7)


@given(wind=st.floats(1, 40), heights=heights, seed=st.integers(0, 999))
def test_root_equals_the_converged_iteration(wind, heights, seed):
    random = np.random.default_rng(seed)
    dt, ts = random.uniform(-4, 15, 300), random.uniform(280, 335, 300)
    z0m = np.exp(random.uniform(np.log(1e-4), np.log(0.6), 300))
    expected, converged = iterate(dt, ts, z0m, wind, *heights)
    dt, ts, z0m = (values.astype(np.float32) for values in (dt, ts, z0m))
    rah = steps.solved_resistance(dt, ts, z0m, wind, *heights)
    h = steps.sensible_heat(dt, rah, steps.air_density(99.0, ts))
    assert np.isfinite(h).all() and (rah > 0).all()
    assert converged.sum() > 30
    np.testing.assert_allclose(h[converged], expected[converged], atol=0.5, rtol=0)


@given(h=st.floats(-150, 700), z0m=st.floats(1e-4, 0.5), wind=st.floats(1, 40), heights=heights)
def test_a_pixel_with_an_anchors_dt_gets_its_h(h, z0m, wind, heights):
    s = steps.anchor_stability(h, 310, z0m, 1.1, wind, *heights)
    rah = steps.aerodynamic_resistance(steps.friction_velocity(wind, z0m, s, *heights), s)
    dt = steps.anchor_temperature_difference(h, rah, 1.1)
    back = steps.sensible_heat(dt, steps.solved_resistance(dt, 310, z0m, wind, *heights), 1.1)
    assert back == approx(h, abs=0.5)


@given(cold_h=st.floats(0, 120), hot_h=st.floats(200, 550), wind=st.floats(1, 30))
def test_anchor_roots_equal_the_converged_iteration(cold_h, hot_h, wind):
    cold, hot = steps.AnchorState(296, cold_h, 0.08, 1.15), steps.AnchorState(315, hot_h, 0.005, 1.08)
    iteration = steps.iterate_anchors(cold, hot, wind, decimals=7, max_passes=500)
    assume(not iteration.failure)
    s = steps.anchor_stability(hot_h, 315, 0.005, 1.08, wind)
    rah = steps.aerodynamic_resistance(steps.friction_velocity(wind, 0.005, s), s)
    assert rah == approx(iteration.passes[-1].rah, rel=1e-5)


def test_the_plain_iteration_fails_in_calm_air_and_says_why():
    cold, hot = steps.AnchorState(296, 0, 0.08, 1.15), steps.AnchorState(315, 450, 0.02, 1.08)
    assert "negative" in steps.iterate_anchors(cold, hot, 0.6).failure


def test_neutral_air_and_pixels_beyond_the_table():
    neutral = np.log(20) * np.log(100 / 0.05) / (0.41**2 * 5)
    assert steps.solved_resistance(0.0, 300.0, 0.05, 5.0) == approx(neutral, rel=1e-6)
    for z0m, wind in ((1e-7, 6.0), (4.0, 12.0)):
        expected, converged = iterate(3.0, 300.0, z0m, wind)
        rah = steps.solved_resistance(3.0, 300.0, z0m, wind)
        assert converged and steps.sensible_heat(3.0, rah, steps.air_density(99.0, 300.0)) == approx(expected)
