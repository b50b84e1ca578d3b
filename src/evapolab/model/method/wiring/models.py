"""The choices of the setting `model`: the ways to divide Rn − G into H and LE."""

from collections.abc import Callable, Iterable, Mapping
from math import nan
from types import MappingProxyType
from typing import NamedTuple

from evapolab.model.engine.graph import Graph
from evapolab.model.engine.rules import Choice, Fixed, Layer, Rule, Use, Wiring
from evapolab.model.method import flags
from evapolab.model.method.anchor_notes import anchor_notes, auto_notes
from evapolab.model.method.wiring.auto import AUTO, AUTO_ET, AUTO_H
from evapolab.model.method.wiring.balance import ANCHORS, LIMITED_H, SENSIBLE_HEAT, if_anchored
from evapolab.model.method.wiring.evapotranspiration import BLENDED_ET
from evapolab.model.method.wiring.pt_jpl import PT_JPL, PT_JPL_H
from evapolab.model.method.wiring.words import FLUX, part_of, when
from evapolab.model.settings.fields import Settings


class Model(NamedTuple):
    """What a model brings. Only the rule for `h` is needed.

    `entries` join the wiring table, but a run offers another model's layers only if it uses them. `flags` gives
    bits of `quality`, and `calibration` what `run.calibration` holds. Daily ET comes from LE, unless `et_daily` says
    otherwise.
    """

    h: Rule
    entries: Wiring = MappingProxyType({})
    flags: Rule = Fixed(0)
    calibration: Rule = Fixed(None)
    notes: Callable[[Graph, Settings], Iterable[str]] = lambda graph, settings: ()
    et_daily: Rule = BLENDED_ET


def _ts_of(anchor: str) -> Choice:
    return if_anchored(part_of("calibration", f"{anchor}.ts_datum"), nan)


_ANCHOR_FLAGS = Use(flags.anchor_flags, "ts_datum", "stability", cold_ts=_ts_of("cold"), hot_ts=_ts_of("hot"))

# fmt: off
MODELS: Mapping[str, Model] = {
    "anchors": Model(LIMITED_H, {**ANCHORS, **SENSIBLE_HEAT}, _ANCHOR_FLAGS, "final_calibration", anchor_notes),
    "pt_jpl": Model(PT_JPL_H, PT_JPL),
    "auto": Model(AUTO_H, AUTO,
        when("has_daily_reference", _ANCHOR_FLAGS, Fixed(0)),
        when("has_daily_reference", if_anchored("final_calibration", None), Fixed(None)),
        auto_notes, AUTO_ET),
}
# fmt: on


def _by_model(part: str) -> Choice:
    return Choice("model", {name: getattr(model, part) for name, model in MODELS.items()})


BY_MODEL: Wiring = {
    "h": Layer("H", "Sensible heat flux", FLUX, _by_model("h")),
    "model_flags": _by_model("flags"),
    "model_calibration": _by_model("calibration"),
}
DAILY_ET: Wiring = {"et_daily": Layer("ET", "Daily ET", "mm/day", _by_model("et_daily"))}
