"""Small explorers with no map: a few controls over a plot of one idea."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from html import escape
from threading import RLock
from typing import Any

import holoviews as hv
import ipywidgets as widgets
import pandas as pd

from evapolab import samples, steps
from evapolab._messages import Message, _, translated
from evapolab.analysis import close_balance, fractions_by_hour, model_overpasses, scores
from evapolab.analysis.towers.closure import ClosedTower
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.towers.tower import Tower
from evapolab.inputs.weather.record import Weather
from evapolab.lab import controls
from evapolab.lab.canvas import Canvas, present
from evapolab.model.settings.declarations import Declaration
from evapolab.views import charts, ground, style

Drawing = tuple[object, Sequence[charts.View], str]
"""The result that is shown, its plots, and HTML to put beside them."""
Draw = Callable[..., Drawing]


class Bench:
    """Controls, held by name in `widgets`, over plots of `result`.

    One for a `season` has room for two maps, and redraws when a slider is let go: each position runs every date again.
    """

    def __init__(self, settings: Sequence[Declaration], draw: Draw, season: bool = False) -> None:
        self._draw, self._values = draw, {setting.name: setting.default for setting in settings}
        self._controls = [controls.Control(setting, self._changed, not season) for setting in settings]
        self.widgets: dict[str, widgets.Widget] = {control.name: control.widget for control in self._controls}
        reset = _("Reset")
        self.widgets["reset"] = widgets.Button(
            description=reset, icon="undo", layout={"width": f"{50 + 7 * len(reset)}px"}
        )
        self.widgets["reset"].on_click(self._reset)
        self.status = widgets.HTML()
        self.result, plots, text = draw(**self._values)
        self._pipes = [hv.streams.Pipe(data=plot) for plot in plots]
        self._text = widgets.HTML(text, layout={"flex": "none"})
        self._lock = RLock()
        self._canvas = Canvas(self._lock, height=0.45)
        self._canvas.layout.flex = "1 1 0"
        if text:
            self._canvas.layout.max_width = "70%" if season else "55%"
        self._plots: list[hv.plotting.Plot] = []

    def _reset(self, button: widgets.Button) -> None:
        for control in self._controls:
            control.show(control.default)
        self._values = {control.name: control.default for control in self._controls}
        self._redraw()

    def _changed(self, name: str, value: object) -> None:
        self._values[name] = value
        self._redraw()

    def _redraw(self) -> None:
        try:
            self.result, plots, self._text.value = self._draw(**self._values)
        except (InputError, CalibrationError) as error:
            text = Message("{error} The plots show the last settings that worked.", error=error)
            self.status.value = controls.remark(text, bad=True)
            return
        self.status.value = ""
        with self._lock:
            for pipe, plot in zip(self._pipes, plots, strict=True):
                pipe.send(plot)
            self._canvas.flush()

    def _ipython_display_(self) -> None:
        if not self._plots:
            following = (hv.DynamicMap(lambda data: data, streams=[pipe]) for pipe in self._pipes)
            self._plots = [hv.renderer("bokeh").get_plot(plot) for plot in following]
            self._canvas.show([plot.state for plot in self._plots])
        shown = widgets.HBox([self._canvas, self._text])
        present([controls.grid(self._controls, self.widgets["reset"]), self.status, shown])


def _number(
    name: str, label: str, default: float, limits: tuple[float, float, float], unit: str = ""
) -> Declaration:
    return Declaration(name, label, label, default, type(default), (), limits, unit, "")


def _table(table: pd.DataFrame, caption: str) -> str:
    heading = f'<div style="max-width:36em"><b>{escape(translated(caption))}</b></div>'
    return f'<div class="evapolab-text">{heading}{table.to_html(na_rep="", border=0)}</div>'


def explore_overpasses(variable: str = "rn", *, g: Callable[..., pd.Series] | None = None) -> Bench:
    """Our `rn` or `g` against real towers at 1,065 satellite overpasses.

    Parameters
    ----------
    variable
        `rn` or `g`.
    g
        Your own function for G [W/m²], as in `model_overpasses`.
    """
    if variable not in ("rn", "g"):
        raise InputError("The overpasses can test 'rn' or 'g', not '{variable}'.", variable=variable)
    table, declared = samples.load("overpasses").table, controls.declaration
    emissivities = (Message("satellite"), "lai", "teixeira")
    settings = [
        replace(declared("shortwave_method"), default="measured"),
        declared("air_emissivity_method"),
        replace(declared("emissivity_method"), choices=emissivities, default="satellite"),
    ]
    if variable == "g":
        own_rn = Declaration("measured_rn", _("Start from the tower's Rn"), "", True, bool, (), None, "", "")
        settings = [own_rn] if g else [declared("g_method"), own_rn]

    def draw(**values: Any) -> Drawing:
        found = model_overpasses(table, g=g, **values)
        modelled, measured = found[variable], found[f"{variable}_tower"]
        covers = found.groupby("cover").apply(lambda rows: scores(rows[variable], rows[f"{variable}_tower"]))
        covers = covers.loc[covers["n"] >= 20, ["n", "bias", "rmse"]].round().astype(int).rename_axis(None)
        covers = covers.rename(index=lambda code: _(_COVERS.get(code) or code))
        covers.columns = ["n", _("Bias"), "RMSE"]
        heading = _("{flux} at real towers [W/m²]", flux=variable.capitalize())
        plot = ground.agreement(modelled, measured, variable, heading)
        return scores(modelled, measured), [plot], _table(covers, _("By land cover [W/m²]"))

    return Bench(settings, draw)


_COVERS = {
    **{"CRO": Message("crops"), "GRA": Message("grassland"), "WSA": Message("woody savanna")},
    **{"OSH": Message("open shrubs"), "CSH": Message("closed shrubs"), "ENF": Message("conifers")},
    **{"DBF": Message("deciduous forest"), "MF": Message("mixed forest"), "WET": Message("wetland")},
    "CVM": Message("crop mosaic"),
}


def explore_iteration() -> Bench:
    """The plain iteration pass by pass. It starts on the classic case of Mendonça et al."""
    settings = [
        _number("passes", Message("Passes shown"), 12, (1, 12, 1)),
        _number("wind", Message("Wind at 100 m"), 6.73, (0.3, 10, 0.01), "m/s"),
        _number("h", Message("Hot anchor H"), 353.0, (50, 600, 1), "W/m²"),
        _number("z0m", Message("Its roughness"), 0.046, (0.002, 0.2, 0.002), "m"),
    ]

    def draw(passes: int, wind: float, h: float, z0m: float) -> Drawing:
        cold, hot = (
            steps.AnchorState(ts, heat, z0m, steps.air_density(steps.air_pressure(14), ts))
            for ts, heat in ((295.06, 0), (304.32, h))
        )
        iteration = steps.iterate_anchors(cold, hot, wind)
        table = pd.DataFrame(iteration.passes[:passes]).set_index("iteration").rename_axis(None)
        stability = steps.anchor_stability(h, hot.ts, z0m, hot.air_density, wind)
        root = steps.aerodynamic_resistance(steps.friction_velocity(wind, z0m, stability), stability)
        ending = (
            Message("It fails: {failure}.", failure=iteration.failure)
            if iteration.failure
            else Message("It settles in {count} passes.", count=len(iteration.passes))
        )
        rah = (table.index, table["rah"])
        parts = [
            hv.Curve([(0, root), (13, root)], "pass", "rah", label=_("root")).opts(
                color=style.SERIES[1], line_dash="dashed"
            ),
            hv.Curve(rah, "pass", "rah", label=_("plain iteration")).opts(color=style.SERIES[0]),
            hv.Scatter(rah, "pass", "rah").opts(color=style.SERIES[0], size=6),
        ]
        limits = charts.span([float(root), *(one.rah for one in iteration.passes)])
        axes = {"xlim": (0.5, 12.5), "ylim": limits, "xlabel": _("Pass"), "ylabel": "rah [s/m]"}
        parts = [part.opts(framewise=True) for part in parts]
        plot = charts.finish(
            parts, _("Resistance at the hot anchor"), False, 330, 260, **axes, legend_position="top_right"
        )
        shown = table[["rah", "slope", "obukhov_length", "psi_m", "u_star_next", "rah_next"]].round(3)
        shown.columns = ["rah", _("slope"), "L", "ψm", _("next u*"), _("next rah")]
        caption = Message("{ending} The root is rah = {root:.2f} s/m.", ending=ending, root=root)
        return iteration, [plot], _table(shown, caption)

    return Bench(settings, draw)


def explore_fractions(closed: ClosedTower, weather: Weather) -> Bench:
    """Daily ET from one moment of a tower's day, by EF and by ETrF, against what the tower measured.

    Parameters
    ----------
    closed, weather
        A tower from `close_balance`, and weather for the same days.
    """

    def draw(hour: float, reference: str) -> Drawing:
        fractions = fractions_by_hour(closed, weather, reference)
        if fractions.empty:
            raise InputError(
                "The tower and the weather share no whole day. Check their dates and the closure settings."
            )
        hours = fractions["hour"].unique()
        now = fractions[fractions["hour"] == hours[abs(hours - hour).argmin()]]
        ways = {"EF": now["et_by_ef"], f"ETrF ({_(reference)})": now["et_by_etrf"]}
        measured, simulated = now["et_measured"], closed.tower.simulated
        plots = [
            ground.agreement(et, measured, "et_daily", _("ET by {way} [mm/day]", way=way), simulated)
            for way, et in ways.items()
        ]
        found = pd.DataFrame({way: scores(et, measured) for way, et in ways.items()})
        return found, [ground.fraction_course(fractions, hour), *plots], ""

    hour = _number("hour", Message("Overpass hour"), 10.75, (8.25, 16.75, 0.5))
    return Bench([hour, controls.declaration("reference")], draw)


def explore_closure(tower: Tower) -> Bench:
    """What screening drops from a tower's record, and what closing does to its ET.

    Parameters
    ----------
    tower
        As read by `read_tower`, with Rn, G, H and LE.
    """

    def draw(**settings: Any) -> Drawing:
        closed = close_balance(tower, **settings)
        return closed, [ground.closure_plot(closed), ground.tower_days(closed)], ""

    return Bench(
        [controls.declaration(name) for name in ("low_ratio", "high_ratio", "most_bad", "correct")], draw
    )


def explore_footprint() -> Bench:
    """How far upwind a tower sees."""
    settings = [
        _number("height", Message("Sensor height z − d"), 2.5, (1, 20, 0.5), "m"),
        _number("wind", Message("Wind"), 4.0, (1, 10, 0.5), "m/s"),
        _number("u_star", "u*", 0.4, (0.1, 1, 0.05), "m/s"),
    ]

    def draw(height: float, wind: float, u_star: float) -> Drawing:
        scale = float(steps.footprint_scale(wind, height, 0, u_star))
        return scale, [ground.footprint_curve(scale)], ""

    return Bench(settings, draw)
