"""What an MTL file says: satellite, time, sun, and how to turn counts into physical values."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Literal

from affine import Affine
from rasterio.crs import CRS

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.landsat.mtl import CURE, Mtl
from evapolab.inputs.scenes.scene import BANDS, REFLECTIVE_BANDS

Sensor = Literal["TM", "ETM+", "OLI"]

SENSORS: dict[int, Sensor] = {4: "TM", 5: "TM", 7: "ETM+", 8: "OLI", 9: "OLI"}
BAND_NUMBERS = {
    "TM": ("1", "2", "3", "4", "5", "7", "6"),
    "ETM+": ("1", "2", "3", "4", "5", "7", "6_VCID_1"),
    "OLI": ("2", "3", "4", "5", "6", "7", "10"),
}
# Sunlight above the atmosphere [W/m²/µm] and thermal constants, from Chander et al. (2009).
ESUN = {
    "TM": (1983.0, 1796.0, 1536.0, 1031.0, 220.0, 83.44),
    "ETM+": (1997.0, 1812.0, 1533.0, 1039.0, 230.8, 84.90),
}
K1_K2 = {4: (671.62, 1284.30), 5: (607.76, 1260.56), 7: (666.09, 1282.71)}
# Radiance limits of Landsat 5 scenes that come without any, as INPE's do; in the order of BANDS.
TM5_L_MIN = (-1.52, -2.84, -1.17, -1.51, -0.37, -0.15, 1.2378)
TM5_L_MAX_EARLY = (152.10, 296.81, 204.30, 206.20, 27.19, 14.38, 15.303)
TM5_L_MAX_LATE = (193.0, 365.0, 264.0, 221.0, 30.2, 16.5, 15.303)
TM5_LAST_EARLY_DAY = date(2003, 5, 4)
# Those of every Collection 2 Level-2 scene.
USUAL_SCALES = {**dict.fromkeys(REFLECTIVE_BANDS, (2.75e-5, -0.2)), "thermal": (0.00341802, 149.0)}


@dataclass(frozen=True)
class Header:
    """For an export with no MTL file, `mtl` has a name but no keys."""

    mtl: Mtl
    satellite: int
    platform: str
    level2: bool
    time: datetime
    sun_elevation: float

    @property
    def sensor(self) -> Sensor:
        return SENSORS[self.satellite]

    @property
    def name(self) -> str:
        stem = re.sub(r"(?i)_?MTL.*", "", self.mtl.name) or f"Landsat {self.satellite} {self.time:%Y-%m-%d}"
        return self.mtl.identifier or stem

    @property
    def band_numbers(self) -> dict[str, str]:
        numbers = dict(zip(BANDS, BAND_NUMBERS[self.sensor], strict=True))
        if self.level2:
            numbers["thermal"] = "ST_B10" if self.sensor == "OLI" else "ST_B6"
        return numbers

    @property
    def quality_band(self) -> str:
        return "BQA" if self.mtl.get("COLLECTION_NUMBER").lstrip("0") == "1" else "QA_PIXEL"

    @property
    def highest_count(self) -> int:
        return 65535 if self.level2 or self.sensor == "OLI" else 255

    @property
    def grids(self) -> list[Grid]:
        """Where whole bands lie, if the file says so. Its corners are the centres of pixels."""
        mtl, found = self.mtl, []
        if mtl.get("DATUM") not in ("", "WGS84") or mtl.get("ORIENTATION") not in ("", "NORTH_UP", "NUP"):
            return []
        for kind in ("REFLECTIVE", "THERMAL"):
            with suppress(InputError):
                west, north, east, south = (
                    mtl.number(f"CORNER_{c}_PROJECTION_{axis}_PRODUCT") for c in ("UL", "LR") for axis in "XY"
                )
                rows, columns = (int(mtl.number(f"{kind}_{side}")) for side in ("LINES", "SAMPLES"))
                cell = (east - west) / max(columns - 1, 1)
                is_square = math.isclose(north - south, cell * (rows - 1), abs_tol=1)
                if cell > 0 and is_square and (crs := self._crs()):
                    corner = Affine(cell, 0, west - cell / 2, 0, -cell, north + cell / 2)
                    found.append(Grid(crs, corner, (rows, columns)))
        return found

    def _crs(self) -> CRS | None:
        if self.mtl.get("MAP_PROJECTION") == "PS":
            return CRS.from_epsg(3031) if self.mtl.number("TRUE_SCALE_LAT") == -71 else None
        zone = int(self.mtl.number("UTM_ZONE"))
        return CRS.from_epsg((32600 if zone > 0 else 32700) + abs(zone)) if 0 < abs(zone) <= 60 else None

    @property
    def placed_note(self) -> str:
        return Message(
            "The bands do not say where they lie, so the corners in {mtl} are used.", mtl=self.mtl.name
        )

    @property
    def lacks_gains(self) -> bool:
        has_gains = any(key.startswith(("RADIANCE_", "REFLECTANCE_")) for key in self.mtl.keys)
        return self.satellite == 5 and not self.level2 and not has_gains

    def surface_scales(self) -> dict[str, tuple[float, float]]:
        """Scale and offset of each Level-2 band. The same keys recur for Level-1, in another group."""
        if not self.mtl.keys:
            return USUAL_SCALES
        scales = {}
        for band, number in self.band_numbers.items():
            kind = "TEMPERATURE" if band == "thermal" else "REFLECTANCE"
            group = f"LEVEL2_SURFACE_{kind}_PARAMETERS"
            scale, offset = (self.mtl.number(f"{kind}_{k}_BAND_{number}", group) for k in ("MULT", "ADD"))
            scales[band] = (self._positive(scale, Message("scale of band {band}", band=number)), offset)
        return scales

    def constants(self, numbers: dict[str, str]) -> dict[str, float]:
        """`Scene.constants`, for the band numbers whose files were found."""
        mtl = self.mtl
        found = {f"{b}_esun": e for b, e in zip(REFLECTIVE_BANDS, ESUN.get(self.sensor, ()), strict=False)}
        if self.level2:
            return found
        for band, number in numbers.items():
            l_min, l_max, q_min, q_max = self._limits(band, number)
            self._positive(min(l_max - l_min, q_max - q_min), Message("range of band {band}", band=number))
            found |= {f"{band}_l_min": l_min, f"{band}_l_max": l_max}
            found |= {f"{band}_q_min": q_min, f"{band}_q_max": q_max}
        if self.sensor == "OLI" or mtl.get(f"REFLECTANCE_MULT_BAND_{numbers['red']}"):
            for band in REFLECTIVE_BANDS:
                number = numbers[band]
                gain, offset = (mtl.number(f"REFLECTANCE_{k}_BAND_{number}") for k in ("MULT", "ADD"))
                found[f"{band}_gain"] = self._positive(gain, Message("gain of band {band}", band=number))
                found[f"{band}_offset"] = offset
        keys = [f"{k}_CONSTANT_BAND_{numbers['thermal']}" for k in ("K1", "K2")]
        if self.sensor == "OLI" or mtl.get(keys[0]):
            found["k1"], found["k2"] = (self._positive(mtl.number(key), key) for key in keys)
        else:
            found["k1"], found["k2"] = K1_K2[self.satellite]
        return found

    def _limits(self, band: str, number: str) -> tuple[float, ...]:
        # Older files round RADIANCE_MULT to three decimals, which is worth 0.4 K; the limits are exact.
        if self.lacks_gains:
            l_max = TM5_L_MAX_EARLY if self.time.date() <= TM5_LAST_EARLY_DAY else TM5_L_MAX_LATE
            return TM5_L_MIN[BANDS.index(band)], l_max[BANDS.index(band)], 0.0, 255.0
        keys = ("RADIANCE_MINIMUM", "RADIANCE_MAXIMUM", "QUANTIZE_CAL_MIN", "QUANTIZE_CAL_MAX")
        return tuple(self.mtl.number(f"{key}_BAND_{number}") for key in keys)

    def _positive(self, value: float, what: str) -> float:
        if value <= 0:
            raise InputError(
                "{mtl} gives the {what} as {value:g}, so the band has no calibration. Choose a scene of another "
                "date.",
                mtl=self.mtl.name,
                what=what,
                value=value,
            )
        return value


def read_header(mtl: Mtl) -> Header:
    """Understand an MTL file, or say why its scene cannot give an energy balance."""
    spacecraft, instrument = mtl.text("SPACECRAFT_ID"), mtl.get("SENSOR_ID").upper()
    level = mtl.get("PROCESSING_LEVEL", "PRODUCT_CONTENTS") or mtl.get("PROCESSING_LEVEL")
    if instrument == "TIRS":
        raise InputError(
            "{mtl} is of a TIRS-only scene, which has no reflective bands. Choose a TM, ETM+ or OLI/TIRS scene.",
            mtl=mtl.name,
        )
    if instrument in ("MSS", "OLI"):
        raise InputError(
            "{mtl} is of an {sensor}-only scene, which has no thermal band. Choose a TM, ETM+ or OLI/TIRS scene.",
            mtl=mtl.name,
            sensor=instrument,
        )
    if level == "L2SR":
        raise InputError(
            "{mtl} is of an L2SR product, which has no thermal band. Choose an L2SP product, or the Level-1 "
            "product of this scene.",
            mtl=mtl.name,
        )
    match = re.fullmatch(r"(?i)landsat[_ -]?0?([45789])", spacecraft)
    if not match:
        raise InputError(
            "{mtl} is from {craft!r}. Choose Landsat 4, 5, 7, 8 or 9.", mtl=mtl.name, craft=spacecraft[:40]
        )
    stamp = f"{mtl.text('DATE_ACQUIRED')}T{mtl.text('SCENE_CENTER_TIME')}"
    try:
        time = datetime.fromisoformat(stamp)
        time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise InputError(
            "{mtl} gives the date and time as {stamp!r}. {cure}", mtl=mtl.name, stamp=stamp[:60], cure=CURE
        ) from error
    sun_elevation = mtl.number("SUN_ELEVATION")
    if not 0 < sun_elevation <= 90:
        raise InputError(
            "{mtl} puts the sun at {sun:g}°. Choose a daytime scene.", mtl=mtl.name, sun=sun_elevation
        )
    return Header(mtl, int(match[1]), f"Landsat {match[1]}", level.startswith("L2"), time, sun_elevation)
