"""The local day: where it begins and ends, for stations, towers and grids alike.

It runs from midnight to midnight on the record's own clock. Where there is no such clock, or it is far
from the sun's, the whole hour nearest to solar time takes its place.
"""

import datetime as dt
from typing import Protocol

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evapolab.errors import InputError
from evapolab.inputs.tables.clocks import parse_zone

# Hours that a clock may be from solar time. Legal time is up to 3.1 h from it, in the west of China.
# UTC gets less room, since loggers keep it wherever they stand.
FARTHEST_CLOCK, FARTHEST_UTC = 3.5, 1.5
_HOUR = dt.timedelta(hours=1)


class Site(Protocol):
    """A station or a tower."""

    @property
    def timezone(self) -> str: ...

    @property
    def longitude(self) -> float: ...


def _solar_hours(longitude: ArrayLike) -> np.ndarray:
    degrees = np.asarray(longitude, float)
    return np.where(abs(degrees) > 180, (degrees + 180) % 360 - 180, degrees) / 15


def hours_from_utc(longitude: ArrayLike) -> np.ndarray:
    """The whole hours by which solar time is ahead of UTC. Longitudes count from −180 or from 0."""
    return np.round(_solar_hours(longitude)).astype(int)


def solar_clock(longitude: float) -> str:
    """The name of the whole-hour clock nearest to solar time.

    >>> solar_clock(-47.9), solar_clock(2.3)
    ('UTC-3', 'UTC')
    """
    hours = int(hours_from_utc(longitude))
    return f"UTC{hours:+d}" if hours else "UTC"


def solar_date(longitude: float, moment: dt.datetime) -> dt.date:
    """The local day that holds a moment, at a place with no clock of its own."""
    return moment.astimezone(parse_zone(solar_clock(longitude))).date()


def day_clock(site: Site, moment: dt.datetime) -> str:
    """The name of the clock that a site's days follow. Daylight saving has no say in the choice."""
    zone = parse_zone(site.timezone)
    local = moment.astimezone(zone)
    standard = ((local.utcoffset() or 0 * _HOUR) - (local.dst() or 0 * _HOUR)) / _HOUR
    apart = abs((standard - _solar_hours(site.longitude) + 12) % 24 - 12)  # the date line adds a whole day
    is_utc = zone.utcoffset(None) == dt.timedelta()
    farthest = FARTHEST_UTC if is_utc else FARTHEST_CLOCK
    return solar_clock(site.longitude) if apart > farthest else site.timezone


def day_zone(site: Site, moment: dt.datetime) -> dt.tzinfo:
    return parse_zone(day_clock(site, moment))


def local_date(site: Site, moment: dt.datetime) -> dt.date:
    """The site's day that holds a moment."""
    return moment.astimezone(day_zone(site, moment)).date()


def local_middles(site: Site, ends: pd.DatetimeIndex, interval: pd.Timedelta) -> pd.DatetimeIndex:
    """The middle of each interval, on the clock of the site's days. It says which day the interval is in."""
    return (ends - interval / 2).tz_convert(day_zone(site, ends[0]))


def solar_noon(site: Site, date: dt.date) -> dt.datetime:
    """Mean solar noon of one of the site's days, in UTC."""
    noon = dt.datetime.combine(date, dt.time(12), dt.UTC) - float(_solar_hours(site.longitude)) * _HOUR
    noon -= local_date(site, noon) - date  # a day, where the clock is from across the date line
    if local_date(site, noon) != date:
        raise InputError(
            "The calendar of {timezone} skipped {date}. Leave that day out.",
            timezone=site.timezone,
            date=date,
        )
    return noon
