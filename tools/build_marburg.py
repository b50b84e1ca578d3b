"""Rebuild data_samples/marburg from Debian's r-cran-satellite.

apt-get download r-cran-satellite && dpkg-deb -x r-cran-satellite_*.deb unpacked
python tools/build_marburg.py unpacked
"""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from evapolab import steps

SCENE = "LC08_L1TP_195025_20130707_20170503_01_T1"
FILES = [*(f"B{band}.TIF" for band in (2, 3, 4, 5, 6, 7, 10)), "BQA.TIF", "MTL.txt"]
LATITUDE, LONGITUDE, ELEVATION = 50.803, 8.772, 190
OUT = Path(__file__).resolve().parents[1] / "data_samples" / "marburg"


def assumed_weather() -> str:
    """A plausible clear July day in Hesse. Nothing in it was measured."""
    ends = pd.date_range("2013-07-07 01:00", periods=24, freq="h")
    hour = np.arange(24) + 0.5
    day = ends[0].day_of_year
    sun = steps.cos_zenith(LATITUDE, steps.declination(day), steps.hour_angle(hour - 1, LONGITUDE, day))
    warmth = np.cos(2 * np.pi * (hour - 14.5) / 24)
    table = pd.DataFrame(
        {
            "time": ends.strftime("%Y-%m-%d %H:%M"),
            "air_temperature (°C)": (19.5 + 6.5 * warmth).round(1),
            "vapour_pressure (kPa)": 1.4,
            "wind_speed (m/s)": (1.9 + 0.9 * warmth).round(1),
            "shortwave (W/m2)": steps.shortwave_in(
                sun.clip(0), steps.inverse_sun_distance(day), 0.73
            ).round(),
            "rain (mm)": 0,
        }
    )
    facts = {
        "name": "Marburg (assumed weather)",
        **{"latitude": LATITUDE, "longitude": LONGITUDE, "elevation": ELEVATION},
        **{"wind_height": 2, "timezone": "UTC+1"},
        "note": "The weather is assumed and not measured: a plausible clear July day. The image is real.",
    }
    return "".join(f"# {key}: {value}\n" for key, value in facts.items()) + table.to_csv(
        index=False, lineterminator="\n"
    )


def main(unpacked: Path) -> None:
    (OUT / SCENE).mkdir(parents=True, exist_ok=True)
    for ending in FILES:
        source = next(unpacked.rglob(f"{SCENE}_{ending}"))
        shutil.copyfile(source, OUT / SCENE / source.name)
    (OUT / "weather.csv").write_bytes(assumed_weather().encode())
    manifest = {
        "title": "Marburg, Germany (real image, assumed weather)",
        "credit": "Landsat 8 image courtesy of the U.S. Geological Survey; public domain.",
        "simulated": False,
        "scenes": {"2013-07-07": SCENE},
        "weather": "weather.csv",
    }
    (OUT / "sample.json").write_bytes((json.dumps(manifest, indent=1) + "\n").encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
