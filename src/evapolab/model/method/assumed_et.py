"""The ET that the anchors, the limits on H, the vegetation and the parts of a model are taken to have."""

from collections.abc import Mapping

import numpy as np

from evapolab import steps
from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.scenes.legends import Legend, codes_of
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
    return where(water, 0.0, steps.daily_et_from_etrf(etrf, alfalfa_et))


@equation("min({et_vegetation}, {factor} · {nir} · {alfalfa_et})")
def canopy_et(et_vegetation: Field, nir: Field, factor: float, alfalfa_et: Field) -> Field:
    return steps.dark_canopy_fraction(et_vegetation, nir * alfalfa_et, factor)  # both sides times alfalfa_et


def can_blend(has_daily_reference: bool) -> bool:
    """True, or an error: a blend with nothing to blend in would be an empty map."""
    if not has_daily_reference:
        raise InputError(
            "ET from the vegetation needs the day's reference ET of alfalfa. Type alfalfa_et_daily too, or set "
            "{cure}.",
            cure=Arg("vegetation_weight", 0),
        )
    return True


@equation("{rn} − {g} − {le}")
def rest_of_energy(rn: Field, g: Field, le: Field) -> Field:
    return rn - g - le


@equation("{et_daily} · {part} / Σ {parts} on land, {of_water} · {et_daily} on water")
def part_of_day(
    et_daily: Field, part: Field, parts: tuple[Field, Field, Field], water: Field, of_water: float
) -> Field:
    """The overpass's division of LE is taken to hold all day."""
    return et_daily * where(water, of_water, part / maximum(parts[0] + parts[1] + parts[2], 1e-6))


def is_watered(water: Field, land_cover: np.ndarray, legend: Legend) -> Field:
    return (water > 0) | np.isin(land_cover, codes_of(legend, "cropland", "wetland"))


def is_known(value: Field) -> Field:
    return plain(np.isfinite(value))


def by_anchors_if_any(anchored: Field, by_anchors: Field, otherwise: Field) -> Field:
    return by_anchors if anchored is True else where(anchored, by_anchors, otherwise)


@equation("{et_canopy} on land, {et_pt_jpl} on water")
def unanchored_et(et_canopy: Field, et_pt_jpl: Field, water: Field) -> Field:
    return where(water, et_pt_jpl, et_canopy)
