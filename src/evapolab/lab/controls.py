"""An ipywidgets control for any setting, made from its declaration."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from evapolab.errors import InputError, suggest
from evapolab.model.settings import DECLARATIONS


def _middle(limits: tuple[float, float, float]) -> float:
    low, high, step = limits
    return low + step * round((high - low) / 2 / step)


class Control:
    """One setting. `widget` holds its value; where the setting can be None, `switch` says that it is."""

    def __init__(self, name: str, value: Any, on_change: Callable[[str, Any], None]) -> None:
        if name not in DECLARATIONS:
            raise InputError(f"There is no setting '{name}'. {suggest(name, DECLARATIONS)}")
        self.declaration = setting = DECLARATIONS[name]
        looks = {
            "description": f"{setting.label} [{setting.unit}]" if setting.unit else setting.label,
            "tooltip": f"{name}: {setting.help}",
            "style": {"description_width": "132px"},
            "layout": widgets.Layout(width="auto", flex="1 1 auto", min_width="0"),
        }
        self.switch = None
        if setting.choices:
            self.widget = widgets.Dropdown(
                options=[(c.replace("_", " "), c) for c in setting.choices], **looks
            )
        elif setting.kind is bool:
            self.widget = widgets.Checkbox(indent=False, **looks)
        elif setting.limits:
            low, high, step = setting.limits
            slider = widgets.IntSlider if setting.kind is int else widgets.FloatSlider
            decimals = len(f"{step:g}".partition(".")[2])
            self.widget = slider(
                _middle(setting.limits), min=low, max=high, step=step, readout_format=f".{decimals}f", **looks
            )
            if setting.none:
                self.switch = widgets.Checkbox(
                    description=setting.none, indent=False, layout={"width": "auto", "flex": "none"}
                )
        else:
            self.widget = widgets.Text(placeholder=setting.allowed, continuous_update=False, **looks)
        self.box = widgets.HBox([part for part in (self.widget, self.switch) if part is not None])
        self.box.layout.grid_column = "span 2" if self.switch else None

        self._quiet = False
        self.show(value)
        self._on_change = on_change
        for part in self.box.children:
            part.observe(self._changed, "value")

    def show(self, value: Any) -> None:
        """Display a value without reporting it as a change."""
        self._quiet = True
        try:
            if self.switch:
                self.switch.value = value is None
            if isinstance(self.widget, widgets.Text):
                self.widget.value = ", ".join(f"{item:.9g}" for item in value or ())
            elif value is not None:
                self.widget.value = value
        finally:
            self._quiet = False

    def _changed(self, change: Any) -> None:
        if self._quiet:
            return
        if change.owner is self.widget and self.switch:  # moving the slider is asking for its value
            self.show(change.new)
        unset = (self.switch and self.switch.value) or self.widget.value == ""
        self._on_change(self.declaration.name, None if unset else self.widget.value)
