"""Where the sun stands. Latitude, longitude, slope and aspect are in degrees; δ and ω in radians."""

from math import pi

from evapolab.steps._field import Field, arccos, clip, cos, equation, maximum, radians, sin, tan
from evapolab.steps.constants import SOLAR_CONSTANT


@equation("1 + 0.033 · cos(2π · {day_of_year} / 365)")
def inverse_sun_distance(day_of_year: Field) -> Field:
    """Inverse square of the Earth-Sun distance, dr [-] (FAO-56, equation 23).

    >>> round(inverse_sun_distance(246), 3)
    0.985
    """
    return 1 + 0.033 * cos(2 * pi * day_of_year / 365)


@equation("0.409 · sin(2π · {day_of_year} / 365 − 1.39)")
def declination(day_of_year: Field) -> Field:
    """Solar declination, δ [rad] (FAO-56, equation 24).

    >>> round(declination(246), 3)
    0.12
    """
    return 0.409 * sin(2 * pi * day_of_year / 365 - 1.39)


@equation("π/12 · ({utc_hour} + {longitude} / 15 + equation of time − 12)")
def hour_angle(utc_hour: Field, longitude: Field, day_of_year: Field) -> Field:
    """Hour angle, ω [rad]: 0 at solar noon, negative in the morning (FAO-56, equations 31 to 33)."""
    b = 2 * pi * (day_of_year - 81) / 364
    equation_of_time = 0.1645 * sin(2 * b) - 0.1255 * cos(b) - 0.025 * sin(b)
    solar_hour = (utc_hour + longitude / 15 + equation_of_time) % 24
    return pi / 12 * (solar_hour - 12)


@equation("sin({sun_elevation}°)")
def cos_zenith_from_elevation(sun_elevation: Field) -> Field:
    """Cosine of the solar zenith angle [-], from the sun's elevation in a scene's header."""
    return sin(radians(sun_elevation))


@equation("sin({latitude}°) · sin({declination}) + cos({latitude}°) · cos({declination}) · cos({hour_angle})")
def cos_zenith(latitude: Field, declination: Field, hour_angle: Field) -> Field:
    """Cosine of the solar zenith angle over flat ground [-]; negative at night."""
    phi = radians(latitude)
    return sin(phi) * sin(declination) + cos(phi) * cos(declination) * cos(hour_angle)


@equation("sun at {declination}, {hour_angle} on a slope of {slope}° facing {aspect}°, at least 0.1")
def cos_incidence(
    latitude: Field, declination: Field, hour_angle: Field, slope: Field, aspect: Field
) -> Field:
    """Cosine of the angle between the sun and the normal to a slope [-], held at 0.1 or more.

    `aspect` is the direction the slope faces, clockwise from north.
    """
    phi, s, gamma = radians(latitude), radians(slope), radians(aspect - 180)
    delta, omega = declination, hour_angle
    cosine = (
        sin(delta) * sin(phi) * cos(s)
        - sin(delta) * cos(phi) * sin(s) * cos(gamma)
        + cos(delta) * cos(phi) * cos(s) * cos(omega)
        + cos(delta) * sin(phi) * sin(s) * cos(gamma) * cos(omega)
        + cos(delta) * sin(gamma) * sin(s) * sin(omega)
    )
    return maximum(cosine, 0.1)


@equation("{cos_incidence} / cos({slope}°)")
def per_horizontal_area(cos_incidence: Field, slope: Field) -> Field:
    """The sunshine factor of a slope per square metre of map [-]: a slope is larger than its pixel."""
    return cos_incidence / cos(radians(slope))


def sunset_angle(latitude: Field, declination: Field) -> Field:
    """Hour angle of sunset [rad]; 0 in polar night and π under the midnight sun."""
    return arccos(clip(-tan(radians(latitude)) * tan(declination), -1, 1))


@equation("2 · (acos(−tan({latitude}°) · tan({declination})) + 0.83°) / 15°")
def day_length(latitude: Field, declination: Field) -> Field:
    """Hours from sunrise to sunset, N; 0.83° allows for refraction and the sun's disc."""
    return 2 * (sunset_angle(latitude, declination) * 180 / pi + 0.83) / 15


@equation("the day's mean of 1367 · {dr} · cos Z at {latitude}°, with {declination}")
def daily_extraterrestrial(latitude: Field, declination: Field, dr: Field) -> Field:
    """The day's mean shortwave at the top of the atmosphere, Ra24 [W/m²] (FAO-56, equation 21)."""
    phi, sunset = radians(latitude), sunset_angle(latitude, declination)
    daylight = sunset * sin(phi) * sin(declination) + cos(phi) * cos(declination) * sin(sunset)
    return SOLAR_CONSTANT / pi * dr * daylight
