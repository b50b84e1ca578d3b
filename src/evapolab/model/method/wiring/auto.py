"""The model `auto`: the anchors' model on moist canopies, and PT-JPL on dry or sparse ones."""

from evapolab import steps
from evapolab.model.engine.rules import Layer, Rule, Use, Wiring
from evapolab.model.method import assumed_et
from evapolab.model.method.wiring.balance import LIMITED_H
from evapolab.model.method.wiring.evapotranspiration import BLENDED_ET
from evapolab.model.method.wiring.pt_jpl import PT_JPL_H
from evapolab.model.method.wiring.words import item, when

_UNANCHORED_ET = Use(assumed_et.unanchored_et, "et_canopy", "et_pt_jpl", "water")


def _either(by_anchors: Rule, otherwise: Rule) -> Use:
    """Unlike `when`, it seeks no anchors until a map is asked for."""
    return Use(assumed_et.by_anchors_if_any, "anchored", by_anchors=by_anchors, otherwise=otherwise)


# fmt: off
AUTO: Wiring = {
    "anchored": Use(assumed_et.is_known, value=item("line", 0)),
    "et_pt_jpl": Layer("ET_PT", "Daily ET by PT-JPL", "mm/day", Use(steps.daily_et_from_ef,
        "rn_daily", "latent_heat", ef=Use(steps.evaporative_fraction, "rn", "g", le="le_pt_jpl"))),
    "et_moist": Layer("ET_moist", "Daily ET, were it a moist canopy", "mm/day", _either(BLENDED_ET, _UNANCHORED_ET)),
}

# With no daily reference ET, the model for moist canopies has nothing to give.
AUTO_H = when("has_daily_reference", _either(LIMITED_H, PT_JPL_H), PT_JPL_H)
AUTO_ET = when("has_daily_reference", Use(steps.mixed_et, "et_moist", "share", et_dry="et_pt_jpl"), "et_pt_jpl")

# The same values with only the way that the scene took, for telling how they came about.
AS_TAKEN = {
    "h": when("has_daily_reference", when("anchored", LIMITED_H, PT_JPL_H), PT_JPL_H),
    "et_moist": when("anchored", BLENDED_ET, _UNANCHORED_ET),
}
# fmt: on
