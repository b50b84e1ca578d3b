"""The choices of the setting `model`: the ways to divide Rn − G into H and LE."""

from collections.abc import Callable, Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from evapolab.model.engine.graph import Graph
from evapolab.model.engine.rules import Choice, Fixed, Layer, Rule, Use, Wiring
from evapolab.model.method import calibration, flags
from evapolab.model.method.anchor_notes import anchor_notes
from evapolab.model.method.wiring.balance import ANCHORS, LIMITED_H, SENSIBLE_HEAT
from evapolab.model.method.wiring.words import FLUX, part_of
from evapolab.model.settings.fields import Settings


class Model(NamedTuple):
    """What a model brings. Only the rule for `h` is needed.

    `entries` join the wiring table, but a run offers another model's layers only if it uses them. `flags` gives
    bits of `quality`, and `calibration` what `run.calibration` holds.
    """

    h: Rule
    entries: Wiring = MappingProxyType({})
    flags: Rule = Fixed(0)
    calibration: Rule = Fixed(None)
    notes: Callable[[Graph, Settings], Iterable[str]] = lambda graph, settings: ()


# fmt: off
MODELS: Mapping[str, Model] = {
    "anchors": Model(
        LIMITED_H,
        {**ANCHORS, **SENSIBLE_HEAT},
        Use(flags.anchor_flags, "ts_datum", "stability",
            cold_ts=part_of("calibration", "cold.ts_datum"), hot_ts=part_of("calibration", "hot.ts_datum")),
        Use(calibration.with_line, "calibration", "line"),
        anchor_notes),
}
# fmt: on


def _by_model(part: str) -> Choice:
    return Choice("model", {name: getattr(model, part) for name, model in MODELS.items()})


BY_MODEL: Wiring = {
    "h": Layer("H", "Sensible heat flux", FLUX, _by_model("h")),
    "model_flags": _by_model("flags"),
    "model_calibration": _by_model("calibration"),
}
