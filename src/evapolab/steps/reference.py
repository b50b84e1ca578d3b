"""What a well-watered reference crop, or bare soil after rain, would evaporate."""

from collections.abc import Iterable

import numpy as np
import refet
from refet import calcs

from evapolab.steps._checks import kelvin
from evapolab.steps._field import Field, clip, equation, minimum, on_arrays
from evapolab.steps.constants import ZERO_CELSIUS
from evapolab.steps.sun import cos_zenith, declination, hour_angle

# Readily and totally evaporable water [mm].
SOILS = {"sand": (4.5, 9.0), "loamy_sand": (6.0, 11.5), "loam": (8.5, 20.0), "clay": (10.0, 25.5)}


@equation(
    "(0.408 · Δ · (Rn − G) + γ · Cn · u2 · (es − {vapour_pressure}) / (T + 273)) / (Δ + γ · (1 + Cd · u2))"
)
@kelvin("air_temperature")
@on_arrays
def reference_et(
    air_temperature: Field,
    vapour_pressure: Field,
    wind_speed: Field,
    shortwave: Field,
    wind_height: float,
    elevation: Field,
    latitude: Field,
    longitude: Field,
    day_of_year: Field,
    utc_hour: Field,
    reference: str = "alfalfa",
    night_cloudiness: Field = 1.0,
) -> Field:
    """Hourly ET of a well-watered reference crop, by the ASCE standardized Penman-Monteith equation.

    It shows how much water the weather can evaporate. The library `refet` computes it, and finds the crop's
    own Rn and G from the sunlight, place and time. In the formula T is in °C, Rn and G are in MJ/(m² h), u2
    is the wind at 2 m, Δ is the slope of es against T, and γ is the psychrometric constant. By day, Cn and
    Cd are 66 and 0.25 for alfalfa, and 37 and 0.24 for grass.

    Parameters
    ----------
    air_temperature
        Air temperature [K], usually 260 to 320.
    vapour_pressure
        Actual vapour pressure of the air, ea [kPa], about 0.1 to 4.
    wind_speed
        Wind speed at the station [m/s], usually 0.5 to 10.
    shortwave
        Sunlight that reaches the ground [W/m²], 0 to about 1100.
    wind_height
        Height of the wind sensor [m], usually 2 or 10.
    elevation
        Height above sea level [m], about −400 to 5000.
    latitude
        Latitude [°], −90 to 90, negative in the south.
    longitude
        Longitude [°], −180 to 180, negative in the west.
    day_of_year
        Day of the year, 1 (1 January) to 366.
    utc_hour
        The middle of the time that the weather stands for [h, UTC], 0 to 24.
    reference
        "alfalfa" (tall, as in METRIC) or "grass" (short).
    night_cloudiness
        The cloudiness factor [-] while the sun is too low to give one: the last `cloudiness_factor` that it did
        give. 1 is a clear sky.

    Returns
    -------
    Reference ET [mm/h], about 0.3 to 1 near midday and close to 0 at night.

    References
    ----------
    ASCE-EWRI (2005), The ASCE standardized reference evapotranspiration equation, Task Committee report.

    Examples
    --------
    A hot afternoon in Senegal, on 1 October:

    >>> weather = dict(air_temperature=311.15, vapour_pressure=3.445, wind_speed=3.3, shortwave=680)
    >>> place = dict(wind_height=2, elevation=8, latitude=16.22, longitude=-16.25)
    >>> round(reference_et(**weather, **place, day_of_year=274, utc_hour=15.5, reference="grass"), 2)
    0.66
    """
    weather = (air_temperature - ZERO_CELSIUS, shortwave * 0.0036, wind_speed, vapour_pressure)
    place = (elevation, latitude, longitude, day_of_year, utc_hour - 0.5)
    by_day = cloudiness_factor(shortwave, elevation, latitude, longitude, day_of_year, utc_hour)
    given = (*weather, *place, np.where(np.isnan(by_day), night_cloudiness, by_day))
    *arrays, cloudiness = np.broadcast_arrays(*(np.asarray(value, float) for value in given))
    names = ("tmean", "rs", "uz", "ea", "elev", "lat", "lon", "doy", "time")
    hourly = refet.Hourly(zw=wind_height, **{n: a.ravel() for n, a in zip(names, arrays, strict=True)})
    # refet takes every night as cloudless.
    hourly.rn = calcs.rn_hourly(hourly.rs, calcs.rnl_hourly(hourly.tmean, hourly.ea, cloudiness.ravel()))
    return hourly.etsz(reference).reshape(cloudiness.shape)


