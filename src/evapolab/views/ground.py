"""Measurements on the ground: tower overpasses, closure, the footprint, and fractions through the day."""

import holoviews as hv
import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import _
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.views import charts, style
from evapolab.views.charts import View
from evapolab.views.towers import score_line

# For each variable, the ends of the axes and the frame's side [screen pixels].
_AGREEMENT = {"rn": ((0, 1000), 300), "g": ((-50, 300), 300), "et_daily": ((0, 11), 230)}


def agreement(
    modelled: pd.Series, measured: pd.Series, variable: str, title: str, simulated: bool = False
) -> View:
    """Many points against the 1:1 line, with their scores."""
    limits, size = _AGREEMENT[variable]
    axes = ["measured", "modelled"]
    line = hv.Curve([limits[:1] * 2, limits[1:] * 2], *axes).opts(color="#555555", line_width=1)
    dots = hv.Scatter((measured, modelled), *axes).opts(color=style.SERIES[0], size=4, alpha=0.4)
    heading = f"{charts.heading(title, simulated)}\n{score_line(modelled, measured, variable)}"
    ranges = {"xlim": limits, "ylim": limits, "xlabel": _("Tower"), "ylabel": _("Model")}
    return charts.finish([line, dots], "", simulated, size, size, **ranges).opts(title=heading)


def closure_plot(closed: ClosedTower, size: int = 260) -> View:
    """H + LE as measured against Rn − G by day; orange intervals were dropped."""
    table = closed.table.dropna(subset="ratio")
    available = table["rn"] - table["g"]
    points = pd.DataFrame({"available": available, "turbulent": available * table["ratio"]})
    parts = [hv.Curve([(0, 0), (800, 800)], *points.columns).opts(color="#555555", line_width=1)]
    for label, rows, colour in ((_("kept"), ~table["dropped"], 0), (_("dropped"), table["dropped"], 4)):
        dots = hv.Scatter(points[rows], *points.columns, label=label)
        parts.append(dots.opts(color=style.SERIES[colour], size=3, alpha=0.5))
    axes = {"xlim": (0, 750), "ylim": (0, 750), "xlabel": "Rn − G [W/m²]", "ylabel": "H + LE [W/m²]"}
    return charts.finish(
        parts, _("Closure"), closed.tower.simulated, size, size, **axes, legend_position="top_left"
    )


def tower_days(closed: ClosedTower, width: int = 480, height: int = 260) -> View:
    """Daily ET as measured, and after screening and closing."""
    days, dates = closed.days, pd.to_datetime(closed.days.index)
    parts = [
        hv.Curve((dates, days["et_measured"]), "date", "et", label=_("as measured")).opts(color="#888888"),
        hv.Scatter((dates, days["et"]), "date", "et", label=_("kept and closed")).opts(
            color=style.SERIES[0], size=6
        ),
    ]
    title = _("{kept} of {days} days kept", kept=days["et"].count(), days=len(days))
    axes = {"xlabel": "", "ylabel": _("ET [mm/day]"), "ylim": (0, 10), "legend_position": "top_right"}
    return charts.finish(parts, title, closed.tower.simulated, width, height, **axes)


def footprint_curve(scale: float, width: int = 620, height: int = 220) -> View:
    """The share of the flux that comes from each 30 m pixel upwind."""
    edges = np.arange(0, 901, 30.0)
    bars = hv.Histogram(
        (edges, 100 * np.diff(steps.footprint_share(edges, scale))), kdims="distance", vdims="share"
    )
    half, most = (steps.footprint_distance(share, scale) for share in (0.5, 0.8))
    title = _(
        "Peak at {peak:.0f} m; half from within {half:.0f} m, 80 % within {most:.0f} m",
        peak=steps.footprint_peak(scale),
        half=half,
        most=most,
    )
    axes = {"xlabel": _("Distance upwind [m]"), "ylabel": _("Share of the flux [%]"), "ylim": (0, 60)}
    return charts.finish(
        [bars.opts(color=style.SERIES[0], line_color="white")], title, False, width, height, **axes
    )


def fraction_course(fractions: pd.DataFrame, hour: float, size: int = 230) -> View:
    """The median day of EF and ETrF, with the middle half of the days shaded."""
    parts = [
        hv.Curve([(hour, 0), (hour, 2)], "hour", "fraction").opts(
            color="black", line_dash="dashed", line_width=1
        )
    ]
    for name, label, colour in (("ef", "EF", style.SERIES[0]), ("etrf", "ETrF", style.SERIES[1])):
        low, middle, high = (fractions.groupby("hour")[name].quantile(q) for q in (0.25, 0.5, 0.75))
        band = hv.Area((middle.index, low, high), "hour", ["fraction", "upper"])
        parts.append(band.opts(color=colour, alpha=0.15, line_alpha=0))
        parts.append(hv.Curve((middle.index, middle), "hour", "fraction", label=label).opts(color=colour))
    axes = {"xlabel": _("Local hour"), "ylabel": _("Fraction"), "ylim": (0, 1.6)}
    return charts.finish(parts, _("The median day"), False, size, size, **axes, legend_position="top_left")
