"""An ipywidgets control for any setting, made from its declaration."""

import math
from collections.abc import Callable, Iterable, Sequence
from html import escape

import ipywidgets as widgets
import pandas as pd
from traitlets.utils.bunch import Bunch

from evapolab._messages import _, translated
from evapolab.analysis.towers.closure import Closure
from evapolab.analysis.towers.comparison import Sampling
from evapolab.errors import InputError, suggest
from evapolab.model.settings.declarations import Declaration, declarations_of
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.views.pictures import Picture
from evapolab.views.style import class_label

OnChange = Callable[[str, object], None]
_KNOWN = DECLARATIONS | declarations_of(Sampling) | declarations_of(Closure)
# ipywidgets leaves a slider's number more room than its track.
_STYLE = """<style>
.evapolab .widget-readout { min-width: 44px; max-width: 46px }
.evapolab .widget-label, .evapolab select, .evapolab button, .evapolab input, .evapolab label { font-size: 12px }
.evapolab .widget-dropdown > select { min-width: 0; padding-right: 18px }
.evapolab .slider-container { min-width: 50px }
.evapolab .unset .slider-container, .evapolab .unset .widget-readout { opacity: 0.35 }
.evapolab-text { font-size: clamp(12px, 0.8vw, 17px); line-height: 1.35 }
.evapolab-text table { border-collapse: collapse }
.evapolab-text td, .evapolab-text th { padding: 0 7px; text-align: right }
@media (min-width: 1700px) {
  .evapolab { --jp-widgets-font-size: 15px }
  .evapolab .widget-label, .evapolab select, .evapolab button, .evapolab input, .evapolab label { font-size: 15px }
  .evapolab .widget-label { min-width: 190px }
}
</style>"""


def declaration(name: str) -> Declaration:
    """A setting of a run, or of its comparison with towers."""
    if name not in _KNOWN:
        raise InputError("There is no setting '{name}'. {hint}", name=name, hint=suggest(name, _KNOWN))
    return _KNOWN[name]


def labelled(options: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """A menu's labels and values, with the labels in the present language."""
    return [(translated(label), value) for label, value in options]


def dropdown(
    options: Sequence[str | tuple[str, str]], value: str, tooltip: str, width: int
) -> widgets.Dropdown:
    layout = {"width": f"{width}px", "flex": "1 1 auto", "max_width": f"{1.6 * width:.0f}px"}
    return widgets.Dropdown(options=options, value=value, tooltip=tooltip, layout=layout)


def remark(text: str, bad: bool = False, skipped: Sequence[str] = ()) -> str:
    """A status line. Several reasons for towers that were `skipped` fold away."""
    more = "<br>".join(escape(translated(line)) for line in skipped)
    if len(skipped) > 1:
        why = escape(_("Why some dates are not compared"))
        more = f'<details><summary style="cursor:pointer">{why}</summary>{more}</details>'
    looks = "background:#fdecea;color:#8a1c12;padding:2px 6px" if bad else "opacity:0.8"
    return f'<div class="evapolab-text" style="{looks}">{escape(translated(text))} {more}</div>'


def whole_numbers(heading: str, table: pd.DataFrame, below: Iterable[str]) -> str:
    """A table to stand beside the plots, with lines of HTML below it."""
    shown = table.to_html(na_rep="", border=0, float_format="{:z.0f}".format) + "".join(below)
    return f'<div class="evapolab-text" style="max-width:27em"><b>{escape(heading)}</b>{shown}</div>'


def colour_key(picture: Picture) -> str:
    """The classes of a map with their colours; nothing for a map of numbers."""
    keys = "&ensp; ".join(
        f'<span style="white-space:nowrap"><span style="color:{colour}">■</span> {escape(class_label(name))}</span>'
        for name, colour in zip(picture.classes, picture.scale.colours, strict=False)
    )
    return keys and f'<div class="evapolab-text">{keys}</div>'


def row(children: Iterable[widgets.Widget]) -> widgets.Box:
    return widgets.HBox(list(children), layout={"flex_flow": "row wrap"}).add_class("evapolab")


def grid(controls: Iterable["Control"], *more: widgets.Widget) -> widgets.Box:
    """Controls in as many columns as fit."""
    columns = {"grid_template_columns": "repeat(auto-fill, minmax(max(280px, 30%), 1fr))"}
    style = widgets.HTML(_STYLE, layout={"display": "none"})
    return widgets.GridBox([*(control.box for control in controls), *more, style], layout=columns).add_class(
        "evapolab"
    )


class Control:
    """One setting. `widget` holds its value; where the setting can be None, `switch` says that it is."""

    def __init__(self, setting: Declaration, on_change: OnChange, while_dragged: bool = True) -> None:
        self.name, self.default = setting.name, setting.default
        looks = {
            "description": f"{_(setting.label)} [{_(setting.unit)}]" if setting.unit else _(setting.label),
            "tooltip": f"{setting.name}: {_(setting.help)}",
            "style": {"description_width": "150px"},
            "layout": widgets.Layout(width="auto", flex="1 1 auto", min_width="0"),
        }
        self.switch = None
        if setting.choices:
            self.widget = widgets.Dropdown(
                options=[(_(c.replace("_", " ")), c) for c in setting.choices], **looks
            )
        elif setting.kind is bool:
            self.widget = widgets.Checkbox(indent=False, **looks)
        elif setting.limits:
            low, high, step = setting.limits
            slider = widgets.IntSlider if setting.kind is int else widgets.FloatSlider
            decimals = max(len(f"{number:g}".partition(".")[2]) for number in (low, step))
            middle = low + step * round((high - low) / 2 / step)
            self.widget = slider(
                middle, min=low, max=high, step=step, readout_format=f".{decimals}f", **looks
            )
            self.widget.continuous_update = while_dragged
            if setting.none:
                self.switch = widgets.Checkbox(
                    description=_(setting.none), indent=False, layout={"width": "auto", "flex": "none"}
                )
        else:
            self.widget = widgets.Text(placeholder=_(setting.allowed), continuous_update=False, **looks)
        self.box = widgets.HBox([part for part in (self.widget, self.switch) if part is not None])
        self.box.layout.grid_area = "auto / span 2" if self.switch else None

        self._quiet = False
        self.show(setting.default)
        self._on_change = on_change
        for part in self.box.children:
            part.observe(self._changed, "value")

    def show(self, value: object, resting: float | None = None) -> None:
        """Display a value without reporting it as a change. For None, a greyed slider rests at `resting`."""
        self._quiet = True
        try:
            if self.switch:
                self.switch.value = value is None
            if isinstance(self.widget, widgets.Text):
                self.widget.value = (
                    ", ".join(f"{x:.9g}" for x in value) if isinstance(value, Iterable) else ""
                )
            elif value is not None or resting is not None:
                self.widget.value = resting if value is None else value
            (self.widget.add_class if self.switch and value is None else self.widget.remove_class)("unset")
        finally:
            self._quiet = False

    def _changed(self, change: Bunch) -> None:
        if self._quiet:
            return
        if isinstance(change.new, float) and math.isclose(change.new, change.old, abs_tol=1e-12):
            return  # a slider that has just been drawn may report its own value, a last digit off
        if self.switch:  # moving the slider is asking for its value
            self.show(None if change.owner is self.switch and change.new else self.widget.value)
        unset = (self.switch and self.switch.value) or self.widget.value == ""
        self._on_change(self.name, None if unset else self.widget.value)