@equation("1.35 · {shortwave} / Rso − 0.35, with the ratio held between 0.3 and 1")
@on_arrays
def cloudiness_factor(
    shortwave: Field, elevation: Field, latitude: Field, longitude: Field, day_of_year: Field, utc_hour: Field
) -> Field:
    """The reference crop's loss of longwave radiation, as a share of its loss under a clear sky.

    It is judged from the sunshine over a clear sky's, Rso. A sun under 0.3 rad (17°) tells too little, so the
    evening's last value stands for the night.

    Parameters
    ----------
    shortwave, elevation, latitude, longitude, day_of_year, utc_hour
        As in `reference_et`.

    Returns
    -------
    fcd [-], from 0.055 under thick cloud to 1 under a clear sky. NaN while the sun is under 0.3 rad.

    References
    ----------
    ASCE-EWRI (2005), The ASCE standardized reference evapotranspiration equation, equations 45 and 46.

    Examples
    --------
    Half of a clear sky's sunshine, at noon on the equator:

    >>> round(cloudiness_factor(515, elevation=0, latitude=0, longitude=0, day_of_year=80, utc_hour=12.1), 2)
    0.33
    """
    sun = cos_zenith(latitude, declination(day_of_year), hour_angle(utc_hour, longitude, day_of_year))
    top = calcs.ra_hourly(np.radians(latitude), np.radians(longitude), day_of_year, utc_hour)
    clear = np.asarray(calcs.rso_simple(top, elevation)).reshape(np.broadcast(sun, elevation).shape)
    return 1.35 * np.clip(shortwave * 0.0036 / np.where(sun > np.sin(0.3), clear, np.nan), 0.3, 1) - 0.35


@equation("100 · ({field_capacity} − 0.5 · {wilting_point})")
def total_evaporable_water(field_capacity: Field, wilting_point: Field) -> Field:
    """The most water that evaporation can take from the top 10 cm of a soil.

    Evaporation can dry the soil to half of its water content at the wilting point.

    Parameters
    ----------
    field_capacity
        Water content after the soil has drained [m³/m³], about 0.07 in sand to 0.40 in clay.
    wilting_point
        Water content at which plants wilt [m³/m³], about 0.02 in sand to 0.24 in clay.

    Returns
    -------
    TEW [mm], about 6 in sand to 29 in clay.

    References
    ----------
    Allen et al. (1998), Crop evapotranspiration, FAO Irrigation and Drainage Paper 56, chapter 7.
    Oliveira (2018), Otimização do modelo METRIC para estimativas de evapotranspiração no Cerrado
        brasileiro, doctoral thesis, INPE, equation 3.17.

    Examples
    --------
    >>> round(total_evaporable_water(field_capacity=0.25, wilting_point=0.10), 1)
    20.0
    """
    return 100 * (field_capacity - 0.5 * wilting_point)


@equation("min(({tew} − {depletion}) / ({tew} − {rew}), 1)")
def soil_evaporation_fraction(depletion: Field, rew: Field, tew: Field) -> Field:
    """Evaporation from bare soil, as a share of reference ET.

    Wet soil evaporates at the full rate until it has lost `rew`. After that the rate falls along a straight
    line, and reaches 0 at `tew`.

    Parameters
    ----------
    depletion
        Water that the top layer has lost since it was fully wet, De [mm], 0 to `tew`.
    rew
        Readily evaporable water [mm], about 2 in sand to 12 in clay.
    tew
        Total evaporable water [mm], more than `rew`; about 6 in sand to 29 in clay.

    Returns
    -------
    Ke [-], from 1 on wet soil to 0 on dry soil.

    References
    ----------
    Allen et al. (1998), Crop evapotranspiration, FAO Irrigation and Drainage Paper 56, chapter 7.
    Oliveira (2018), Otimização do modelo METRIC para estimativas de evapotranspiração no Cerrado
        brasileiro, doctoral thesis, INPE, equation 3.18.

    Examples
    --------
    >>> round(soil_evaporation_fraction(depletion=12, rew=8.5, tew=20), 3)
    0.696
    """
    return minimum((tew - depletion) / (tew - rew), 1)


@equation(
    "Ke after each day has changed De by Ke · {reference_et} − {rain}, with De held between 0 and {tew}"
)
def bare_soil_balance(rain: Iterable[Field], reference_et: Iterable[Field], rew: Field, tew: Field) -> Field:
    """How much bare soil still evaporates after some days of rain and drying.

    METRIC uses it for the hot anchor, which is not fully dry soon after rain. The soil starts wet, so give
    enough days (about 30) for that start not to matter. Each day's Ke comes from
    `soil_evaporation_fraction`, with the depletion De of the day before.

    Parameters
    ----------
    rain
        Rain of each day [mm], 0 or more, with the oldest day first.
    reference_et
        Reference ET of the same days [mm], about 1 to 12.
    rew
        Readily evaporable water [mm], about 2 in sand to 12 in clay.
    tew
        Total evaporable water [mm], more than `rew`; about 6 in sand to 29 in clay.

    Returns
    -------
    Ke [-] on the day after the last one given, from 1 on wet soil to 0 on dry soil.

    References
    ----------
    Allen et al. (1998), Crop evapotranspiration, FAO Irrigation and Drainage Paper 56, chapter 7.
    Oliveira (2018), Otimização do modelo METRIC para estimativas de evapotranspiração no Cerrado
        brasileiro, doctoral thesis, INPE, equations 3.18 to 3.20.

    Examples
    --------
    Two dry days take 12 mm from a loam:

    >>> round(bare_soil_balance(rain=[0, 0], reference_et=[6, 6], rew=8.5, tew=20), 3)
    0.696
    """
    depletion: Field = 0.0
    for rain_today, reference_today in zip(rain, reference_et, strict=True):
        evaporation = soil_evaporation_fraction(depletion, rew, tew) * reference_today
        depletion = clip(depletion - rain_today + evaporation, 0, tew)
    return soil_evaporation_fraction(depletion, rew, tew)
