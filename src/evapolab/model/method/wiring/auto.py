"""The model `auto`: the anchors' model on moist canopies, and PT-JPL on dry or sparse ones."""

from evapolab import steps
from evapolab.model.engine.rules import Layer, Use, Wiring
from evapolab.model.method import assumed_et
from evapolab.model.method.wiring.balance import LIMITED_H
from evapolab.model.method.wiring.evapotranspiration import BLENDED_ET
from evapolab.model.method.wiring.pt_jpl import PT_JPL_H
from evapolab.model.method.wiring.words import item, when

# fmt: off
AUTO: Wiring = {
    "anchored": Use(assumed_et.is_known, value=item("line", 0)),
    "et_pt_jpl": Layer("ET_PT", "Daily ET by PT-JPL", "mm/day", Use(steps.daily_et_from_ef,
        "rn_daily", "latent_heat", ef=Use(steps.evaporative_fraction, "rn", "g", le="le_pt_jpl"))),
    "et_anchored": Layer("ET_blend", "Daily ET from the anchors and greenness", "mm/day", BLENDED_ET),
    "et_moist": Layer("ET_moist", "Daily ET, were it a moist canopy", "mm/day",
        Use(assumed_et.moist_et, "anchored", "et_anchored", "et_canopy", "et_pt_jpl", "water")),
}

# With no daily reference ET, the model for moist canopies has nothing to give.
AUTO_H = when("has_daily_reference",
    Use(assumed_et.either_h, "anchored", by_anchors=LIMITED_H, by_pt_jpl=PT_JPL_H), PT_JPL_H)
AUTO_ET = when("has_daily_reference", Use(steps.mixed_et, "et_moist", "share", et_dry="et_pt_jpl"), "et_pt_jpl")
# fmt: on
