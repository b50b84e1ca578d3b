"""An explorer's two rows of plots."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from evapolab._messages import Message, _
from evapolab.errors import CalibrationError, InputError
from evapolab.lab.state import State, works
from evapolab.model.method.wiring import LAYERS
from evapolab.model.results.explanations import Story
from evapolab.model.results.live_runs import Run
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views import pictures, style
from evapolab.views.live import LiveMap
from evapolab.views.live_balance import LiveFluxes, LiveLine
from evapolab.views.live_charts import CHARTS, Chart, LiveScores
from evapolab.views.pictures import Marker, Picture

# What the first map can show besides a layer: its name in the menu, and a layer that it needs.
BACKDROPS = {
    "true_colour": (Message("True colour"), "blue"),
    "false_colour": (Message("False colour"), "swir1"),
    "cover": (Message("Land cover"), "land_cover"),
}
_MAP = 320  # screen pixels on a laptop, like the frames of the charts
_LONGEST_TITLE = 32


class Plots:
    """Above: the lesson's own map, ET or its change, and the towers. Below: the energy balance."""

    def __init__(
        self,
        state: State,
        view: tuple[str, str],
        chart: str | None,
        reach: float,
        on_tap: Callable[[float, float], None],
        settings: Sequence[str],
    ) -> None:
        self._choices = [{n: c} for n in settings if n in DECLARATIONS for c in DECLARATIONS[n].choices]
        self.pixel: tuple[float, float] | None = None
        self._chart_name, self._scales = chart, dict[tuple[str, str], style.Scale]()
        self._state, self._change = state, style.Scale(-reach, reach, style.CHANGE)
        ground = self._blank(state.start)
        ground = replace(ground, values=np.zeros_like(ground.values))
        self.first = LiveMap(ground, _MAP, on_tap)
        self.second = LiveMap(ground, _MAP, on_tap, linked=self.first)
        self.scores = LiveScores([tower.name for tower in state.place.towers_as_read])
        self.line, self.fluxes = LiveLine(), LiveFluxes()
        self.chart: Chart | None = None
        self._line_date = ""
        with suppress(CalibrationError, InputError):  # the status line says why
            self.chart = CHARTS[chart](state.start) if chart else None
        self.show(state.start, view, or_blank=True)
        self.upper = [part.figure for part in (self.first, self.second, self.scores)]
        self.lower = [part.figure for part in (self.chart, self.line, self.fluxes) if part]
        for figure in self.lower:
            figure.tags = ["stretches"]

    def _blank(self, run: Run) -> Picture:
        grid = run.survey.grid
        nothing = np.full(grid.shape, np.nan, np.float32)
        return Picture(
            _("No map"), self._change, nothing, grid, run.grid, lambda w: np.full((w.height, w.width), np.nan)
        )

    def _marked(self, run: Run, *markers: Marker) -> tuple[Marker, ...]:
        clicked = [pictures.pixel_marker(*self.pixel)] if self.pixel else []
        return (*pictures.uncrowded(markers, run.grid), *clicked)

    def _scale(self, run: Run, layer: str) -> style.Scale:
        """It holds the layer under each choice of the menus too, where that takes no calibration."""
        start = self._state.start
        try:
            scale = style.fitted_scale(layer, start.preview(layer))
        except (CalibrationError, InputError):
            return style.fitted_scale(layer, run.preview(layer))
        for choice in [] if "calibration" in start.depends_on(layer) else self._choices:
            with suppress(CalibrationError, InputError):
                other = style.fitted_scale(layer, start.with_settings(**choice).preview(layer))
                scale = scale._replace(low=min(scale.low, other.low), high=max(scale.high, other.high))
        return scale

    def _layer(self, run: Run, layer: str, markers: tuple[Marker, ...]) -> Picture:
        """On a scale that is fitted to each date once, before any change."""
        key = (layer, str(run.date))
        if key not in self._scales:
            self._scales[key] = self._scale(run, layer)
        picture = pictures.layer_picture(run, layer, markers, self._scales[key])
        if len(picture.title) > _LONGEST_TITLE:
            return replace(picture, title=style.with_unit(LAYERS[layer].symbol, LAYERS[layer].unit))
        return picture

    def _first(self, run: Run, layer: str) -> Picture:
        pools = pictures.pool_markers(run) if self._chart_name == "pools" else ()
        markers = pools + self._marked(run, *pictures.station_markers(run), *pictures.markers_of(run))
        if layer == "cover":
            return pictures.cover_picture(run, markers)
        if layer in pictures.PHOTOS:
            return pictures.photo_picture(run, markers, layer)
        return self._layer(run, layer, markers)

    def _second(self, run: Run, view: tuple[str, str]) -> Picture:
        state = self._state
        markers = self._marked(run, *pictures.markers_of(run, state.place.towers_as_read, anchors=False))
        if view[1] == "error" and (truth := state.place.truth) and truth.covers(run):
            return truth.picture(run, markers)
        if view[1] == "change" and run.settings != state.start.settings and works(state.start):
            change = pictures.difference_picture(run, state.start, "et_daily", markers, self._change)
            if (np.abs(change.values) > 1e-5).any():
                return replace(change, title=_("ET change [mm/day]"))
        # Until there is a change to show: ET, or what lies behind it if the first map has ET already.
        return self._layer(run, "ts" if view == ("et_daily", "change") else "et_daily", markers)

    def show(self, run: Run, view: tuple[str, str], or_blank: bool = False) -> None:
        """Both maps change, or, if the run fails, neither does."""
        made = []
        for make in (lambda: self._first(run, view[0]), lambda: self._second(run, view)):
            try:
                made.append(make())
            except (CalibrationError, InputError):
                if not or_blank:
                    raise
                made.append(self._blank(run))
        self.first.show(made[0])
        self.second.show(made[1])

    def finish(self, run: Run, story: Story | None) -> None:
        """What can wait until the slider rests."""
        if self.chart:
            self.chart.show(run)
        if self._line_date != str(run.date):
            self._line_date = str(run.date)
            self.line.begin(self._state.start if works(self._state.start) else run)
        self.line.show(run, story)
        self.fluxes.show(run, story)
        self.first.sharpen()
        self.second.sharpen()

    def unzoom(self) -> None:
        """A page that has just opened shows the whole scene."""
        for live in (self.first, self.second):
            if live.view != (None, None):
                live.view = (None, None)
                live.sharpen()
