"""Plain SEBAL in the stages of lesson 15, made of the library's steps.

A student's stage is compared with the function of the same name here, which also stands in for it until it is right.
"""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from evapolab import samples, steps
from evapolab.inputs.scenes.opening import open_scene
from evapolab.model.results.live_runs import run
from evapolab.steps._field import Field
from evapolab.steps.albedo import OLI_TOP_OF_ATMOSPHERE_WEIGHTS

Fields = tuple[Field, ...]


def read_band(path: Path) -> np.ndarray:
    with rasterio.open(path) as raster:
        counts = raster.read(1).astype(float)
    return np.where(counts > 0, counts, np.nan)


def reflection(
    counts: Sequence[np.ndarray],
    gain: Sequence[float],
    offset: Sequence[float],
    weights: Sequence[float],
    sun_elevation: float,
    elevation: float,
) -> Fields:
    cos_z, tau = (
        steps.cos_zenith_from_elevation(sun_elevation),
        steps.transmissivity_from_elevation(elevation),
    )
    bands = [steps.reflectance_from_gains(*band, cos_z) for band in zip(counts, gain, offset, strict=True)]
    return cos_z, bands[2], bands[3], tau, steps.surface_albedo(steps.broadband_albedo(bands, weights), tau)


def vegetation(red: Field, nir: Field, albedo: Field) -> Fields:
    ndvi, savi = steps.ndvi(red, nir), steps.savi(red, nir)
    lai, water = steps.lai_logarithmic(savi), steps.is_water(ndvi, albedo)
    emissivities = steps.emissivity_narrow_band(lai, water), steps.emissivity_broadband(lai, water)
    return ndvi, savi, lai, water, *emissivities


def temperature(
    thermal: Field, thermal_gain: float, thermal_offset: float, k1: float, k2: float, e_nb: Field
) -> Field:
    return steps.surface_temperature(thermal_gain * thermal + thermal_offset, e_nb, k1, k2)


def radiation(albedo: Field, e_0: Field, ts: Field, ta: float, cos_z: float, tau: float, day: int) -> Fields:
    dr = steps.inverse_sun_distance(day)
    shortwave = steps.shortwave_in(cos_z, dr, tau)
    sky, emitted = steps.longwave_in(steps.air_emissivity_allen(tau), ta), steps.longwave_out(e_0, ts)
    rn = steps.net_radiation(shortwave, steps.shortwave_out(albedo, shortwave), sky, emitted, e_0)
    return dr, shortwave, sky, rn


def soil_heat(rn: Field, ts: Field, albedo: Field, ndvi: Field, water: Field) -> Field:
    return steps.soil_heat_with_water(steps.soil_heat_bastiaanssen(rn, ts, albedo, ndvi), rn, water)


def neutral_air(savi: Field, ts: Field, wind: float, wind_height: float, elevation: float) -> Fields:
    ub = steps.blending_wind(wind, wind_height, steps.roughness_from_height(0.3))
    z0m = steps.roughness_from_savi(savi)
    u_star, density = steps.friction_velocity(ub, z0m), steps.air_density(steps.air_pressure(elevation), ts)
    return ub, z0m, u_star, steps.aerodynamic_resistance(u_star), density


def anchors(ndvi: np.ndarray, ts: np.ndarray) -> tuple[int, int]:
    """Of each pool of `anchors=percentile`, the flat position of the pixel nearest its mean Ts."""
    ndvi, ts = ndvi.ravel(), ts.ravel()
    land = np.flatnonzero((ndvi >= 0) & np.isfinite(ts))
    low, high = np.percentile(ndvi[land], [10, 95])
    cold, hot = land[ndvi[land] >= high], land[ndvi[land] <= low]
    pools = cold[ts[cold] <= np.percentile(ts[cold], 20)], hot[ts[hot] >= np.percentile(ts[hot], 80)]
    first, second = (int(pool[np.abs(ts[pool] - ts[pool].mean()).argmin()]) for pool in pools)
    return first, second


