"""Rain between gauges, and what a crop gets of it."""

import numpy as np
from numpy.typing import ArrayLike

from evapolab.steps._field import Field, equation, maximum, on_arrays, where


@equation("max(a + b · {x} + c · {y} + Σ w · r² · ln(r), 0), with r the distance to each gauge")
def spline_rain(x: Field, y: Field, gauge_x: ArrayLike, gauge_y: ArrayLike, gauge_rain: ArrayLike) -> Field:
    """Rain between gauges, from a smooth surface that passes through all of them.

    The surface is a thin-plate spline: its coefficients a, b, c and w make it match every gauge while it
    bends as little as possible. It needs three or more gauges that are not all on one line. Outside the
    area of the gauges it is not reliable.

    Parameters
    ----------
    x, y
        Where to estimate the rain, in map coordinates [m, or any one unit of length].
    gauge_x, gauge_y
        Positions of the gauges, in the same coordinates.
    gauge_rain
        Rain at each gauge [mm or mm/day], 0 or more.

    Returns
    -------
    Rain at x, y, in the unit of `gauge_rain`. It is never negative.

    References
    ----------
    Duchon (1977), Lecture Notes in Mathematics 571, 85-100.

    Examples
    --------
    Three gauges give a plane, here 2 x + y:

    >>> round(spline_rain(1, 1, gauge_x=[0, 4, 0], gauge_y=[0, 0, 4], gauge_rain=[0, 8, 4]), 6)
    3.0
    """
    from scipy.interpolate import RBFInterpolator

    gauges = np.column_stack([gauge_x, gauge_y]).astype(float)
    middle, size = gauges.mean(axis=0), np.ptp(gauges, axis=0).max()
    spline = RBFInterpolator((gauges - middle) / size, np.asarray(gauge_rain), kernel="thin_plate_spline")

    def evaluate(x: Field, y: Field) -> np.ndarray:
        points = (np.stack(np.broadcast_arrays(x, y), axis=-1) - middle) / size
        return np.maximum(spline(points.reshape(-1, 2)), 0).reshape(points.shape[:-1])

    return on_arrays(evaluate)(x, y)


@equation("{rain} · (125 − 0.2 · {rain}) / 125 up to 250 mm, else 125 + 0.1 · {rain}")
def effective_rain(rain: Field) -> Field:
    """The part of a month's rain that stays within reach of a crop's roots. The rest runs off or drains.

    Parameters
    ----------
    rain
        The month's rain [mm], 0 to about 600.

    Returns
    -------
    Effective rain [mm]: nearly all of a dry month's, and 150 mm of 250.

    References
    ----------
    The USDA Soil Conservation Service's rule, as in Smith (1992), CROPWAT, FAO Irrigation and Drainage Paper 46.

    Examples
    --------
    >>> effective_rain(100.0), effective_rain(300.0)
    (84.0, 155.0)
    """
    return where(rain <= 250, rain * (125 - 0.2 * rain) / 125, 125 + 0.1 * rain)


@equation("max({et} − {effective_rain}, 0)")
def net_irrigation(et: Field, effective_rain: Field) -> Field:
    """The water that a crop used and the rain did not give.

    It ignores water stored in the soil, so it is too high for deep roots and early in a dry season. It also
    leaves out what is lost between the pump and the roots.

    Parameters
    ----------
    et, effective_rain
        Of the same month [mm].

    Returns
    -------
    Net irrigation [mm], 0 or more.

    References
    ----------
    Smith (1992), CROPWAT, FAO Irrigation and Drainage Paper 46.

    Examples
    --------
    >>> net_irrigation(et=150.0, effective_rain=84.0)
    66.0
    """
    return maximum(et - effective_rain, 0)
