"""Plain SEBAL in the stages of lesson 15, made of the library's steps.

A student's stage is compared with the function of the same name here, which also stands in for it until it is right.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio import Affine

from evapolab import steps
from evapolab.lab.faults import new_folder
from evapolab.steps._field import Field

Fields = tuple[Field, ...]

# The ranges reach every case of the equations: snow, closed crops, stable air, negative EF and negative daily Rn.
# fmt: off
_MAPS = {
    "red": (0.01, 0.4), "nir": (0.01, 0.65), "albedo": (0.03, 0.85), "ndvi": (-0.3, 0.95), "savi": (-0.1, 0.8),
    "thermal": (20000, 36000), "e_nb": (0.96, 0.99), "e_0": (0.95, 0.985), "ts": (285, 330), "rn": (50, 750),
    "available": (150, 500), "h": (-100, 450), "density": (1, 1.2), "z0m": (0.003, 0.2), "s": (-0.5, 0.5),
}
_NUMBERS = {
    "sun_elevation": (62, 25, 90, 48), "elevation": (1450, 0, 3200, -20), "latitude": (41.2, -33.5, 0, -7),
    "day": (95, 172, 1, 366), "thermal_gain": (3.8e-4, 3e-4, 3.3e-4, 4e-4), "thermal_offset": (0.3, -0.07, 0, 1.2),
    "k1": (666.09, 607.76, 799.03, 480.89), "k2": (1282.71, 1260.56, 1329.24, 1201.14), "ta": (291, 305, 278, 298),
    "cos_z": (0.88, 0.45, 1, 0.6), "tau": (0.78, 0.75, 0.81, 0.7),
    "wind": (2.4, 5, 0.8, 9), "wind_height": (10, 3, 2, 6), "rs24": (250, 110, 330, 180),
    "ub": (2.2, 4.5, 8, 12), "passes": (1, 1, 2, 5),
}
# fmt: on
SEEDS = range(4)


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


def typical(ts: np.ndarray, pool: np.ndarray) -> int:
    """The flat position of the pool's pixel that is nearest its mean Ts."""
    return int(np.where(pool, abs(ts - ts[pool].mean()), np.inf).argmin())


def anchors(ndvi: np.ndarray, ts: np.ndarray) -> tuple[int, int]:
    land = (ndvi >= 0) & np.isfinite(ts)
    low, high = np.percentile(ndvi[land], [10, 95])
    green, bare = land & (ndvi >= high), land & (ndvi <= low)
    cold, hot = green & (ts <= np.percentile(ts[green], 20)), bare & (ts >= np.percentile(ts[bare], 80))
    return typical(ts, cold), typical(ts, hot)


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
    """The steps have their own ψ, so `psi` is not used."""
    for _ in range(passes):
        dt_hot = steps.anchor_temperature_difference(available.flat[hot], rah.flat[hot], density.flat[hot])
        h = steps.sensible_heat(dt_hot * (ts - ts.flat[cold]) / (ts.flat[hot] - ts.flat[cold]), rah, density)
        s = steps.stability(h, u_star, ts, density)
        u_star = np.asarray(steps.friction_velocity(ub, z0m, s))
        rah = np.asarray(steps.aerodynamic_resistance(u_star, s))
    return h, rah


def daily_et(
    available: Field, h: Field, ts: Field, albedo: Field, rs24: float, latitude: float, day: int, dr: float
) -> Fields:
    ef = steps.evaporative_fraction(steps.latent_heat_flux(available, 0.0, h), available, 0.0)
    ra24 = steps.daily_extraterrestrial(latitude, steps.declination(day), dr)
    rn24 = steps.daily_net_radiation_de_bruin(albedo, rs24, ra24)
    return ef, ra24, rn24, steps.daily_et_from_ef(ef, rn24, steps.latent_heat(ts))


def drawn(seed: int, ranges: Mapping[str, tuple[float, float]]) -> dict[str, np.ndarray]:
    """Maps of random values that are short to read. The first pixels hold the ends of the ranges."""
    random, maps = np.random.default_rng(seed), {}
    for name, (low, high) in ranges.items():
        maps[name] = random.uniform(low, high, (20, 30)).round(3 - int(np.log10(high - low) // 1))
        maps[name][0, :2] = low, high
    return maps


@cache
def trial_inputs(seed: int) -> dict[str, Any]:
    """All that a stage may take, by name. It is made up, and differs from band to band."""
    known: dict[str, Any] = drawn(seed, _MAPS) | {name: values[seed] for name, values in _NUMBERS.items()}
    bands = drawn(seed, {str(band): (6000, 30000) for band in range(6)})
    known |= {"counts": list(bands.values()), "psi": corrections}
    known["water"] = steps.is_water(known["ndvi"], known["albedo"])
    known["dr"] = steps.inverse_sun_distance(known["day"])
    for name, usual in (("gain", 2e-5), ("offset", -0.1), ("weights", 1 / 6)):
        known[name] = [usual * (0.75 + (5 * band + seed) % 6 / 10) for band in range(6)]
    known["cold"], known["hot"] = (int(abs(known["ts"] - ts).argmin()) for ts in (296, 322))
    known["u_star"] = steps.friction_velocity(known["ub"], known["z0m"])
    known |= {"rah": steps.aerodynamic_resistance(known["u_star"]), "path": new_folder() / "band.tif"}
    grid = {"width": 30, "height": 20, "transform": Affine.scale(30, -30)}
    with rasterio.open(known["path"], "w", count=1, dtype="uint16", **grid) as raster:
        raster.write(np.where(known["water"], 0, known["thermal"]).astype("uint16"), 1)
    return known


def trial_landscape(seed: int) -> dict[str, np.ndarray]:
    """For the anchors: land that is cooler where it is greener, with warm water and gaps, and no ties."""
    random = np.random.default_rng(seed)
    ndvi = random.uniform(-0.2, 0.9, (80, 120))
    ts = random.normal(320 - 25 * ndvi, 4)
    return {"ndvi": ndvi, "ts": np.where(random.random(ts.shape) < 0.02, np.nan, ts)}
