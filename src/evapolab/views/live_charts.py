"""Charts that change in place: the towers, the anchor pools, the iteration and the spectrum."""

from contextlib import suppress
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from bokeh.models import ColumnDataSource, HoverTool
from bokeh.models.annotations.labels import Title
from bokeh.plotting import figure

from evapolab import steps
from evapolab._messages import _
from evapolab.analysis.common.scoring import scores
from evapolab.analysis.towers.comparison import Comparison
from evapolab.errors import CalibrationError, InputError
from evapolab.model.method import band_weights
from evapolab.model.results.live_runs import Run
from evapolab.samples import label as sample_label
from evapolab.views import charts, diagnostics, style, towers
from evapolab.views.live import source_named
from evapolab.views.style import titled

# Screen pixels of the frames on a laptop 1366 pixels wide. The page scales them to its window.
_SCORES, _CHART = (235, 250), (260, 130)
_AXIS = {
    "major_label_text_font_size": style.FONTS["ticks"],
    "axis_label_text_font_size": style.FONTS["labels"],
    "axis_label_text_font_style": "normal",
    "axis_label_standoff": 2,
    "minor_tick_line_color": None,
}


def chart_figure(x_label: str, y_label: str, size: tuple[int, int] = _CHART, **ranges: Any) -> Any:
    """A figure with no tools. An axis that has no range here gets it when the chart is shown."""
    ranges = {"x_range": (0, 1), "y_range": (0, 1)} | ranges
    plot: Any = figure(x_axis_label=x_label, y_axis_label=y_label, title=" ", tools="", **ranges)
    style.tidy_toolbar(plot)
    return _small(plot, size)


def _small(plot: Any, size: tuple[int, int]) -> Any:
    plot.update(frame_width=size[0], frame_height=size[1], toolbar_location="above")
    plot.title.text_font_size = style.FONTS["title"]
    for axis in plot.axis:
        axis.update(**_AXIS)
    return plot


def small_legend(plot: figure, location: str) -> None:
    plot.legend[0].update(
        location=location,
        label_text_font_size=style.FONTS["legend"],
        padding=2,
        spacing=0,
        margin=2,
        glyph_height=12,
        glyph_width=12,
        label_height=12,
        background_fill_alpha=0.6,
        border_line_alpha=0,
    )


def _score_lines(pairs: pd.DataFrame, before: pd.DataFrame, digits: int) -> str:
    """The scores of `pairs`. An earlier score stands only beside one of the same towers and days."""
    both = pairs.merge(before, on=["tower", "date"], suffixes=("", "_before"))
    found = scores(pairs["modelled"], pairs["measured"])
    shared, first = (scores(both[f"modelled{end}"], both[f"measured{end}"]) for end in ("", "_before"))

    def score(name: str, sign: str, compared: bool) -> str:
        whole, value, was = (f"{scored[name]:{sign}.{digits}f}" for scored in (found, shared, first))
        return _("{value} (was {was})", value=value, was=was) if compared else whole

    same = len(both) == len(pairs)
    r2 = "" if np.isnan(found["r2"]) else f", R² {found['r2']:.2f}"
    text = f"RMSE {score('rmse', '', same)}, n {found['n']:.0f}\n{_('bias')} {score('bias', '+', same)}{r2}"
    if len(both) and not same:
        text += "\n" + _("{count} in common: RMSE {rmse}", count=len(both), rmse=score("rmse", "", True))
    return text


class LiveScores:
    """The 1:1 plot with its scores. Hollow marks show where the points were at the start."""

    def __init__(self, tower_names: list[str]) -> None:
        self.figure = plot = chart_figure(_("Tower"), _("Model"), _SCORES)
        self._words = Title(text=" \n ", text_font_size="9pt", text_font_style="normal", standoff=2)
        plot.add_layout(self._words, "below")
        plot.line([-2000, 2000], [-2000, 2000], color="#777777")
        self._start = plot.scatter(x=[], y=[], size=6, fill_color=None, line_color="#aaaaaa").data_source
        self._dots = {}
        for name, colour, shape in zip(tower_names, cycle(style.SERIES), cycle(charts.SHAPES)):
            data = ColumnDataSource({"x": [], "y": [], "day": []})
            self._dots[name] = plot.scatter(
                source=data, size=7, color=colour, marker=shape, legend_label=sample_label(name)
            )
        if tower_names:
            small_legend(plot, "left")
            plot.legend[0].update(ncols=3, spacing=4, label_standoff=1, margin=0)
            plot.add_layout(plot.legend[0], "above")
            tips = [(_("date"), "@day"), (_("tower"), "@x{0.00}"), (_("model"), "@y{0.00}")]
            plot.add_tools(HoverTool(renderers=list(self._dots.values()), tooltips=tips))
        else:
            plot.title.text = _("Towers")
            self._words.text = _("No tower here, so\nnothing to compare with.")
            plot.axis.visible = plot.grid.visible = plot.renderers[0].visible = False

    @property
    def text(self) -> str:
        return str(self._words.text)

    def show(self, now: Comparison, start: Comparison, variable: str) -> None:
        pairs, before = (c.pairs[c.pairs["variable"] == variable] for c in (now, start))
        if len(pairs) and set(pairs["unit"]) != set(before["unit"]):  # Kc of another reference crop
            before = before[:0]
        low, high = towers.limits_for(variable, pd.concat([before, pairs]))
        for axis in (self.figure.x_range, self.figure.y_range):
            axis.update(start=low, end=high)
        title = _("ET [mm/day]") if variable == "et_daily" else towers.variable_title(variable, pairs)
        self.figure.title.text = titled(title, now.simulated)
        self._start.data = {"x": before["measured"].to_numpy(), "y": before["modelled"].to_numpy()}
        for name, dots in self._dots.items():
            own = pairs[pairs["tower"] == name]
            x, y = own["measured"].to_numpy(), own["modelled"].to_numpy()
            dots.data_source.data = {"x": x, "y": y, "day": own["date"].dt.strftime("%Y-%m-%d").tolist()}
        text = _score_lines(pairs, before, 2 if variable in ("et_daily", "kc") else 1)
        self._words.text = text.replace("-", "−") if len(pairs) else _("No pair could be compared.")


