"""Controls, maps and the tower comparison on one screen."""

import asyncio
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from threading import RLock
from typing import ParamSpec

import ipywidgets as widgets
from traitlets.utils.bunch import Bunch

from evapolab import samples
from evapolab._messages import Message, _
from evapolab.analysis.common.labels import labelled
from evapolab.analysis.towers.comparison import VARIABLES, Comparison, Towers
from evapolab.errors import CalibrationError, InputError, suggest
from evapolab.lab import controls
from evapolab.lab.canvas import Canvas, Folds, present
from evapolab.lab.keeping import keep
from evapolab.lab.plots import BACKDROPS, Plots
from evapolab.lab.state import Place, Points, State, place_of, sample_place, works
from evapolab.model.engine.execution import execution
from evapolab.model.method.wiring import LAYERS, MAIN_LAYERS
from evapolab.model.results.explanations import folded
from evapolab.model.results.live_runs import Run
from evapolab.samples.catalogue import having, listing
from evapolab.views.live_charts import CHARTS, LiveIteration

P = ParamSpec("P")
_OWN = Message("the runs given")
_WORKING = Message("Running the dates")
_CALM = 0.15  # seconds without a change before the towers are compared


def _progress(say: Callable[[str], None]) -> AbstractContextManager[object]:
    def report(doing: str, done: int, total: int) -> None:
        say(Message("{doing}: {done} of {total}", doing=Message(doing), done=done, total=total))

    return execution(progress=report)


def _title(runs: Sequence[Run]) -> str:
    """The menu's name for runs that are not a whole sample."""
    first, *others = (samples.holding(run.scene) for run in runs)
    if first and all(other is first for other in others):
        dates = len({run.date for run in runs})
        return Message("{name}, dates: {count}", name=listing(first.name).title, count=dates)
    return _OWN


