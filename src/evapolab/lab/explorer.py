"""Controls and maps that belong together."""

from collections.abc import Sequence
from html import escape
from typing import Any

import ipywidgets as widgets
import panel as pn
from IPython.display import display

from evapolab.errors import CalibrationError, InputError
from evapolab.lab.controls import Control
from evapolab.model.runs import Run
from evapolab.views import pictures
from evapolab.views.maps import LiveMap


class Explorer:
    """Sliders over a run. `run` is always the last one that worked."""

    def __init__(self, run: Run, settings: Sequence[str], layer: str) -> None:
        self.run = run
        self._wanted: dict[str, Any] = {}
        self.controls = {name: Control(name, getattr(run.settings, name), self._changed) for name in settings}
        self.maps = {name: LiveMap(self._picture(run, name), 330) for name in (layer, "et_daily")}
        self.status = widgets.HTML()

    def _picture(self, run: Run, layer: str) -> pictures.Picture:
        return pictures.layer_picture(run, layer, pictures.markers_of(run))

    def _changed(self, name: str, value: Any) -> None:
        self._wanted[name] = value
        try:
            run = self.run.with_settings(**self._wanted)
            drawn = {layer: self._picture(run, layer) for layer in self.maps}
        except (InputError, CalibrationError) as error:
            self.status.value = escape(str(error))
            return
        self.run, self.status.value = run, ""
        for layer, picture in drawn.items():
            self.maps[layer].show(picture)

    def _ipython_display_(self) -> None:
        grid = widgets.Layout(grid_template_columns="repeat(2, 1fr)")
        display(
            widgets.GridBox([control.box for control in self.controls.values()], layout=grid), self.status
        )
        display(pn.Row(*(live.plot for live in self.maps.values())))


def explore(run: Run, settings: Sequence[str], layer: str = "savi") -> Explorer:
    """Controls for these settings, over maps of `layer` and of daily ET."""
    return Explorer(run, settings, layer)
