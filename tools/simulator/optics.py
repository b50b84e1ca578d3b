"""Reflectance of leaves over soil, and the atmosphere between them and a satellite."""

from collections.abc import Mapping
from typing import Any

import numpy as np

Values = Mapping[str, Any]  # arrays or numbers that broadcast together

# Blue, green, red, near infrared and two shortwave infrared bands.
_MICRONS = np.array([0.482, 0.561, 0.655, 0.865, 1.609, 2.201])
_SUNLIGHT = (0.23, 0.13, 0.17, 0.33, 0.11, 0.03)
_SOIL = (0.048, 0.082, 0.138, 0.205, 0.280, 0.230)  # a red Latosol
_STRAW = (0.080, 0.118, 0.165, 0.275, 0.385, 0.250)
_TINT = (-0.5, -0.7, -1, 0.8, 0.3, -0.4)  # how soil and stubble differ in colour from place to place
_ROAD = (0.090, 0.140, 0.210, 0.280, 0.360, 0.310)
_ROOFS = (0.160, 0.185, 0.225, 0.255, 0.300, 0.290)
_WATER = (0.026, 0.038, 0.026, 0.012, 0.005, 0.003)
_LEAVES = (0.020, 0.052, 0.024, 0.560, 0.200, 0.075)  # a canopy too deep to see through
_EXTINCTION = (0.95, 0.85, 0.95, 0.42, 0.62, 0.80)


def reflectance(s: Values) -> list[np.ndarray]:
    """Surface reflectance in each band."""
    bands = []
    for b in range(len(_MICRONS)):
        soil = _SOIL[b] * s["soil_brightness"] * (1 - 0.38 * s["wetness"] ** 2)
        straw = _STRAW[b] * np.minimum(s["tone"] + 0.14, 1.05) * s["straw_brightness"]
        ground = soil + s["straw"] * (straw - soil)
        ground = ground * (1 + _TINT[b] * s["soil_colour"])
        ground = ground + s["road"] * (_ROAD[b] - ground)
        ground = ground + s["built"] * (_ROOFS[b] - ground)
        leaves = _LEAVES[b] * s["tone"] ** (1 if b == 3 else 0.6)
        land = leaves + (ground - leaves) * np.exp(-_EXTINCTION[b] * s["lai"])
        bands.append(np.where(s["water"], _WATER[b] * s["soil_brightness"] ** 0.5, land))
    return bands


def albedo(s: Values) -> np.ndarray:
    return np.tensordot(_SUNLIGHT, reflectance(s), 1)


def emissivity(s: Values) -> np.ndarray:
    return np.where(s["water"], 0.99, 0.985 - (0.03 - 0.012 * s["straw"]) * np.exp(-0.6 * s["lai"]))


def sunshine(s: Values, w: Values) -> np.ndarray:
    """Shortwave on sloping ground [W/m² of map]."""
    facing = w["sun_up"] - s["rise_east"] * w["sun_east"] - s["rise_north"] * w["sun_north"]
    return w["beam"] * np.maximum(facing, 0) + w["diffuse"]


def above_atmosphere(surface: np.ndarray, w: Values, haze: float) -> np.ndarray:
    """Reflectance (band, row, column) seen straight down, by single scattering. `haze`: depth at 550 nm."""
    air = 0.0088 * _MICRONS**-4.05 * np.exp(-w["elevation"] / 8400)
    aerosol = haze * (_MICRONS / 0.55) ** -1.4
    gas = np.array([0.005, 0.028, 0.018, 0, 0.016, 0.025]) + w["vapour"] * np.array([0, 2, 3, 1, 1, 9]) / 1000
    path = (air * 0.75 * (1 + w["sun_up"] ** 2) + 0.2 * aerosol) / (4 * w["sun_up"])
    through = np.exp(-(0.5 * air + 0.18 * aerosol + gas) * (1 + 1 / w["sun_up"]))
    return path[:, None, None] + through[:, None, None] * surface


def planck(kelvin: Any, microns: float) -> np.ndarray:
    """Radiance of a black body [W/m²/sr/µm]."""
    return 1.19104e8 / microns**5 / np.expm1(14387.8 / (microns * kelvin))


def thermal_radiance(ts: np.ndarray, surface_emissivity: np.ndarray, w: Values, microns: float) -> np.ndarray:
    """Radiance above one layer of moist air, 8 K cooler than at the ground."""
    column = 465 * w["vapour"] / w["air"]
    through, glow = np.exp(-0.02 - 0.06 * column - 0.012 * column**2), planck(w["air"] - 8, microns)
    sky = (1 - through**1.66) * glow
    return (
        through * (surface_emissivity * planck(ts, microns) + (1 - surface_emissivity) * sky)
        + (1 - through) * glow
    )
