"""The pixels of a MODIS scene, masked."""

from dataclasses import dataclass

import numpy as np
from rasterio.windows import Window

from evapolab import steps
from evapolab.inputs.geo.coordinates import Coordinates
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.modis.granules import Granule
from evapolab.inputs.scenes.modis.mosaic import Mosaic
from evapolab.inputs.scenes.quality import Quality

BANDS = {"red": 1, "nir": 2, "blue": 3, "green": 4, "nir2": 5, "swir1": 6, "swir2": 7}
# The solar hour of crossing the equator, by year. Both orbits drift, and these are NASA's forecasts.
_CROSSING = {
    "MOD": {2021.75: 10.5, 2022.8: 10.25, 2025.95: 9.0, 2026.9: 8.5},
    "MYD": {2021.75: 13.5, 2023.1: 13.75, 2026.6: 15.83},
}
_FIRST_FAULT = 9  # of a band's four quality bits; 7 and 8 are noisy and mended detectors, which still serve
# The state's classes of lasting water. They are a fixed map of 1 km cells, so shores and a reservoir that has
# dried are in it too: a pixel must also be as dark as water in the near infrared.
_WATER_CLASSES, _BRIGHTEST_WATER = (0, 3, 5, 6, 7), 0.11
_QC_FILL = {"qc_500m": 787410671, "qc_250m": 2995}


def utc_hour(mosaic: Mosaic, longitude: np.ndarray) -> np.ndarray:
    """Where the solar hour is unknown, it is the satellite's usual one at that date."""
    granule, solar_hour = mosaic.granules[0], mosaic.read("temperature", "view_time")
    hours, year = _CROSSING[granule.satellite], granule.date.year + granule.date.timetuple().tm_yday / 366
    usual = float(np.interp(year, list(hours), list(hours.values())))
    return (np.where(np.isnan(solar_hour), usual, solar_hour) - longitude / 15) % 24


def sun(mosaic: Mosaic, day_of_year: int) -> dict[str, np.ndarray]:
    """The hour and the sun's angle at each pixel, unmasked."""
    place = Coordinates(mosaic.grid).read(mosaic.window)
    hour = utc_hour(mosaic, place["longitude"])
    omega = steps.hour_angle(hour, place["longitude"], day_of_year)
    cos_zenith = steps.cos_zenith(place["latitude"], steps.declination(day_of_year), omega)
    # In a composite the stated angle is that of another day than the temperature's.
    if mosaic.granules[0].occasion[2] == 1:
        stated = np.cos(np.radians(mosaic.read("reflectance", "sun_zenith")))
        cos_zenith = np.where(np.isnan(stated), cos_zenith, stated)
    return {"utc_hour": hour, "cos_zenith": np.asarray(cos_zenith)}


def _poor(qc: np.ndarray, name: str, shifts: list[int]) -> np.ndarray:
    faulty = (qc & 3) >= 2
    for shift in shifts:
        faulty |= (qc >> shift & 15) >= _FIRST_FAULT
    return faulty & (qc >= 0) & (qc != _QC_FILL[name])


def _has_state(mosaic: Mosaic) -> bool:
    return mosaic.has("reflectance", "state") or mosaic.has("fine", "state")


def _state(mosaic: Mosaic) -> np.ndarray:
    return mosaic.read("reflectance" if mosaic.has("reflectance", "state") else "fine", "state")


@dataclass(frozen=True, eq=False)
class ModisImage:
    granules: tuple[Granule, ...]
    grid: Grid
    day_of_year: int

    def _mask(self, mosaic: Mosaic, aqua: bool) -> np.ndarray:
        state, day = _state(mosaic), np.maximum(mosaic.read("temperature", "qc_day"), 0)
        lost_state = (state < 0) & _has_state(mosaic)
        # The 250 m composite picks its own day for each pixel, so its cloud counts as well.
        states = np.maximum(
            [state, mosaic.read("fine", "state")] if mosaic.has("fine", "state") else [state], 0
        )
        cloud = np.isin(states & 3, (1, 2)) | (states >> 10 & 1 == 1) | (states >> 8 & 3 == 3)
        cloud, state = cloud.any(axis=0) | (day & 3 == 2), np.bitwise_or.reduce(states)
        shifts = [2 + 4 * band for band in range(7) if not (aqua and band == 5)]
        poor = _poor(mosaic.read("reflectance", "qc_500m"), "qc_500m", shifts) | (day >> 6 == 3)
        poor |= _poor(mosaic.read("fine", "qc_250m"), "qc_250m", [4, 8])
        flags = {
            **{Quality.NO_DATA: lost_state, Quality.CLOUD: cloud, Quality.SHADOW: state & 4 > 0},
            **{Quality.SNOW: state & (1 << 12 | 1 << 15) > 0, Quality.POOR_RETRIEVAL: poor},
        }
        return np.bitwise_or.reduce([np.uint8(flag) * where for flag, where in flags.items()])

    def read(self, window: Window) -> dict[str, np.ndarray]:
        mosaic, satellite = Mosaic(self.granules, self.grid, window), self.granules[0].satellite
        layers = {
            name: mosaic.read("fine" if mosaic.has("fine", f"b{band}") else "reflectance", f"b{band}")
            for name, band in BANDS.items()
        }
        # An export's undeclared fill. Red and near infrared may be of another product, with other gaps.
        zero = [band == 0 for band in layers.values()]
        fine, coarse = np.all(zero[:2], axis=0), np.all(zero[2:], axis=0)
        blank = fine | coarse if mosaic.has("fine", "b1") else fine & coarse
        if satellite == "MYD":  # most of Aqua's band 6 detectors are dead
            dead = np.isnan(layers["swir1"]) | (layers["swir1"] == 0)
            layers["swir1"] = np.where(dead, (layers["nir2"] + layers["swir2"]) / 2, layers["swir1"])
        layers["thermal"] = mosaic.read("temperature", "lst")
        mask = self._mask(mosaic, satellite == "MYD")
        mask[(blank | np.isnan(sum(layers.values()))) & (mask == 0)] = Quality.NO_DATA

        layers |= sun(mosaic, self.day_of_year)
        angles = mosaic.read("reflectance", "view_zenith"), np.abs(mosaic.read("temperature", "view_angle"))
        layers["view_zenith"] = np.nan_to_num(np.fmax(*angles))
        layers["emissivity"] = (
            mosaic.read("temperature", "emissivity_31") + mosaic.read("temperature", "emissivity_32")
        ) / 2

        keep = np.where(mask, np.float32(np.nan), np.float32(1))
        masked = {name: np.multiply(values, keep, dtype=np.float32) for name, values in layers.items()}
        water = np.isin(_state(mosaic) >> 3 & 7, _WATER_CLASSES)
        masked["water_flag"] = water & (masked["nir"] < _BRIGHTEST_WATER) & _has_state(mosaic)
        return masked | {"mask": mask, "thermal_cell": mosaic.cells("temperature", "lst")}