class LivePools:
    """The NDVI-Ts cloud with the anchor pools."""

    def __init__(self, run: Run) -> None:
        self.figure = _small(charts.rendered(diagnostics.ndvi_ts(run)), _CHART)
        self._sources = {name: source_named(self.figure, name) for name in diagnostics.cloud_points(run)}
        self.figure.legend.visible = False  # the map beside it labels the same marks

    def show(self, run: Run) -> None:
        cloud = diagnostics.cloud_points(run)
        for name, points in cloud.items():
            self._sources[name].data = points
        low, high = diagnostics.ts_limits(cloud)
        self.figure.y_range.update(start=low, end=high, reset_start=low, reset_end=high)


class LiveIteration:
    """The plain iteration's resistance at the hot anchor, and the root that it should settle on."""

    def __init__(self, run: Run) -> None:
        self.figure = plot = chart_figure(_("Pass"), _("Hot anchor rah [s/m]"))
        self._passes = ColumnDataSource({"x": [], "y": []})
        self._root = plot.line(
            [0, 100], [0, 0], color=style.SERIES[1], line_dash="dashed", legend_label=_("root")
        ).data_source
        plot.line(source=self._passes, color=style.SERIES[0], legend_label=_("plain iteration"))
        plot.scatter(source=self._passes, color=style.SERIES[0], size=4)
        small_legend(plot, "top_right")
        self.show(run)

    def show_failure(self, run: Run) -> None:
        """A run with no maps: if only its iteration is at fault, show how that went."""
        with suppress(CalibrationError, InputError):
            self.show(run.with_settings(solver="root"), as_iteration=run.settings.solver != "root")

    def show(self, run: Run, as_iteration: bool = False) -> None:
        self.figure.visible = run.calibration is not None
        if (found := run.calibration) is None:
            return
        table, failed = found.iterations, found.iteration_failure
        rah = np.append(table["rah"], table["rah_next"].iloc[-1:] if failed else [])
        self._passes.data = {"x": np.arange(rah.size) + 1, "y": rah}
        self._root.data = {"x": [0, 100], "y": [found.hot.rah] * 2}
        low, high = charts.span([*rah, found.hot.rah])
        self.figure.y_range.update(start=low, end=high)
        self.figure.x_range.update(start=0.5, end=max(rah.size, 12) + 0.5)
        if run.settings.solver == "root" and not as_iteration:
            title = _("Root found where iteration fails") if failed else _("Root found; iteration agrees")
        else:
            title = _("The iteration fails") if failed else _("Settles in {passes} passes", passes=len(table))
        self.figure.title.text = titled(title, run.simulated)


class LiveSpectrum:
    """The solar spectrum of the `spectrum_` settings, and the weight of each band."""

    def __init__(self, run: Run) -> None:
        self.figure = plot = chart_figure(
            _("Wavelength [µm]"), _("Sun [W/(m² nm)]"), x_range=(0.3, 2.5), y_range=(0, 2.7)
        )
        plot.title.text, plot.xgrid.visible = _("Spectrum and weights"), False
        self._bands = ColumnDataSource({"left": [], "right": [], "x": [], "text": [], "colour": []})
        plot.quad(source=self._bands, top=3, bottom=0, color="colour", alpha=0.18, line_color=None)
        plot.text(
            source=self._bands,
            y=2.65,
            angle=np.pi / 2,
            text_align="right",
            text_baseline="middle",
            text_font_size="8pt",
        )
        self._curve = plot.line(x=[], y=[], color="black").data_source
        self.show(run)

    def show(self, run: Run) -> None:
        s = run.settings
        wavelength, irradiance = steps.solar_spectrum(
            s.spectrum_zenith, s.spectrum_water, s.spectrum_elevation
        )
        self._curve.data = {"x": wavelength / 1000, "y": irradiance}
        bands = pd.DataFrame(band_weights.shares(run.scene.sensor), columns=["left", "right"])
        bands = bands.clip(upper=2500) / 1000
        bands["x"] = bands.mean(axis=1)
        bands["text"] = [f"{weight:.3f}" for weight in run.value("surface_weights", tuple)[0]]
        bands = bands.sort_values("left").assign(
            colour=[style.SERIES[n] for n in (0, 2, 1, 3, 4, 5, 7)[: len(bands)]]
        )
        self._bands.data = bands.to_dict("list")


Chart = LivePools | LiveIteration | LiveSpectrum
CHARTS: dict[str, type[Chart]] = {"pools": LivePools, "iteration": LiveIteration, "spectrum": LiveSpectrum}