def corrections(s: Field) -> Fields:
    return steps.psi_momentum(s), steps.psi_heat(s, 2.0), steps.psi_heat(s, 0.1)


def sensible_heat(
    ts: np.ndarray,
    available: np.ndarray,
    density: np.ndarray,
    ub: float,
    z0m: np.ndarray,
    u_star: np.ndarray,
    rah: np.ndarray,
    cold: int,
    hot: int,
    psi: Callable[[Field], Fields],
    passes: int,
) -> Fields:
    """H and rah of the last pass. The steps bring their own neutral start and ψ, so three arguments are not used."""
    wet, dry = (
        steps.AnchorState(ts.flat[at], h, z0m.flat[at], density.flat[at])
        for at, h in ((cold, 0.0), (hot, available.flat[hot]))
    )
    lines = steps.iterate_anchors(wet, dry, ub, decimals=12, max_passes=passes).lines
    _, last = steps.iterate_pixels(ts, ts, z0m, density, ub, lines)
    return steps.sensible_heat(steps.temperature_difference(ts, *lines[-1]), last, density), last


def daily_et(
    available: Field, h: Field, ts: Field, albedo: Field, rs24: float, latitude: float, day: int, dr: float
) -> Fields:
    ef = steps.evaporative_fraction(steps.latent_heat_flux(available, 0.0, h), available, 0.0)
    ra24 = steps.daily_extraterrestrial(latitude, steps.declination(day), dr)
    rn24 = steps.daily_net_radiation_de_bruin(albedo, rs24, ra24)
    return ef, ra24, rn24, steps.daily_et_from_ef(ef, rn24, steps.latent_heat(ts))


@cache
def trial_inputs() -> dict[str, Any]:
    """All that a stage may take, by name: the library's values for the simulated scene of 29 July 2021."""
    sample = samples.load("cerrado")
    folder, weather = sample.folder / sample.scene.name, sample.weather
    scene = open_scene(folder)  # flat, and without land cover
    plain = run(scene, weather, "sebal")
    files = [folder / f"{scene.name}_B{band}.TIF" for band in (2, 3, 4, 5, 6, 7, 10)]
    *counts, thermal = map(read_band, files)
    layers = {name: name for name in ("red", "nir", "albedo", "ndvi", "savi", "ts", "rn", "h")}
    layers |= {"e_nb": "emissivity_nb", "e_0": "emissivity", "density": "air_density", "z0m": "z0m"}
    numbers = {"cos_z": "cos_zenith", "tau": "transmissivity", "dr": "dr", "ub": "blending_wind"}
    numbers |= {"ta": "air_temperature", "wind": "wind_speed", "rs24": "shortwave_daily"}
    known: dict[str, Any] = {name: plain[layer].values.astype(float) for name, layer in layers.items()}
    known |= {name: float(plain[layer][0, 0]) for name, layer in numbers.items()}
    known |= {name: getattr(weather, name) for name in ("elevation", "latitude", "wind_height")}
    known |= {name: scene.constants[name] for name in ("k1", "k2")}
    known["cold"], known["hot"] = anchors(known["ndvi"], known["ts"])
    u_star = steps.friction_velocity(known["ub"], known["z0m"])
    return known | {
        "path": files[2],
        "counts": counts,
        "gain": [scene.constants["red_gain"]] * 6,
        "offset": [scene.constants["red_offset"]] * 6,
        "weights": list(OLI_TOP_OF_ATMOSPHERE_WEIGHTS),
        "sun_elevation": scene.sun_elevation,
        "day": scene.time.timetuple().tm_yday,
        "thermal": thermal,
        "thermal_gain": 3.342e-4,
        "thermal_offset": 0.1,
        "water": plain["water"].values > 0,
        "available": known["rn"] - plain["g"].values,
        "u_star": u_star,
        "rah": steps.aerodynamic_resistance(u_star),
        "s": np.linspace(-0.5, 0.5, 101),
        "psi": corrections,
        "passes": 20,
    }