class Explorer:
    """Made by `explore`. `run` is the last run that worked, and `comparison` its scores over all dates.

    `widgets` holds every control by name, so code can move them as a hand would.
    """

    def __init__(
        self,
        runs: Sequence[Run],
        settings: Sequence[str],
        layer: str,
        variable: str,
        chart: str | None,
        towers: Towers | None,
        change: float | None,
    ) -> None:
        self._template, self._chart, self._lock = runs[0], chart, RLock()
        self._reach = change or 1.0
        self._turn, self._quiet, self._failing = 0, False, False
        name, place = place_of(runs, towers)
        self._places: dict[str, Place] = {name or _OWN: place}
        self._placed: dict[str, Points] = {}  # the anchors placed by hand on samples that were left
        self._own = [] if name else [(_title(runs), _OWN)]
        self._layers = [name for name in dict.fromkeys((layer, *MAIN_LAYERS, "dt")) if name != "quality"]
        clicks = {_("Click: pixel's story"): "story"}
        if "calibration" in runs[0].depends_on("quality"):
            clicks |= {_("Click: cold anchor"): "cold_xy", _("Click: hot anchor"): "hot_xy"}
        variables = [(_("Towers: {title}", title=title), key) for key, (title, _unit) in VARIABLES.items()]
        small = controls.dropdown
        self.widgets: dict[str, widgets.Widget] = {
            "sample": small(self._sources(), name or _OWN, _("Sample"), 150),
            "date": small(list(place.inputs), place.first_date, _("Date"), 105),
            "layer": small([layer], layer, _("First map"), 150),
            "second": small(["change", "et"], "change" if change else "et", _("Second map"), 115),
            "variable": small(variables, variable, _("Compared"), 135),
            "click": small(list(clicks.items()), "story", _("What a click on a map does"), 150),
            "reset": widgets.Button(description=_("Reset"), icon="undo", layout={"width": "auto"}),
            "name": widgets.Text(placeholder=_("a name for this run"), layout={"width": "150px"}),
            "keep": widgets.Button(description=_("Keep this run"), icon="save", layout={"width": "auto"}),
        }
        self._controls = {
            name: controls.Control(controls.declaration(name), self._guarded(self._changed))
            for name in settings
        }
        self.widgets |= {name: control.widget for name, control in self._controls.items()}
        self.widgets |= {f"{name}_off": c.switch for name, c in self._controls.items() if c.switch}
        self.status = widgets.HTML(layout={"flex": "1 1 0", "min_width": "0"})
        self.kept, self.story = widgets.HTML(layout={"display": "none"}), Folds()
        self._last_kept: tuple[object, Path, str] | None = None
        self._key = widgets.HTML(layout={"display": "none"})
        self._maps = Canvas(self._lock, 0.46, on_open=lambda: self._plots.unzoom())
        self._charts = Canvas(self._lock, 0.15)
        # Before the lessons reach the anchors, the charts of the energy balance wait for a click.
        wanted = chart or "calibration" in runs[0].depends_on(layer)
        self._charts.layout.display = None if wanted else "none"
        self._foot = controls.row([self.status, self.widgets["name"], self.widgets["keep"]])
        self._open(place)
        self._show_values()

        self.widgets["sample"].observe(self._guarded(self._sample_chosen), "value")
        self.widgets["date"].observe(self._guarded(self._date_chosen), "value")
        for view in ("layer", "second", "variable"):
            self.widgets[view].observe(self._guarded(lambda event: self._refresh()), "value")
        self.widgets["reset"].on_click(self._guarded(self._reset))
        self.widgets["keep"].on_click(self._guarded(self._keep))

    @property
    def run(self) -> Run:
        return self._state.run

    @property
    def comparison(self) -> Comparison | None:
        """None where there is no tower."""
        with self._lock:
            return self._state.comparison

    def click(self, x: float, y: float) -> None:
        """What a click on a map does: tell the pixel's story, or place an anchor.

        Parameters
        ----------
        x, y
            The place, in the scene's CRS.
        """
        self._guarded(self._clicked)(x, y)

    def _guarded(self, action: Callable[P, None]) -> Callable[P, None]:
        """A handler that shows its errors in place. A notebook would hide them in its log."""

        def handler(*given: P.args, **named: P.kwargs) -> None:
            with self._lock:
                try:
                    if not self._quiet:
                        action(*given, **named)
                except (InputError, CalibrationError) as error:
                    text = Message("{error} The maps show the last settings that worked.", error=error)
                    self._say(text, bad=True)
                except Exception as error:  # most likely from a student's own step
                    self._say(f"{type(error).__name__}: {error}", bad=True)
                    raise
                finally:
                    self._maps.flush()
                    self._charts.flush()

        return handler

    def _say(self, text: str, bad: bool = False, skipped: Sequence[str] = ()) -> None:
        self.status.value = controls.remark(text, bad, skipped)
        self._foot.layout.order = "-1" if bad else None  # an error moves up to the controls

    def _say_kept(self, text: str, bad: bool = False) -> None:
        """On a line of its own, so that it neither hides the status nor is lost under it."""
        self.kept.value = text and controls.remark(text, bad)
        self.kept.layout.display = None if text else "none"

    def _open(self, place: Place) -> None:
        self._say(_WORKING)
        self._state = State(self._template, place)
        self._quiet = True
        self.widgets["date"].options, self.widgets["date"].value = list(place.inputs), place.first_date
        self._offer_maps()
        self._quiet = False
        self._draw()

    def _offer_maps(self) -> None:
        """Fill the menus of the two maps with what this place has."""
        first = {LAYERS[name].title: name for name in self._layers if name in self.run}
        first |= {title: name for name, (title, needs) in BACKDROPS.items() if needs in self.run}
        second = {Message("Change in ET"): "change", Message("Daily ET"): "et"}
        if self._state.place.truth:
            second[Message("Error in ET, simulated")] = "error"
        for name, options, fallback in (("layer", first, self._layers[0]), ("second", second, "et")):
            menu, chosen = self.widgets[name], self.widgets[name].value
            menu.options = controls.labelled(options.items())
            menu.value = chosen if chosen in options.values() else fallback

    def _draw(self) -> None:
        """Make the figures anew. Only another sample needs this; all else changes them in place."""
        self.story.value = ""
        self._plots = Plots(
            self._state, self._view(), self._chart, self._reach, self.click, [*self._controls]
        )
        self._maps.show(self._plots.upper)
        self._charts.show(self._plots.lower)
        self._guarded(self._refresh)()

    def _view(self) -> tuple[str, str]:
        return self.widgets["layer"].value, self.widgets["second"].value

    def _show_values(self) -> None:
        try:
            run = self._state.wanted()
        except InputError:  # the controls keep the value that is refused, and `_refresh` says why
            return
        values = self._state.options | dict(run.settings)
        resting = {"overpass_wind": round(run.mean("wind_speed"), 1), "hot_etrf": 0.0}
        for name, control in self._controls.items():
            control.show(values.get(name, control.default), resting.get(name))

    def _changed(self, name: str, value: object) -> None:
        self._state.change(name, value)
        if name == "anchors":  # another method may bring thresholds of its own
            self._show_values()
        self._refresh()

    def _sources(self) -> list[tuple[str, str]]:
        return controls.labelled([*self._own, *((sample.label, sample.name) for sample in having("scenes"))])

    def _sample_chosen(self, change: Bunch) -> None:
        try:
            if change.new not in self._places:
                with _progress(self._say):
                    self._places[change.new] = sample_place(samples.load(change.new))
        finally:  # the menu names what the plots show, and no longer offers to fetch what has arrived
            menu, self._quiet = self.widgets["sample"], True
            menu.options = self._sources()
            menu.value = change.new if change.new in self._places else change.old
            self._quiet = False
        changes, self._placed[change.old] = self._state.changes, self._state.points
        self._open(self._places[change.new])
        self._state.changes, self._state.points = changes, self._placed.get(change.new, self._state.points)
        self._show_values()
        self._refresh()

    def _date_chosen(self, change: Bunch) -> None:
        ground = self.run.grid
        self._say(_WORKING)
        self._state.show_date(change.new)
        self._show_values()
        if self.run.grid != ground:
            self._draw()
        else:
            self._refresh()

    def _reset(self, button: widgets.Button) -> None:
        self._state.reset()
        self._show_values()
        self._refresh()

    def _keep(self, button: widgets.Button) -> None:
        if self._failing:  # the button was pressed before the page had disabled it
            return
        runs, source = self._state.every_date(), self.widgets["sample"].value
        name = self.widgets["name"].value.strip()
        name = name or f"{self._state.place.first_date if source == _OWN else source} {self.run.label()}"
        asked, last = (source, name, [run.settings for run in runs]), self._last_kept
        try:
            if not (last and last[0] == asked and last[1].exists()):  # else it is a double click
                with _progress(self._say_kept):
                    self._last_kept = last = (asked, *keep(runs, name))
            self._say_kept(last[2])
        except InputError as error:
            self._say_kept(str(error), bad=True)

    def _clicked(self, x: float, y: float) -> None:
        if (pixel := self.run.grid.index(x, y)) is None:
            return
        if (action := self.widgets["click"].value) == "story":
            self._plots.pixel, self._charts.layout.display = self.run.grid.xy(*pixel), None
            self._plots.show(self.run, self._view(), or_blank=True)
            self._finish()
        else:
            self._state.change(action, self.run.grid.xy(*pixel))
            self._show_values()
            self._refresh()

    def _refresh(self) -> None:
        """The maps now; the towers and the story once the controls have been still for a moment."""
        self._turn += 1
        self._say_kept("")
        failed, self._failing = self._failing, True
        try:
            run = self._state.wanted()
            self._plots.show(run, self._view())
            self._state.accept(run)
            self._failing = False
        except (CalibrationError, InputError):
            # The date or the view may have changed, and a drag leaves the charts behind the maps.
            self._plots.show(self.run, self._view(), or_blank=True)
            self._catch_up()
            raise
        finally:
            self.widgets["keep"].disabled = self._failing
        if failed:
            self._say(_WORKING)
        self._catch_up()

    def _catch_up(self) -> None:
        self._key.value = controls.colour_key(self._plots.first.picture)
        self._key.layout.display = None if self._key.value else "none"
        try:
            asyncio.get_running_loop().call_later(_CALM, self._continue, self._turn, self._afterwards())
        except RuntimeError:  # no event loop, so no one is waiting for the maps
            for _pause in self._afterwards():
                pass

    def _continue(self, turn: int, work: Iterator[None]) -> None:
        def step() -> None:
            if turn == self._turn and next(work, StopIteration) is not StopIteration:
                asyncio.get_running_loop().call_later(0.001, self._continue, turn, work)

        self._guarded(step)()

    def _finish(self) -> None:
        sound = works(self.run)  # a date may fail even with the settings of the start
        self._charts.layout.visibility = None if sound else "hidden"
        story = self.run.explain(*self._plots.pixel) if sound and self._plots.pixel else None
        self.story.value = folded(story) if story else ""
        if sound:
            self._plots.finish(self.run, story)
        if self._failing and isinstance(self._plots.chart, LiveIteration):
            with suppress(InputError):
                self._plots.chart.show_failure(self._state.wanted())

    def _afterwards(self) -> Iterator[None]:
        self._finish()
        yield
        yield from self._state.comparing()
        comparison, variable = self._state.comparison, self.widgets["variable"].value
        if comparison:
            self._plots.scores.show(comparison, self._state.start_comparison, variable)
        if not self._failing:  # else the error stays
            text, skipped = self._state.status(variable, error_on_view=self._view()[1] == "error")
            self._say(text, skipped=skipped)

    def _ipython_display_(self) -> None:
        bar = [
            self.widgets[name] for name in ("sample", "date", "layer", "second", "variable", "click", "reset")
        ]
        below = widgets.VBox([self._maps, self._key, self._charts, self._foot, self.kept, self.story])
        present([controls.row(bar), controls.grid(self._controls.values()), below])


