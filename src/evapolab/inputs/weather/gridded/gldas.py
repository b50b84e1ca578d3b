"""GLDAS Noah: three-hourly steps, turned into the weather of any hour or moment."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab._messages import Arg, Message
from evapolab.errors import InputError
from evapolab.inputs.weather.gridded.cells import Box
from evapolab.inputs.weather.gridded.reanalysis import Limits, Reanalysis, between_stamps, shared_by_sun
from evapolab.inputs.weather.gridded.stack import Stack, index_steps

STEP = pd.Timedelta(hours=3)
NEEDED: Limits = {
    "Tair_f_inst": (170, 345, "K"),
    "Qair_f_inst": (-0.01, 0.1, "kg/kg"),
    "Psurf_f_inst": (30_000, 115_000, "Pa"),
    "Wind_f_inst": (0, 100, "m/s"),
    "SWdown_f_tavg": (-10, 1500, "W/m²"),
}
RAIN = "Rainf_f_tavg"
_LIMITS = {**NEEDED, RAIN: (-1e-4, 0.1, "kg/(m² s)")}
_NAME = re.compile(r"_3H(?:_EP)?\.A(\d{8}\.\d{4})\.")


def _named_time(path: Path) -> pd.Timestamp | None:
    found = _NAME.search(path.name)
    time = pd.to_datetime(found[1] if found else "", format="%Y%m%d.%H%M", errors="coerce")
    return None if pd.isna(time) else time


def open_gldas(files: Sequence[Path]) -> "Gldas":
    header, found = index_steps(files, _named_time)
    if missing := [name for name in NEEDED if name not in header.variables]:
        cure = Message("Download GLDAS_NOAH025_3H with them, or ERA5.")
        if "precip" in header.variables:
            cure = Message("Give CHIRPS as {rain}.", rain=Arg("rain", files[0].name))
        raise InputError(
            "{name} lacks the GLDAS variables {missing}. {cure}",
            name=files[0].name,
            missing=", ".join(missing),
            cure=cure,
        )
    times = pd.DatetimeIndex(list(found))
    coarse = any(place for _, place in found.values()) and np.diff(times).min() > STEP
    if coarse or (times != times.floor(STEP)).any() or "_M.A" in files[0].name:
        raise InputError(
            "{name} does not hold steps at 00, 03, … 21 h UTC. Download the three-hourly product, GLDAS_NOAH025_3H, "
            "with every step.",
            name=files[0].name,
        )
    variables = (*NEEDED, *([RAIN] if RAIN in header.variables else []))
    stack = Stack("GLDAS", header.cells, variables, found, tuple(files), header.simulated)
    return Gldas("GLDAS", stack.cells, STEP, dict.fromkeys(variables, stack), stack.files, stack.simulated)


@dataclass(frozen=True, eq=False, repr=False)
class Gldas(Reanalysis):
    def weather_at(self, times: pd.DatetimeIndex, box: Box, hourly: bool) -> dict[str, np.ndarray]:
        stamps = self.stamps_around(times)
        read, after = self.read(stamps, box, _LIMITS), stamps.searchsorted(times)
        air, humidity, pressure, wind = (
            between_stamps(read[name], stamps, times)
            for name in ("Tair_f_inst", "Qair_f_inst", "Psurf_f_inst", "Wind_f_inst")
        )
        pressure, humidity = pressure / 1000, np.maximum(humidity, 0)
        sunshine = np.maximum(read["SWdown_f_tavg"], 0)
        return {
            "air_temperature": air,
            "vapour_pressure": humidity * pressure / (0.622 + 0.378 * humidity),
            "wind_speed": wind,
            "shortwave": shared_by_sun(sunshine, self.cells.part(box), stamps, times, hourly),
            "rain": np.maximum(read[RAIN][after], 0) * 3600 if RAIN in read else np.full_like(air, np.nan),
            "pressure": pressure,
        }
