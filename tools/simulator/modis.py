"""What MODIS on Terra would give over a piece of tile h13v10: MOD09GA, MOD09GQ, MOD11A1 and MOD16A2GF."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.ndimage import binary_dilation, gaussian_filter

from simulator import energy, hdf, optics
from simulator.area import Area
from simulator.hdf import Layer
from simulator.landsat import CLOUD
from simulator.landscape import Landscape
from simulator.optics import Values

RADIUS = 6371007.181
TILE = np.pi * RADIUS / 18
CELL = TILE / 1200
ROWS, COLUMNS = 52, 64  # of 1 km cells; the products leave out the south of the square AREA
AREA = Area(
    f"+proj=sinu +R={RADIUS} +units=m +no_defs",
    -5 * TILE + 292 * CELL,
    -TILE - 900 * CELL,
    CELL / 4,
    4 * COLUMNS,
)
LONGITUDE, LATITUDE = AREA.lonlat(AREA.side / 2, ROWS * CELL / 2)
SHEAR = np.radians(LONGITUDE) * np.sin(np.radians(LATITUDE))  # how far a meridian leans, m a metre south
KM_PER_DEGREE = 13.0  # across the track, for each degree of view angle
_STEPS = (16, 32, 16, 16, 64, 64, 32)  # to which bands 1 to 7 are rounded, so that the files are small


def coarse(values: np.ndarray, pixels: int) -> np.ndarray:
    """Means over squares of 1, 2 or 4 pixels a side, in the rows that the products hold."""
    return values[: 4 * ROWS].reshape(4 * ROWS // pixels, pixels, -1, pixels).mean(axis=(1, 3))


def _solar_hour(view: Any) -> Any:
    return 10.4 + view * KM_PER_DEGREE / 106 / 15


def overpass(day: date, view: float) -> pd.Timestamp:
    """In UTC, when the middle of the area is seen `view` degrees from the west."""
    return pd.Timestamp(day) + pd.Timedelta(hours=_solar_hour(view) - LONGITUDE / 15).round("s")


def _layer(
    grid: str, counts: Any, kind: str, units: str, valid: list[int], fill: int | None, **more: float
) -> Layer:
    attributes = {
        "units": units,
        "valid_range": valid,
        **({} if fill is None else {"_FillValue": fill}),
        **more,
    }
    return Layer(grid, np.round(counts).astype(kind), attributes)


def _reflectance(grid: str, bands: list[np.ndarray]) -> dict[str, Layer]:
    """These products store a scale_factor to divide by."""
    return {
        f"sur_refl_b0{number}_1": _layer(
            grid, np.clip(np.round(1e4 * band / step) * step, -100, 16000), "int16", "reflectance",
            [-100, 16000], -28672, add_offset=0.0, scale_factor=10000.0,
        )
        for number, (band, step) in enumerate(zip(bands, _STEPS, strict=False), 1)
    }  # fmt: skip


def _angles(w: Values, view: float) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """In each 1 km cell: the signed view angle, and the four angles of MOD09GA [degrees]."""
    east, south = (coarse(metres, 4) - coarse(metres, 4).mean() for metres in AREA.centres())
    east = east - SHEAR * south
    signed = view + (0.98 * east + 0.2 * south) / 1000 / KM_PER_DEGREE
    up = w["sun_up"] + (w["sun_east"] * east - w["sun_north"] * south) / RADIUS
    return signed, {
        "SensorZenith_1": np.abs(signed),
        "SensorAzimuth_1": np.where(signed > 0, -78.0, 102.0),
        "SolarZenith_1": np.degrees(np.arccos(up)),
        "SolarAzimuth_1": np.full(up.shape, np.degrees(np.arctan2(w["sun_east"], w["sun_north"]))),
    }


def observe(
    land: Landscape, surface: Values, w: Values, view: float, cloud: np.ndarray, shadow: np.ndarray,
    rng: np.random.Generator,
) -> dict[str, dict[str, Layer]]:  # fmt: skip
    """The layers of each daily product."""
    shaded, blur = {**w, "beam": w["beam"] * (1 - 0.8 * shadow)}, 1 / np.cos(np.radians(view)) ** 2
    light = optics.sunshine(surface, shaded) / w["shortwave"]
    ground = np.array([land.mixed(band) * light for band in optics.reflectance(surface)])
    # What the atmospheric correction leaves behind: an error for the day, largest in the blue.
    left = rng.normal(0.002, 0.002) * np.array([1.5, 1.2, 1, 0.6, 0.3, 0.2])[:, None, None]
    seen = gaussian_filter(ground + cloud * (CLOUD - ground) + left, (0, 0.45 * blur, 0.45 * blur))
    blue, green, red, near, short, shorter = seen + rng.normal(0, 0.0008, seen.shape)
    bands = [red, near, blue, green, 0.62 * near + 0.5 * short, short, shorter]

    ts = land.mixed(energy.solve(surface, shaded).ts ** 4)
    ts = coarse(gaussian_filter(ts + cloud * ((w["air"] - 14) ** 4 - ts), 1.1 * blur), 4) ** 0.25
    ts += rng.normal(0, 0.5) + coarse(0.3 * AREA.pattern(rng, 800, 5000), 4)  # errors of the retrieval
    emissivity = coarse(0.985 + 0.5 * (surface["emissivity"] - 0.985), 4)

    cover, water = coarse(cloud, 4), coarse(surface["water"], 4)
    cloudy = cover > 0.06
    beside = binary_dilation(cloudy, np.ones((3, 3))) & ~cloudy
    state = (
        np.select([cover > 0.25, cloudy], [1, 2]) | ((coarse(shadow, 4) > 0.15) & ~cloudy) << 2
        | np.select([water > 0.7, water > 0.2], [5, 2], 1) << 3 | 1 << 6 | cloudy << 10 | beside << 13
    )  # fmt: skip
    signed, angles = _angles(w, view)
    quality = np.select([cloudy, beside | (coarse(AREA.pattern(rng, 3000), 4) > 1.3)], [2, 65], 0)

    def thermal(
        counts: np.ndarray, kind: str, units: str, valid: list[int], fill: int, **more: float
    ) -> Layer:
        return _layer(daily, np.where(cloudy, fill, counts), kind, units, valid, fill, **more)

    km, half, quarter = "MODIS_Grid_1km_2D", "MODIS_Grid_500m_2D", "MODIS_Grid_2D"
    daily = "MODIS_Grid_Daily_1km_LST"
    return {
        "MOD09GA": {
            "state_1km_1": _layer(km, state, "uint16", "bit field", [0, 57335], 65535),
            **{
                name: _layer(
                    km,
                    100 * angle,
                    "int16",
                    "degree",
                    [-18000 * ("Azimuth" in name), 18000],
                    -32767,
                    scale_factor=0.01,
                )
                for name, angle in angles.items()
            },
            **_reflectance(half, [coarse(gaussian_filter(band, 0.5), 2) for band in bands]),
            "QC_500m_1": _layer(
                half,
                np.full((2 * ROWS, 2 * COLUMNS), 1 << 30),
                "uint32",
                "bit field",
                [0, 4294966019],
                787410671,
            ),
        },
        "MOD09GQ": {
            **_reflectance(quarter, [coarse(red, 1), coarse(near, 1)]),
            "QC_250m_1": _layer(
                quarter, np.full((4 * ROWS, 4 * COLUMNS), 1 << 12), "uint16", "bit field", [0, 4096], 2995
            ),
        },
        "MOD11A1": {
            "LST_Day_1km": thermal(ts / 0.02, "uint16", "K", [7500, 65535], 0, scale_factor=0.02),
            "QC_Day": _layer(daily, quality, "uint8", "none", [0, 255], None),
            "Day_view_time": thermal(
                10 * _solar_hour(signed), "uint8", "hrs", [0, 240], 255, scale_factor=0.1
            ),
            "Day_view_angl": thermal(
                signed + 65, "uint8", "deg", [0, 130], 255, scale_factor=1.0, add_offset=-65.0
            ),
            **{
                name: thermal(
                    (value - 0.49) / 0.002, "uint8", "none", [1, 255], 0, scale_factor=0.002, add_offset=0.49
                )
                for name, value in (("Emis_31", emissivity - 0.002), ("Emis_32", emissivity + 0.002))
            },
        },
    }


def eight_day_et(
    land: Landscape, true: np.ndarray, lasting: np.ndarray, rng: np.random.Generator
) -> dict[str, Layer]:
    """MOD16A2GF from the true sum [mm]: low where ET is high, blurred, and with a `lasting` relative error."""
    water, town = land.traits["water"], land.traits["built"] > 0
    on_land = gaussian_filter(true * (1 - water), 1.2) / np.maximum(gaussian_filter(1 - water, 1.2), 1e-6)
    error = lasting + 0.08 * AREA.pattern(rng, 1000, 4000) + rng.normal(0, 0.06)
    tenths = 10 * coarse((1.5 + 0.72 * np.maximum(on_land, 0)) * np.exp(error), 2)
    counts = np.select([coarse(water, 2) >= 0.5, coarse(town, 2) >= 0.5], [32766, 32762], tenths)
    grid = "MOD_Grid_MOD16A2"
    return {
        "ET_500m": _layer(
            grid, counts, "int16", "kg/m^2/8day", [-32767, 32700], 32767, scale_factor=0.1, add_offset=0.0
        ),
        "ET_QC_500m": _layer(grid, np.where(counts > 32700, 157, 0), "uint8", "NoUnits", [0, 254], 255),
    }


def write_product(folder: Path, product: str, day: date, layers: dict[str, Layer], days: int = 1) -> None:
    """The production stamp is all zeros, which no real file has."""
    name = f"{product}.A{day:%Y%j}.h13v10.061.{'0' * 13}.hdf"
    inventory: dict[str, dict[str, str | int]] = {
        "ECSDATAGRANULE": {"LOCALGRANULEID": name, "DAYNIGHTFLAG": "Day"},
        "COLLECTIONDESCRIPTIONCLASS": {"SHORTNAME": product, "VERSIONID": 61},
        "RANGEDATETIME": {
            "RANGEBEGINNINGDATE": str(day),
            "RANGEBEGINNINGTIME": "00:00:00",
            "RANGEENDINGDATE": str(day + timedelta(days - 1)),
            "RANGEENDINGTIME": "23:59:59",
        },
        "ASSOCIATEDPLATFORMINSTRUMENTSENSOR": {"ASSOCIATEDPLATFORMSHORTNAME": "Terra"},
    }
    bounds = AREA.west, AREA.north - ROWS * CELL, AREA.west + AREA.side, AREA.north
    hdf.write(folder / name, layers, bounds, inventory)
