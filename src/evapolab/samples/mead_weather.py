"""Mead's weather, from the layout of the ecosys model to a table that `read_weather` opens.

Saved runs hold the table's checksum, so not one byte of it may ever change. That is why its numbers are
written with plain Python, and why the formula for vapour pressure is not shared with any other reader.
"""

from datetime import datetime, timedelta
from pathlib import Path

from evapolab._messages import Message

_NOTE = Message(
    "Mead's weather is filled in before 14 June 2001. Its wind height is inferred, and its humidity is in doubt."
)
_HEAD = f"""\
# name: Mead, US-Ne3
# latitude: 41.1797
# longitude: -96.4397
# elevation: 362
# wind_height: 6
# timezone: UTC-6
# note: {_NOTE}
time,air_temperature (°C),vapour_pressure (kPa),wind_speed (m/s),shortwave (W/m2),rain (mm),pressure (kPa)
"""
_LINES_ABOVE = 4


def plain_weather(folder: Path) -> bytes:
    """The hours of 2001, each stamped with its end. The source stamps their starts, and flags every value."""
    lines = [_HEAD]
    for row in (folder / "me01w.csv").read_text(encoding="utf-8").splitlines()[_LINES_ABOVE:]:
        cells = row.split(",")
        year, day, hour = map(int, cells[:3])
        if day > 365 or hour > 23:  # padding: 31 December once more
            continue
        air, humidity, wind, rain, pressure, sun = map(float, cells[3:15:2])
        vapour = humidity * pressure / (0.622 + 0.378 * humidity)
        end = datetime(year, 1, 1) + timedelta(days=day - 1, hours=hour + 1)
        stamp = end.isoformat(" ", "minutes")
        lines.append(f"{stamp},{air:.2f},{vapour:.4f},{wind:.2f},{sun:.1f},{rain:.3f},{pressure:.2f}\n")
    return "".join(lines).encode()