def explore(
    runs: Run | Sequence[Run],
    settings: str | Sequence[str],
    layer: str = "et_daily",
    *,
    variable: str = "et_daily",
    change: float | None = None,
    chart: str | None = None,
    towers: Towers | None = None,
) -> Explorer:
    """Controls for these settings, over a map of `layer`, a map of ET or its change, and the towers.

    Parameters
    ----------
    runs, towers
        A run of a sample brings the sample's other dates and its towers. For your own data, give the runs
        of all dates, each with its own settings, and your towers.
    settings
        The name of each control: a setting, `sampling`, or a keyword of `close_balance`.
    layer, variable
        What the first map shows, and what is compared with the towers, at the start.
    change
        If given, the second map turns to the change in ET once there is one, on a scale that reaches this far [mm].
    chart
        One more plot: `pools`, `iteration` or `spectrum`.
    """
    listed = [run.with_settings() for _name, run in labelled(runs)]
    listed[0].require(layer)
    if variable not in VARIABLES:
        raise InputError(
            "There is no variable '{name}'. {hint}", name=variable, hint=suggest(variable, VARIABLES)
        )
    if chart and chart not in CHARTS:
        raise InputError("There is no chart '{name}'. {hint}", name=chart, hint=suggest(chart, CHARTS))
    return Explorer(
        listed, [settings] if isinstance(settings, str) else settings, layer, variable, chart, towers, change
    )
