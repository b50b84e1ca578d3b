"""The `quality` layer."""

from collections.abc import Mapping
from functools import reduce
from operator import or_

import numpy as np

from evapolab.inputs.scenes.quality import Quality
from evapolab.steps._field import Field, absolute, equation, where
from evapolab.steps.aerodynamics import STABILITY_LIMIT


@equation("{et_balance} − {et_vegetation} on land, 0 on water")
def disagreement(et_balance: Field, et_vegetation: Field, water: Field) -> Field:
    return where(water, 0.0, et_balance - et_vegetation)


def exceeds(difference: Field, limit: float) -> Field:
    return absolute(difference) > limit


def _bits(conditions: Mapping[Quality, Field]) -> np.ndarray:
    return reduce(or_, (np.uint16(flag) * np.asarray(holds, bool) for flag, holds in conditions.items()))


def anchor_flags(ts_datum: Field, cold_ts: float, hot_ts: float, stability: Field) -> np.ndarray:
    return _bits(
        {
            Quality.COLDER_THAN_COLD_ANCHOR: ts_datum < cold_ts,
            Quality.HOTTER_THAN_HOT_ANCHOR: ts_datum > hot_ts,
            Quality.STABILITY_LIMIT: stability >= STABILITY_LIMIT * 0.9999,  # allows for float32 rounding
        }
    )


def quality_flags(
    mask: np.ndarray,
    water: Field,
    le: Field,
    rn: Field,
    g: Field,
    et_daily: Field,
    disagrees: Field,
    model_flags: np.ndarray | int,
) -> np.ndarray:
    """The reader's mask, and at clear pixels the bits that the energy balance and its model add."""
    flags = _bits(
        {
            Quality.WATER: water > 0,
            Quality.NEGATIVE_ET: (le < 0) | (rn <= g) | ((le > 0) & (et_daily <= 0)),
            Quality.NO_SOLUTION: ~np.isfinite(et_daily),
            Quality.DISAGREEMENT: disagrees,
        }
    )
    return np.where(mask != 0, mask, flags | model_flags)
