"""What a live run and a saved run have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from datetime import datetime
from html import escape
from pathlib import Path

import numpy as np

from evapolab._cards import card
from evapolab._messages import Doubt, Message, flagged, joined, translated
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.weather.record import Weather
from evapolab.model.method.calibration import Calibration
from evapolab.model.method.tower_errors import error_line
from evapolab.model.method.wiring import MAIN_LAYERS
from evapolab.model.results.explanations import Story
from evapolab.model.results.layer_sets import Maps
from evapolab.model.settings.fields import Settings
from evapolab.model.settings.presets import IN_WORDS, changes_from
from evapolab.model.store.records import RunRecord

_OF_REFERENCE = ("etrf", "ke", "reference_et_hourly", "reference_et_daily")


def _anchor_lines(found: Calibration) -> list[str]:
    cold, hot = (
        f"{at.x:.9g}, y {at.y:.9g}: Ts {at.ts:.1f} K, NDVI {at.ndvi:.2f}, H {at.h:.0f} W/m², LE {at.le:.0f} W/m²"
        for at in (found.cold, found.hot)
    )
    line = f"{found.slope:.4f} Ts {found.intercept:+.2f}"
    return [
        Message("Anchors ({method}): dT = {line}", method=found.method, line=line),
        "  " + Message("cold x {facts}", facts=cold),
        "  " + Message("hot  x {facts}", facts=hot),
    ]


class Result(Maps):
    """Maps of one scene under one set of settings."""

    preset: str
    settings: Settings
    time: datetime
    own_steps: Mapping[str, str]  # the name of the user's function for each layer that has one
    weather: Weather  # what the run was made with; a saved run reads it again
    calibration: Calibration | None  # the anchors, the dT line and the iteration table, if it has anchors
    kept = False  # whether its series was told to keep it, however unusable its anchors

    def check(self) -> None:
        """Raise the error, if there is one, that keeps this run from giving its maps."""

    @abstractmethod
    def explain(self, x: float, y: float, layer: str = "et_daily") -> Story:
        """One pixel's story: each equation on the way to a layer, with its numbers.

        Parameters
        ----------
        x, y
            The pixel's place, in the scene's CRS.
        layer
            The layer at which the story ends.
        """

    @abstractmethod
    def _as_source(self) -> tuple[RunRecord, Path | None]:
        """What a total records of this run: its record, and its folder if it has one."""

    def title(self, name: str) -> str:
        of_alfalfa = name == "ke" and self.settings.anchor_reference == "alfalfa"
        crop = "alfalfa" if of_alfalfa else self.settings.reference
        title = super().title(name)
        return (
            Message("{title} ({crop})", title=title, crop=Message(crop)) if name in _OF_REFERENCE else title
        )

    def label(self) -> str:
        """The preset and what differs from it. Runs of several dates share it, whatever their manual anchors."""
        changes = changes_from(self.preset, self.settings)
        parts = [f"{name}={value}" for name, value in changes.items() if not name.endswith("_xy")]
        return ", ".join([self.preset, *parts, *(f"own {layer}" for layer in self.own_steps)])

    def method(self) -> str:
        """In plain words."""
        preset = IN_WORDS.get(self.preset, self.preset)
        if "model" in changes_from(self.preset, self.settings):
            preset = Message("another model, on the other settings of {preset}", preset=self.preset)
        if (label := self.label()) != self.preset:
            return Message(
                "Method: {preset}. It was changed: {changes}.", preset=preset, changes=label.split(", ", 1)[1]
            )
        return Message("Method: {preset}.", preset=preset)

    def _heading(self) -> str:
        name = flagged(self.name, self.simulated)
        return Message("{name}, {date}, preset {preset}", name=name, date=self.date, preset=self.preset)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._heading()}, {self._size()}>"

    def _repr_html_(self) -> str:
        """What the run is. Showing it computes no map."""
        changes = [f"{name}={value}" for name, value in changes_from(self.preset, self.settings).items()]
        main = [name for name in MAIN_LAYERS if name in self]
        listed, others = main or self.layers, len(self.layers) - len(main)
        names = ", ".join(listed)
        if main and others:
            names = Message("{names}, and {others} more in .layers", names=names, others=others)
        own = (Message("{layer} by {name}", layer=layer, name=name) for layer, name in self.own_steps.items())
        facts: dict[str, str] = {
            Message("Overpass"): f"{self.time:%Y-%m-%d %H:%M} UTC",
            Message("Size"): self._size(),
            Message("Changed settings"): ", ".join(changes),
            Message("Own steps"): joined(own, ", "),
            Message("Layers"): names,
            Message("Next"): Message(
                'run["{layer}"] is a map; run.summary() gives the anchors, the mean ET and the notes',
                layer="et_daily" if "et_daily" in self else listed[0],
            ),
        }
        return card(Message("Run of {heading}", heading=self._heading()), facts)

    @property
    def is_as_tested(self) -> bool:
        """Whether the errors that the towers showed are those of these settings and this size of pixel."""
        changed = changes_from(self.preset, self.settings).keys() - {"survey_pixels", "disagreement_limit"}
        return not (changed or self.own_steps) and max(self.grid.pixel_metres) < 100

    def summary(self) -> "Text":
        """A few lines: the method, its anchors, mean ET with its likely error, and the notes."""
        self.check()
        lines: list[str] = [joined([self._heading(), self._size()], ", "), self.method()]
        lines += _anchor_lines(self.calibration) if self.calibration else []
        means, crop = self.means(), Message(self.settings.reference)
        if "et_daily" in means:
            lines.append(Message("Mean daily ET: {et:.2f} mm", et=means["et_daily"]))
        if "reference_et_daily" in means:
            lines.append(
                Message("Reference ET ({crop}): {et:.2f} mm", crop=crop, et=means["reference_et_daily"])
            )
        if "et_daily" in means:
            lines.append(error_line(self.preset, means, self.is_as_tested))
        lines += [Message("Note: {note}", note=note) for note in (*self.notes, *self._later_notes()) if note]
        return Text(joined(lines, "\n"))

    def doubts(self) -> tuple[str, ...]:
        try:
            return tuple(note for note in (*self.notes, *self._later_notes()) if isinstance(note, Doubt))
        except (CalibrationError, InputError):  # it gives no ET to doubt, but may still give NDVI
            return ()

    def _later_notes(self) -> list[str]:
        """What has been learnt since the run was made."""
        return []

    def means(self) -> dict[str, float]:
        """Scene means of daily ET and the day's reference ET, and of other layers where known."""
        layers = {n: self.preview(n) for n in ("et_daily", "reference_et_daily", "share") if n in self}
        known = {name: values[np.isfinite(values)] for name, values in layers.items()}
        return {name: float(values.mean(dtype=float)) for name, values in known.items() if values.size}


class Text(Message):
    """Text that a notebook shows as it would be printed."""

    def _repr_html_(self) -> str:
        return f'<pre style="white-space:pre-wrap;word-break:normal">{escape(translated(self))}</pre>'
