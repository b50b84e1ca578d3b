"""What Landsat 8 would record, written as a Collection 2 Level-1 folder."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import binary_dilation, gaussian_filter

from simulator import energy, optics
from simulator.files import write_raster, write_text
from simulator.landscape import Landscape
from simulator.optics import Values

K1, K2 = 774.8853, 1321.0789
MICRONS = 14387.8 / K2
THERMAL_GAIN, THERMAL_OFFSET = 3.342e-4, 0.1
GAIN, OFFSET = 2e-5, -0.1
SUNLIGHT = {2: 2019.6, 3: 1861.1, 4: 1569.3, 5: 960.4, 6: 238.8, 7: 80.5}  # W/m²/µm at 1 AU
CLOUD = np.array([0.62, 0.61, 0.63, 0.68, 0.52, 0.38])[:, None, None]
QA_LAND, QA_WATER, QA_SHADOW, QA_NEAR_CLOUD, QA_CLOUD = 21824, 21952, 23888, 21762, 22280


def _twelve_bits(counts: np.ndarray) -> np.ndarray:
    return (np.clip(np.round(counts / 16), 1, 4095) * 16).astype(np.uint16)


def observe(
    land: Landscape, surface: Values, w: Values, haze: float, cloud: np.ndarray, shadow: np.ndarray,
    rng: np.random.Generator,
) -> dict[str, np.ndarray]:  # fmt: skip
    """The counts of each band, by the end of its file's name."""
    area, shaded = land.area, {**w, "beam": w["beam"] * (1 - 0.8 * shadow)}
    light = optics.sunshine(surface, shaded) / w["shortwave"]
    ground = np.array([land.mixed(band) * light for band in optics.reflectance(surface)])
    seen = optics.above_atmosphere(ground + cloud * (CLOUD - ground), w, haze)
    seen = gaussian_filter(seen, (0, 0.4, 0.4)) + rng.normal(0, 0.0004, seen.shape)
    bands = {f"B{n}": (band * w["sun_up"] - OFFSET) / GAIN for n, band in zip(SUNLIGHT, seen, strict=True)}

    ts = energy.solve(surface, shaded).ts
    ts = ts + area.pattern(rng, 100, 300) * (0.1 + 0.025 * np.abs(ts - w["air"]))  # passing eddies
    radiance = land.mixed(optics.thermal_radiance(ts, surface["emissivity"], w, MICRONS))
    radiance += cloud * (optics.planck(w["air"] - 14, MICRONS) - radiance)
    # The thermal sensor sees 100 m, and its product is resampled to 30 m.
    radiance = gaussian_filter(radiance + rng.normal(0, 0.04, area.shape), 50 / area.pixel)
    bands["B10"] = (radiance - THERMAL_OFFSET) / THERMAL_GAIN

    cloudy = cloud > 0.05
    causes = [cloudy, shadow > 0.1, binary_dilation(cloudy, iterations=3), surface["water"] > 0]
    quality = np.select(causes, [QA_CLOUD, QA_SHADOW, QA_NEAR_CLOUD, QA_WATER], QA_LAND).astype(np.uint16)
    return {name: _twelve_bits(counts) for name, counts in bands.items()} | {"QA_PIXEL": quality}


def _metadata(name: str, land: Landscape, utc: pd.Timestamp, w: Values, cloud_percent: float) -> str:
    distance = 1 - 0.0167 * np.cos(2 * np.pi * (utc.day_of_year - 3) / 365)
    scales = {n: np.array([GAIN, OFFSET]) * sun / np.pi / distance**2 for n, sun in SUNLIGHT.items()}
    scales[10] = np.array([THERMAL_GAIN, THERMAL_OFFSET])
    ends = (("MAXIMUM", 65535), ("MINIMUM", 1))
    groups: dict[str, dict[str, object]] = {
        "PRODUCT_CONTENTS": {
            "ORIGIN": '"Simulated by evapolab; no satellite took this image"',
            "LANDSAT_PRODUCT_ID": f'"{name}"',
            "PROCESSING_LEVEL": '"L1TP"',
            "COLLECTION_NUMBER": "02",
            "OUTPUT_FORMAT": '"GEOTIFF"',
            **{f"FILE_NAME_BAND_{n}": f'"{name}_B{n}.TIF"' for n in scales},
            "FILE_NAME_QUALITY_L1_PIXEL": f'"{name}_QA_PIXEL.TIF"',
        },
        "IMAGE_ATTRIBUTES": {
            "SPACECRAFT_ID": '"LANDSAT_8"',
            "SENSOR_ID": '"OLI_TIRS"',
            "DATE_ACQUIRED": f"{utc:%Y-%m-%d}",
            "SCENE_CENTER_TIME": f'"{utc:%H:%M:%S}.0000000Z"',
            "CLOUD_COVER": f"{cloud_percent:.2f}",
            "SUN_AZIMUTH": f"{np.degrees(np.arctan2(w['sun_east'], w['sun_north'])):.4f}",
            "SUN_ELEVATION": f"{np.degrees(np.arcsin(w['sun_up'])):.4f}",
            "EARTH_SUN_DISTANCE": f"{distance:.7f}",
        },
        "PROJECTION_ATTRIBUTES": {
            "GRID_CELL_SIZE_REFLECTIVE": f"{land.area.pixel:.2f}",
            "REFLECTIVE_LINES": land.area.pixels,
            "REFLECTIVE_SAMPLES": land.area.pixels,
        },
        "LEVEL1_MIN_MAX_RADIANCE": {
            f"RADIANCE_{end}_BAND_{n}": f"{gain * count + offset:.5f}"
            for n, (gain, offset) in scales.items()
            for end, count in ends
        },
        "LEVEL1_MIN_MAX_PIXEL_VALUE": {
            f"QUANTIZE_CAL_{end[:3]}_BAND_{n}": count for n in scales for end, count in ends
        },
        "LEVEL1_RADIOMETRIC_RESCALING": {
            **{f"RADIANCE_MULT_BAND_{n}": f"{gain:.4E}" for n, (gain, _) in scales.items()},
            **{f"RADIANCE_ADD_BAND_{n}": f"{offset:.5f}" for n, (_, offset) in scales.items()},
            **{f"REFLECTANCE_MULT_BAND_{n}": f"{GAIN:.4E}" for n in SUNLIGHT},
            **{f"REFLECTANCE_ADD_BAND_{n}": f"{OFFSET:.6f}" for n in SUNLIGHT},
        },
        "LEVEL1_THERMAL_CONSTANTS": {"K1_CONSTANT_BAND_10": K1, "K2_CONSTANT_BAND_10": K2},
    }
    lines = ["GROUP = LANDSAT_METADATA_FILE"]
    for group, keys in groups.items():
        lines += [
            f"  GROUP = {group}",
            *(f"    {k} = {v}" for k, v in keys.items()),
            f"  END_GROUP = {group}",
        ]
    return "\n".join([*lines, "END_GROUP = LANDSAT_METADATA_FILE", "END", ""])


def write_scene(
    parent: Path, land: Landscape, utc: pd.Timestamp, w: Values, bands: dict[str, np.ndarray]
) -> str:
    """Write the folder, and give its name."""
    name = f"SIM_L8_{utc:%Y%m%d}"
    (parent / name).mkdir(exist_ok=True)
    for band, counts in bands.items():
        write_raster(parent / name / f"{name}_{band}.TIF", land.area, counts)
    cloud_percent = 100 * np.mean(bands["QA_PIXEL"] == QA_CLOUD)
    write_text(parent / name / f"{name}_MTL.txt", _metadata(name, land, utc, w, cloud_percent))
    return name
