"""When, and from which satellite, bands with no MTL file were taken."""

import datetime as dt
import re
from contextlib import suppress

import pandas as pd

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.landsat.header import SENSORS, Header
from evapolab.inputs.scenes.landsat.mtl import Mtl
from evapolab.inputs.scenes.landsat.stack_files import Parts, date_in, whole_stem

_EXAMPLE = Arg("time", "2021-07-29 13:15Z")
_STAMP = re.compile(r"(?<!\d)(\d{4})[-_]?(\d\d)[-_]?(\d\d)T(\d\d)[-_:]?(\d\d)(?:[-_:]?(\d\d))?Z")
_SATELLITE = re.compile(r"(?i)(?<![a-z])(?:l[cote]0?|landsat[_ -]?0?|l)([45789])(?!\d)")
_SOLAR_HOURS = (7, 13)  # Landsat crosses the equator near 10:00, and drifted to before 8:00 in its old age
_POLAR = 65  # degrees, beyond which it passes at other hours too
_SLACK = dt.timedelta(minutes=30)
# The years in which each satellite took pictures.
_IN_SERVICE = {4: (1982, 1993), 5: (1984, 2012), 7: (1999, 2024), 8: (2013, 9999), 9: (2021, 9999)}
_NO_MTL = Message(
    "There is no MTL file, so the usual Level-2 scales are taken, and the sun follows from the time."
)


def given_time(time: dt.datetime | str, day: dt.date | None) -> dt.datetime:
    """The user's time in UTC. An hour alone, such as "13:15Z", is taken on `day`."""
    text = str(time).strip()
    if re.match(r"\d\d?:", text):
        if day is None:
            raise InputError(
                "The time '{text}' needs a date, and the file's name has none. Write {example}.",
                text=text,
                example=_EXAMPLE,
            )
        hour = given_time(f"{day} {text}", None)
        return dt.datetime.combine(day, hour.timetz())
    # Pandas would read 01/02/2021 month first, and UTC-3 as three hours ahead.
    if re.match(r"\d{4}-?\d\d-?\d\d[T ]\d", text):
        with suppress(TypeError, ValueError):
            stamp = pd.Timestamp(re.sub(r"(?i)\s*(?:UTC|GMT)(?=[-+])", " ", text))
            return stamp.tz_convert(dt.UTC).floor("us").to_pydatetime()
    raise InputError(
        "'{text}' is not a time with a zone. Write it as in {example}.", text=text, example=_EXAMPLE
    )


def check_agrees(time: dt.datetime | str, own: dt.datetime, source: str) -> None:
    """Refuse a time that is not the one which a scene states."""
    if abs((given := given_time(time, own.date())) - own) > _SLACK:
        raise InputError(
            "The time is given as {given:%Y-%m-%d %H:%M} UTC, but {source} says {own:%Y-%m-%d %H:%M} UTC. Leave "
            "out {time}, or check that these are the files you mean.",
            time=Arg("time"),
            given=given,
            source=source,
            own=own,
        )


def _overpass(name: str, grid: Grid, time: dt.datetime | str | None) -> dt.datetime:
    """The time that the user gave, or else the one in the file's name, as in LC08_20210729T1315Z.tif."""
    day, named = date_in(name), None
    if stamp := _STAMP.search(name):
        named = given_time("{}-{}-{} {}:{}:{}Z".format(*stamp.groups("00")), None)
    moment = named if time is None else given_time(time, day)
    if moment is None:
        raise InputError(
            "{name} does not say when it was taken, and no MTL file of its scene lies beside it. Put the MTL file "
            "there, or give the overpass as in {example}, or put it in the file's name, as in "
            "LC08_20210729T1315Z.tif. In Earth Engine it is the image's date().",
            name=name,
            example=_EXAMPLE,
        )
    if named and time is not None:
        check_agrees(time, named, name)
    longitude, latitude = grid.centre
    local = moment + dt.timedelta(hours=longitude / 15)
    if abs(latitude) < _POLAR and not _SOLAR_HOURS[0] <= local.hour < _SOLAR_HOURS[1]:
        raise InputError(
            "{moment:%H:%M} UTC is {local:%H:%M} by the sun where {name} lies, but Landsat passes near 10:00. "
            "Check the time's zone: Z means UTC, not the local clock.",
            moment=moment,
            local=local,
            name=name,
        )
    if day and day not in (moment.date(), local.date()):
        raise InputError(
            "The time is given for {moment:%Y-%m-%d}, but {name} is named for {day}. Correct one of them.",
            moment=moment,
            name=name,
            day=day,
        )
    return moment


def _satellites(name: str, is_oli: bool, time: dt.datetime) -> list[int]:
    """Those that could have taken the bands: by their numbers, by the file's name and by the year."""
    found, family = ([8, 9], Message("8 or 9")) if is_oli else ([5, 7, 4], Message("4, 5 or 7"))
    if named := _SATELLITE.search(name):
        if int(named[1]) not in found:
            raise InputError(
                "{name} is named for Landsat {named}, but has the thermal band of Landsat {family}, whose other "
                "bands have other numbers. Export it with its own band names, or correct its name.",
                name=name,
                named=named[1],
                family=family,
            )
        return [int(named[1])]
    return [n for n in found if _IN_SERVICE[n][0] <= time.year <= _IN_SERVICE[n][1]] or found


def header_without_mtl(
    parts: Parts, name: str, grid: Grid, time: dt.datetime | str | None, notes: list[str]
) -> Header:
    """What a Level-2 MTL file would say."""
    from pvlib.solarposition import get_solarposition

    if not any(band.startswith(("SR_", "ST_")) for band in parts):
        raise InputError(
            "{name} holds Level-1 bands ({parts}), whose calibration is in the scene's MTL file. Put that beside "
            "it, or export the Level-2 bands (SR_B2 to ST_B10), which need only the time.",
            name=name,
            parts=", ".join(parts),
        )
    if ("ST_B10" in parts) == ("ST_B6" in parts):
        raise InputError(
            "{name} needs one thermal band: ST_B10 of Landsat 8 and 9, or ST_B6 of Landsat 4 to 7. It has {parts}. "
            "Export it again.",
            name=name,
            parts=", ".join(parts),
        )
    moment = _overpass(name, grid, time)
    longitude, latitude = grid.centre
    sun = float(get_solarposition(moment, latitude, longitude)["elevation"].iloc[0])
    if not sun > 0:
        raise InputError(
            "At {time:%Y-%m-%d %H:%M} UTC the sun is down over {name}. Check the time.",
            time=moment,
            name=name,
        )
    possible = _satellites(name, "ST_B10" in parts, moment)
    notes.append(_NO_MTL)
    if len({SENSORS[satellite] for satellite in possible}) > 1:
        sensor = SENSORS[possible[0]]
        notes.append(
            Doubt(
                "The sensor is taken as {sensor}. If it is ETM+, put LE07 in the file's name.", sensor=sensor
            )
        )
    platform = "Landsat " + joined(map(str, sorted(possible)), Message(" or "))
    mtl = Mtl(re.sub(r"(?i)[_.]ST_B\d+$", "", whole_stem(name)), {})
    return Header(mtl, possible[0], platform, True, moment, sun)
