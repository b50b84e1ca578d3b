"""The method's central idea, live: the line of dT through the anchors, and how it divides a pixel's energy."""

import numpy as np
from bokeh.models import ColumnDataSource

from evapolab._messages import _
from evapolab.model.results.explanations import Story, show
from evapolab.model.results.live_runs import Run
from evapolab.views import charts, style
from evapolab.views.diagnostics import FLUXES
from evapolab.views.live_charts import chart_figure, small_legend
from evapolab.views.style import titled

_ENDS = np.array([200.0, 400.0])  # K
_PLACES = ("hot", "pixel", "cold")


def _values(story: Story | None) -> dict[str, float]:
    return {line.name: line.value for line in story.lines} if story else {}


class LiveLine:
    """dT against Ts. A dashed line shows where it lay at the start."""

    def __init__(self) -> None:
        self.figure = plot = chart_figure(_("Ts at the datum [K]"), "dT [K]")
        plot.hspan([0], color="#999999")
        self._start = plot.line(x=[], y=[], color="#999999", line_dash="dashed").data_source
        self._line = plot.line(x=[], y=[], color="black", line_width=2).data_source
        self.points = ColumnDataSource({name: [] for name in ("x", "y", "name", "shape", "colour", "offset")})
        plot.scatter(source=self.points, marker="shape", fill_color="colour", line_color="black", size=12)
        plot.text(source=self.points, text="name", y_offset="offset", anchor="center", text_font_size="8pt")
        self._scene: tuple[float, float] = (0, 1)

    def begin(self, start: Run) -> None:
        """Take the axes and the dashed line from this run."""
        ts = start.preview("ts_datum")
        self._scene = float(np.nanpercentile(ts, 0.1)), float(np.nanpercentile(ts, 99.9))
        found = start.calibration
        self._start.data = {"x": _ENDS, "y": found.intercept + found.slope * _ENDS if found else 0 * _ENDS}

    def show(self, run: Run, story: Story | None) -> None:
        found, pixel = run.calibration, _values(story)
        self.figure.visible = found is not None
        if found is None:
            return
        self._line.data = {"x": _ENDS, "y": found.intercept + found.slope * _ENDS}
        points = [
            (found.cold.ts_datum, found.cold.dt, _("cold"), "inverted_triangle", style.COLD, -14),
            (found.hot.ts_datum, found.hot.dt, _("hot"), "triangle", style.HOT, -14),
        ]
        if "dt" in pixel:
            points.append(
                (pixel.get("ts_datum", pixel["ts"]), pixel["dt"], "pixel", "circle", style.PIXEL, 14)
            )
        self.points.data = dict(zip(self.points.data, map(list, zip(*points, strict=True)), strict=True))

        # The axes hold the starting line, so that a change shows as one, and widen only for a point outside.
        ts, dt = [*self._scene, *self.points.data["x"]], [0, *self.points.data["y"]]
        dt += list(np.interp(self._scene, self._start.data["x"], self._start.data["y"]))
        room = 0.28 * float(np.ptp(dt)) or 1
        self.figure.x_range.update(start=min(ts) - 1.5, end=max(ts) + 1.5)
        self.figure.y_range.update(start=min(dt) - room, end=max(dt) + room)
        sign = "−" if found.intercept < 0 else "+"
        title = f"dT = {show(round(found.slope, 4))} Ts {sign} {abs(found.intercept):.2f}"
        self.figure.title.text = titled(title, run.simulated)


class LiveFluxes:
    """Rn divided into G, H and LE, at the anchors and at the clicked pixel. A flux below zero goes left."""

    def __init__(self) -> None:
        self.figure = plot = chart_figure("", "", y_range=list(map(_, _PLACES)))
        plot.grid.visible = False
        self.bars = {name: ColumnDataSource({"y": [], "left": [], "right": []}) for name in FLUXES}
        for name, colour in FLUXES.items():
            plot.hbar(left="left", source=self.bars[name], height=0.75, color=colour, legend_label=name)
        self._words = ColumnDataSource({name: [] for name in ("x", "y", "text", "anchor", "colour")})
        plot.text(source=self._words, anchor="anchor", text_color="colour", text_font_size="8pt")
        small_legend(plot, "center")
        plot.legend[0].update(orientation="horizontal", spacing=10, margin=0)
        plot.add_layout(plot.legend[0], "below")

    def show(self, run: Run, story: Story | None) -> None:
        found, pixel = run.calibration, _values(story)
        anchors = {_("cold"): found.cold, _("hot"): found.hot} if found else {}
        self.figure.y_range.factors = list(map(_, _PLACES if found else ["pixel"]))
        fluxes = {place: (anchor.g, anchor.h, anchor.le) for place, anchor in anchors.items()}
        words: list[tuple[float, str, str, str, str]] = []
        if {"g", "h", "le"} <= pixel.keys():
            fluxes[_("pixel")] = (pixel["g"], pixel["h"], pixel["le"])
        else:
            why = _("No value here") if story else _("Click a map")
            words.append((0, _("pixel"), f" {why}", "center_left", "#555555"))
        parts = np.reshape(list(fluxes.values()), (-1, len(FLUXES)))
        gains, losses = parts.clip(min=0).cumsum(axis=1), parts.clip(max=0).cumsum(axis=1)
        ends = np.where(parts < 0, losses, gains)
        for column, bar in enumerate(self.bars.values()):
            bar.data = {"y": list(fluxes), "left": (ends - parts)[:, column], "right": ends[:, column]}
        reach = charts.span(ends.ravel())
        for place, row, row_ends in zip(fluxes, parts, ends, strict=True):
            words.append((max(*row_ends, 0), place, f" Rn {row.sum():.0f}", "center_left", "black"))
            words += [
                (end - part / 2, place, show(round(part)), "center", ink)
                for part, end, ink in zip(row, row_ends, ("black", "white", "white"), strict=True)
                if abs(part) > 0.07 * reach[1]
            ]
        self._words.data = dict(zip(self._words.data, map(list, zip(*words, strict=True)), strict=True))
        self.figure.x_range.update(start=reach[0], end=1.1 * reach[1])
        self.figure.title.text = titled("Rn = G + H + LE [W/m²]", run.simulated)
