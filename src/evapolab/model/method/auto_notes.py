"""What `auto` did with a scene: which models it could use, and how it weighed them."""

from collections.abc import Iterator

import numpy as np

from evapolab._messages import Doubt, Message
from evapolab.errors import CalibrationError
from evapolab.model.engine.graph import Graph
from evapolab.model.method.anchor_notes import anchor_notes
from evapolab.model.method.calibration import Calibration
from evapolab.model.settings.fields import Settings


def auto_notes(graph: Graph, settings: Settings) -> Iterator[str]:
    if not graph.value("has_daily_reference", bool):
        yield Doubt(
            "The day's reference ET is not known, so the share is 0 and all ET is PT-JPL's, which is too low on "
            "crops. Type alfalfa_et_daily too."
        )
        return
    clear, anchored = graph.array("mask") == 0, graph.value("anchored", bool)
    shares = graph.array("share") if anchored else np.where(graph.array("water"), 0, graph.array("share"))
    share = float(np.nanmean(np.broadcast_to(shares, clear.shape)[clear]))
    if anchored:
        yield Message(
            "On average {share:.0%} of the weight goes to {moist}, and the rest to PT-JPL. H, LE and ETrF are the "
            "anchors' alone; for a crop coefficient, use kc.",
            share=share,
            moist=Message("the anchors and greenness")
            if settings.vegetation_weight
            else Message("the anchors"),
        )
        yield from anchor_notes(graph, settings)
        return
    try:
        graph.value("usable_calibration", Calibration)
    except CalibrationError as error:
        yield Message(
            "The scene has no usable anchors. So on average {share:.0%} of the weight goes to greenness alone, which "
            "sees no water stress, and the rest to PT-JPL, which also gives H and LE. {error}",
            share=share,
            error=error,
        )
