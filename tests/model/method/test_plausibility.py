"""Implausible input never gives a confident map."""

from dataclasses import replace

import numpy as np
import pytest

import evapolab as ev
from evapolab.inputs.geo.rasters import ArraySource

from made_up import gradient, surface_scene, weather_for

STATION = {"latitude": -35.4, "longitude": -71.4, "elevation": 210, "wind_height": 2, "timezone": "UTC-3"}


@pytest.fixture(scope="module")
def scene():
    return surface_scene(*gradient())


def changed(scene, **changes):
    arrays = scene.image.arrays
    return replace(scene, image=ArraySource(arrays | {band: f(arrays[band]) for band, f in changes.items()}))


def doubts(run):
    return " ".join(note for note in run.notes if note.startswith("Doubtful"))


def test_ordinary_input_passes_in_silence(scene, talca, season):
    assert [doubts(run) for run in (ev.run(scene, weather_for(scene), "sebal"), talca, *season)] == [""] * 11


@pytest.mark.parametrize("survey_pixels", [1000, 1_000_000])
@pytest.mark.parametrize("change", [lambda band: band - 0.3, lambda band: band * 100])
def test_impossible_reflectance_gives_no_map_at_all(scene, change, survey_pixels, tmp_path):
    run = ev.run(changed(scene, red=change), weather_for(scene), "sebal", survey_pixels=survey_pixels)
    x, y = scene.grid.xy(3, 3)
    for ask in (
        lambda: run["ndvi"],
        run.summary,
        lambda: run.explain(x, y),
        lambda: run.save(tmp_path / "a"),
    ):
        with pytest.raises(ev.InputError, match=r"red reflectance .* must lie between 0 and 1.*scaled"):
            ask()


def test_odd_reflectance_and_albedo_are_noted(scene):
    weather = weather_for(scene)
    assert "blue -0.03" in doubts(ev.run(changed(scene, blue=lambda band: 0 * band - 0.03), weather, "sebal"))
    dark = ev.run(scene, weather, "sebal").with_step("albedo", lambda ndvi: 0 * ndvi + 0.02)
    assert "albedo: on land it is near 0.02" in doubts(dark)


def test_an_albedo_in_percent_can_be_looked_at_but_gives_no_flux(scene):
    run = ev.run(scene, weather_for(scene), "sebal").with_step("albedo", lambda ndvi: 0 * ndvi + 18)
    assert run["albedo"].mean() == 18
    with pytest.raises(ev.InputError, match=r"albedo is near 18\.00"):
        run["g"]


@pytest.mark.parametrize(("shift", "refused"), [(-35, True), (-18, False), (25, False), (40, True)])
def test_ts_far_from_the_air(scene, shift, refused):
    """The scene's middle Ts is 306.5 K, about 8 K above the air."""
    run = ev.run(changed(scene, thermal=lambda ts: ts + shift), weather_for(scene), "sebal")
    words = f"surface is near {306.5 - 273.15 + shift:.0f} °C"
    if refused:
        with pytest.raises(ev.InputError, match=f"{words}.*°F"):
            run["et_daily"]
    else:
        assert words in doubts(run)


def test_a_far_datum_is_no_fault_of_the_scene():
    scene = surface_scene(*gradient(), elevation=200)
    assert "temperatures" not in doubts(ev.run(scene, weather_for(scene), "sebal", datum_elevation=6000))


def with_sunshine(scene, factor):
    weather = weather_for(scene)
    return replace(weather, table=weather.table.assign(shortwave=weather.table["shortwave"] * factor))


@pytest.mark.parametrize("factor", [3600 / 41840, 0.0036, 3.6])  # langleys, MJ/m² and kJ/m² in an hour
def test_sunshine_in_another_unit_is_refused_at_once(scene, factor):
    with pytest.raises(ev.InputError, match=r"of a clear day's.*unit"):
        ev.run(scene, with_sunshine(scene, factor), "sebal")


def test_a_dull_day_and_a_cloud_at_the_overpass_are_noted(scene):
    assert "Doubtful sunshine: it is" in doubts(ev.run(scene, with_sunshine(scene, 0.4), "sebal"))
    near = abs(weather_for(scene).table.index - scene.time) < np.timedelta64(90, "m")
    assert "at the overpass, where a clear" in doubts(
        ev.run(scene, with_sunshine(scene, np.where(near, 0.3, 1)), "sebal")
    )


def test_the_two_exports_that_gave_confident_maps(data):
    cases = data.parent / "cases"
    control = ev.open_scene(cases / "scene_control")
    assert not doubts(ev.run(control, ev.read_weather(cases / "control_weather.csv", **STATION), "sebal"))
    with pytest.raises(ev.InputError, match="unit"):
        ev.run(control, ev.read_weather(cases / "radiation_langley_no_unit.csv", **STATION), "sebal")
    with pytest.raises(ev.InputError, match="not this product's"):
        ev.open_scene(cases / "scene_reflectance_x10000")


def test_much_land_beyond_an_anchor_is_noted():
    """Ts rises by the column, so of 40 columns the 20 beyond the middle one are hotter, or colder."""
    ndvi, ts = gradient()
    scene = surface_scene(ndvi, np.tile(ts[0], (40, 1)))
    first, lower, upper, last = (scene.grid.xy(20, column) for column in (0, 19, 20, 39))
    weather = weather_for(scene)
    assert "and 50 % is hotter than the hot anchor" in doubts(
        ev.run(scene, weather, "sebal", cold_xy=first, hot_xy=lower)
    )
    assert "50 % of the land is colder" in doubts(ev.run(scene, weather, "sebal", cold_xy=upper, hot_xy=last))
    assert not doubts(ev.run(scene, weather, "sebal", cold_xy=first, hot_xy=last))


def test_much_negative_le_is_noted_even_below_the_hot_anchor(scene):
    run = ev.run(scene, weather_for(scene), "sebal").with_step(
        "le", lambda ndvi: np.where(ndvi < 0.5, -10, 300)
    )
    assert "50 % of the land has negative LE" in doubts(run)


def test_a_forgotten_offset_is_noted(scene):
    bands = dict.fromkeys(("blue", "green", "red", "nir", "swir1", "swir2"), lambda band: band + 0.2)
    assert "offset was left out" in doubts(ev.run(changed(scene, **bands), weather_for(scene), "blend"))


def typed_for(scene, **values):
    longitude, latitude = scene.grid.centre
    values = {"air_temperature": 24, "relative_humidity": 45, "wind_speed": 2} | values
    return ev.read_weather(values, latitude=latitude, longitude=longitude, elevation=200, wind_height=2)


def test_a_typed_daily_reference_et_must_suit_the_overpass(scene):
    """The overpass gives about 0.7 mm an hour."""
    assert not doubts(ev.run(scene, typed_for(scene, alfalfa_et_daily=7), "metric"))
    assert "Doubtful reference ET" in doubts(ev.run(scene, typed_for(scene, alfalfa_et_daily=16), "metric"))
    with pytest.raises(ev.InputError, match="in mm"):
        ev.run(scene, typed_for(scene, alfalfa_et_daily=7 / 25.4), "metric")


def test_a_day_that_loses_radiation_is_noted_and_flagged(scene):
    run = ev.run(scene, weather_for(scene), "sebal").with_step("rn_daily", lambda albedo: 0 * albedo - 28)
    assert run["et_daily"].max() == 0 and (run["quality"] & ev.Quality.NEGATIVE_ET > 0).mean() > 0.99
    assert "the day's net radiation is negative" in " ".join(run.notes)
