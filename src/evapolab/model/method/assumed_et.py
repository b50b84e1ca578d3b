"""The ET that the anchors, the limits on H and the vegetation are taken to have."""

from collections.abc import Mapping

import numpy as np

from evapolab import steps
from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.weather.record import Weather
from evapolab.inputs.weather.typed import TypedWeather
from evapolab.model.method.anchors import Selection
from evapolab.steps._field import Field, equation, maximum, minimum, plain, where


def of_reference(etrf: Field, reference_et: Field) -> Field:
    return etrf * reference_et


def dry_if_unknown(ke: Field) -> Field:
    return np.nan_to_num(ke)


def never_below(ke: Field, least_ke: float) -> Field:
    """An unknown Ke gets the least one too."""
    return plain(np.fmax(ke, least_ke))


def of_hot_anchors(selection: Selection, at: Mapping[str, np.ndarray]) -> float:
    return float(np.median(at["hot_anchor_etrf"][selection.cold_count :]))


def dry_limit(driest_etrf: Field, vegetation_etrf: Field, reference_et: Field) -> Field:
    """Land hotter than the hot anchor evaporates as much as that does, unless it is too bare for it."""
    return minimum(driest_etrf, vegetation_etrf) * reference_et


@equation("{etrf} · {alfalfa_et} on land, 0 on water")
def vegetation_et(etrf: Field, alfalfa_et: Field, water: Field) -> Field:
    return where(water, 0.0, etrf * alfalfa_et)


@equation("min({et_vegetation}, {factor} · {nir} · {alfalfa_et})")
def canopy_et(et_vegetation: Field, nir: Field, factor: float, alfalfa_et: Field) -> Field:
    return steps.dark_canopy_fraction(et_vegetation / maximum(alfalfa_et, 1e-6), nir, factor) * alfalfa_et


def can_blend(weather: Weather) -> bool:
    """True, or an error: a blend with nothing to blend in would be an empty map."""
    if isinstance(weather, TypedWeather) and "alfalfa_et_daily" not in weather.values:
        raise InputError(
            "ET from the vegetation needs the day's reference ET of alfalfa. Type alfalfa_et_daily too, or set "
            "{cure}.",
            cure=Arg("vegetation_weight", 0),
        )
    return True
