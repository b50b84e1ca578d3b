"""Rebuild data_samples/overpasses from the ECOSTRESS validation table in the jet3 wheel.

pip download --no-deps jet3==3.1.0
python tools/build_overpasses.py jet3-3.1.0-py3-none-any.whl
"""

import json
import sys
import zipfile
from pathlib import Path

import pandas as pd

from evapolab import steps
from evapolab.steps.constants import ZERO_CELSIUS

OUT = Path(__file__).resolve().parents[1] / "data_samples" / "overpasses"
SAMPLE = {
    "title": "ECOSTRESS overpasses of 63 flux towers (real)",
    "credit": "Pierrat et al., doi:10.1029/2024WR039404, NASA JPL, and the AmeriFlux site teams.",
    "simulated": False,
    "table": "overpasses.csv",
}


def main(package: str) -> None:
    with zipfile.ZipFile(package) as wheel:
        source = pd.read_csv(wheel.open("JET3/ECOv002-cal-val-JET-inputs.csv"))
        licence = wheel.read("jet3-3.1.0.dist-info/licenses/LICENSE")
    air = source["insitu_Ta_C"] + ZERO_CELSIUS
    table = pd.DataFrame(
        {
            "site": source["ID"],
            "time": pd.to_datetime(source["time_UTC"]).dt.strftime("%Y-%m-%dT%H:%M:%SZ"),
            "latitude": source["Lat"],
            "longitude": source["Long"],
            "elevation": source["Elev"],
            "cover": source["vegetation"],
            "albedo": source["albedo"].round(4),
            "ndvi": source["NDVI"].round(4),
            "ts": source["ST_K"].round(2),
            "emissivity": source["emissivity"].round(3),
            "air_temperature": air.round(2),
            "vapour_pressure": (source["insitu_RH"] * steps.saturation_vapour_pressure(air)).round(4),
            "shortwave": source["insitu_SWin_Wm2"].round(1),
            **{
                f"{flux.lower()}_tower": source[f"insitu_{flux}_Wm2"].round(1)
                for flux in ("Rn", "G", "H", "LE")
            },
        }
    )
    OUT.mkdir(parents=True, exist_ok=True)
    table.sort_values(["site", "time"]).to_csv(OUT / "overpasses.csv", index=False, lineterminator="\n")
    (OUT / "LICENSE.txt").write_bytes(licence)
    (OUT / "sample.json").write_text(json.dumps(SAMPLE, indent=1) + "\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
