"""Looks inside a run: its anchors, its iteration, and where its energy goes."""

from contextlib import suppress
from typing import TypeAlias

import holoviews as hv
import numpy as np
import pandas as pd

from evapolab._messages import Message, _
from evapolab.analysis.common.labels import Runs, labelled
from evapolab.analysis.zones import class_values
from evapolab.errors import CalibrationError, InputError, suggest
from evapolab.model.results.result import Result
from evapolab.steps.iteration import Iteration
from evapolab.views import charts, style
from evapolab.views.charts import View

Cloud: TypeAlias = dict[str, dict[str, np.ndarray | list[float]]]
CLOUD_POINTS = 3000
FLUXES = {"G": style.SERIES[4], "H": style.SERIES[1], "LE": style.SERIES[0]}
_TRACES = {
    "rah": "rah [s/m]",
    "slope": Message("Slope of dT"),
    "u_star_next": "u* [m/s]",
    "psi_m": "ψm",
    "obukhov_length": "L [m]",
}


def cloud_points(run: Result) -> Cloud:
    """NDVI and Ts of an even share of the pixels, of each anchor pool, and of the anchors."""
    layer = "ts_datum" if "ts_datum" in run else "ts"
    ndvi, ts = run.preview("ndvi").ravel(), run.preview(layer).ravel()
    known = np.flatnonzero(np.isfinite(ts))
    shown = known[np.linspace(0, known.size - 1, min(known.size, CLOUD_POINTS)).astype(int)]
    points: Cloud = {"pixels": {"ndvi": ndvi[shown], "ts": ts[shown]}}
    points |= {name: {"ndvi": [], "ts": []} for name in ("cold pool", "hot pool", "cold", "hot")}
    with suppress(CalibrationError):  # the cloud shows why
        if found := run.calibration:
            sides = (("cold", found.cold_pool, found.cold), ("hot", found.hot_pool, found.hot))
            for side, pool, anchor in sides:
                points[f"{side} pool"] = {"ndvi": np.array(pool.ndvi), "ts": np.array(pool.ts)}
                points[side] = {"ndvi": [anchor.ndvi], "ts": [getattr(anchor, layer)]}
    return points


def ts_limits(cloud: Cloud) -> tuple[float, float]:
    """An axis for `cloud_points`. The pools leave it alone, so that it stays put as their thresholds move."""
    pixels, anchors = cloud["pixels"]["ts"], [*cloud["cold"]["ts"], *cloud["hot"]["ts"]]
    low, high = np.min(pixels) - 2, np.max(pixels) + 3
    return float(min([low, *(ts - 1 for ts in anchors)])), float(max([high, *(ts + 1 for ts in anchors)]))


def ndvi_ts(run: Result, *, size: int = 300, title: str = Message("Anchor pools")) -> View:
    """The cloud of pixels in NDVI and Ts, with the anchor pools and the anchors.

    Parameters
    ----------
    run
        A live or a saved run.
    size, title
        The frame's side [screen pixels], and the text above it.
    """
    looks = {
        "pixels": {"color": "#8a8a8a", "size": 2, "alpha": 0.35},
        Message("cold pool"): {"color": style.SERIES[0], "size": 3},
        Message("hot pool"): {"color": style.SERIES[4], "size": 3},
        "cold": {"color": style.COLD, "size": 13, "marker": "inverted_triangle", "line_color": "black"},
        "hot": {"color": style.HOT, "size": 13, "marker": "triangle", "line_color": "black"},
    }
    points = cloud_points(run)
    parts = [
        hv.Scatter(points[name], "ndvi", "ts", label=_(name)).opts(
            **look, show_legend=name != "pixels", hooks=[charts.named(name)]
        )
        for name, look in looks.items()
    ]
    axes = {"xlabel": "NDVI", "ylabel": "Ts [K]", "xlim": (-0.45, 1), "ylim": ts_limits(points)}
    return charts.finish(parts, _(title), run.simulated, size, size, **axes, legend_position="top_left")


def iteration_trace(
    runs: Runs[Result] | Iteration, quantity: str = "rah", *, width: int = 420, height: int = 240
) -> View:
    """A column of the plain iteration's table, pass by pass.

    Parameters
    ----------
    runs
        One run, several, a dictionary of them by name, or the result of `steps.iterate_anchors`.
    quantity
        `rah` [s/m], `slope` [-], `u_star_next` [m/s], `psi_m` [-] or `obukhov_length` [m].
    width, height
        Of the frame [screen pixels].
    """
    if quantity not in _TRACES:
        hint = suggest(quantity, _TRACES)
        raise InputError("The iteration table has no '{quantity}'. {hint}", quantity=quantity, hint=hint)
    if isinstance(runs, Iteration):
        traces, simulated = [("", runs)], False
    else:
        named = labelled(runs)
        dated = len({run.date for _, run in named}) > 1
        traces = [
            (f"{label}, {run.date}" if dated else label, found.iteration)
            for label, run in named
            if (found := run.calibration)
        ]
        if not traces:
            raise InputError(
                "These runs have no anchors, so nothing was iterated. Use the preset sebal or metric."
            )
        simulated = any(run.simulated for _, run in named)
    parts, colours = [], charts.colours_for(label for label, _ in traces)
    for label, iteration in traces:
        table = pd.DataFrame(iteration.passes)[["iteration", quantity]]
        name = _("{label} (fails)", label=label).strip() if iteration.failure else label
        parts.append(hv.Curve(table, "iteration", quantity, label=name).opts(color=colours[label]))
        parts.append(hv.Scatter(table, "iteration", quantity, label=name).opts(color=colours[label], size=6))
    axes = {"xlabel": _("Pass"), "ylabel": _(_TRACES[quantity]), "legend_position": "top_right"}
    title = _("The plain iteration at the hot anchor")
    return charts.finish(parts, title, simulated, width, height, **axes, padding=0.06)


def energy_partition(run: Result, *, width: int = 520, height: int = 240) -> View:
    """How Rn divides into G, H and LE: at the anchors, in the whole scene, and by land-cover class.

    Parameters
    ----------
    run
        A live or a saved run. Classes need a scene with land cover.
    width, height
        Of the frame [screen pixels].
    """
    rows, found = [], run.calibration
    anchors = {_("cold anchor"): found.cold, _("hot anchor"): found.hot} if found else {}
    for symbol in FLUXES:
        run.require(layer := symbol.lower())
        places = {name: getattr(anchor, layer) for name, anchor in anchors.items()}
        places[_("whole scene")] = run.preview(layer)
        if "pure_land_cover" in run:
            places |= {style.class_label(name): v for name, v in class_values(run, layer, survey=True)}
        rows += [(place, symbol, np.nanmean(v)) for place, v in places.items() if np.isfinite(v).any()]
    bars = hv.Bars(rows, [("place", _("place")), ("flux", _("flux"))], ("value", _("value"))).opts(
        stacked=True, cmap=FLUXES, line_color="white", tools=["hover"]
    )
    axes = {"xlabel": "", "ylabel": _("Flux at the overpass [W/m²]"), "xrotation": 30, "show_grid": False}
    return charts.finish([bars], _("Where net radiation goes"), run.simulated, width, height, **axes)
