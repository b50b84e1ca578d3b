"""What a live run and a saved run have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from datetime import datetime
from html import escape
from pathlib import Path

from evapolab._cards import card
from evapolab._messages import Message, translated
from evapolab.inputs.weather.record import Weather
from evapolab.model.method.calibration import Calibration
from evapolab.model.method.tower_errors import error_line
from evapolab.model.method.wiring import MAIN_LAYERS
from evapolab.model.results.explanations import Story
from evapolab.model.results.layer_sets import Maps
from evapolab.model.settings.fields import Settings
from evapolab.model.settings.presets import changes_from
from evapolab.model.store.records import RunRecord

_OF_REFERENCE = ("etrf", "ke", "reference_et_hourly", "reference_et_daily")


def _anchor_lines(found: Calibration) -> list[str]:
    lines = [
        Message(
            "Anchors ({method}): dT = {slope:.4f} Ts {intercept:+.2f}",
            method=found.method,
            slope=found.slope,
            intercept=found.intercept,
        )
    ]
    for side, anchor in (("cold", found.cold), ("hot", found.hot)):
        facts = (
            f"{anchor.x:.9g}, y {anchor.y:.9g}: Ts {anchor.ts:.1f} K, NDVI {anchor.ndvi:.2f}, "
            f"H {anchor.h:.0f} W/m², LE {anchor.le:.0f} W/m²"
        )
        lines.append(
            "  "
            + (
                Message("cold x {facts}", facts=facts)
                if side == "cold"
                else Message("hot  x {facts}", facts=facts)
            )
        )
    return lines


class Result(Maps):
    """Maps of one scene under one set of settings."""

    preset: str
    settings: Settings
    time: datetime
    own_steps: Mapping[str, str]  # the name of the user's function for each layer that has one

    @property
    @abstractmethod
    def calibration(self) -> Calibration | None:
        """The anchors, the dT line and the iteration table. None if the model has no anchors."""

    def check(self) -> None:
        """Raise the error, if there is one, that keeps this run from giving its maps."""

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """What a careful user should know."""

    @abstractmethod
    def explain(self, x: float, y: float, layer: str = "et_daily") -> Story:
        """The pixel at x, y (in the scene's CRS): each equation up to `layer`, with its numbers."""

    @property
    @abstractmethod
    def weather(self) -> Weather:
        """The weather that the run was made with. A saved run reads it again."""

    @abstractmethod
    def _as_source(self) -> tuple[RunRecord, Path | None]:
        """What a total records of this run: its record, and its folder if it has one."""

    def title(self, name: str) -> str:
        of_alfalfa = name == "ke" and self.settings.anchor_reference == "alfalfa"
        crop = "alfalfa" if of_alfalfa else self.settings.reference
        return super().title(name) + f" ({crop})" * (name in _OF_REFERENCE)

    def label(self) -> str:
        """The preset and what differs from it. Runs of several dates share it, whatever their manual anchors."""
        changes = changes_from(self.preset, self.settings)
        parts = [f"{name}={value}" for name, value in changes.items() if not name.endswith("_xy")]
        return ", ".join([self.preset, *parts, *(f"own {layer}" for layer in self.own_steps)])

    def _heading(self) -> str:
        name = Message("{name} (simulated)", name=self.name) if self.simulated else self.name
        return Message("{name}, {date}, preset {preset}", name=name, date=self.date, preset=self.preset)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._heading()}, {self.grid.shape[0]} × {self.grid.shape[1]} pixels>"

    def _repr_html_(self) -> str:
        """What the run is. Showing it computes no map."""
        changes = [f"{name}={value}" for name, value in changes_from(self.preset, self.settings).items()]
        main = [name for name in MAIN_LAYERS if name in self]
        listed, others = main or self.layers, len(self.layers) - len(main)
        names = ", ".join(listed)
        facts = {
            Message("Overpass"): f"{self.time:%Y-%m-%d %H:%M} UTC",
            Message("Size"): f"{self.grid.shape[0]} × {self.grid.shape[1]} pixels",
            Message("Changed settings"): ", ".join(changes),
            Message("Own steps"): ", ".join(f"{layer} by {name}" for layer, name in self.own_steps.items()),
            Message("Layers"): Message("{names}, and {others} more in .layers", names=names, others=others)
            if main and others
            else names,
            Message("Next"): Message(
                'run["{value}"] is a map; run.summary() gives the anchors, the mean ET and the notes',
                value="et_daily" if "et_daily" in self else listed[0],
            ),
        }
        return card(Message("Run of {heading}", heading=self._heading()), facts)

    @property
    def is_as_tested(self) -> bool:
        """Whether the errors that the towers showed are those of these settings and this size of pixel."""
        changed = changes_from(self.preset, self.settings).keys() - {"survey_pixels", "disagreement_limit"}
        return not (changed or self.own_steps) and max(self.grid.pixel_metres) < 100

    def summary(self) -> "Text":
        """A few lines: the anchors, mean ET with its likely error, and the notes."""
        self.check()
        lines = [f"{self._heading()}, {self.grid.shape[0]} × {self.grid.shape[1]} pixels"]
        lines += _anchor_lines(self.calibration) if self.calibration else []
        means = self.means()
        if "et_daily" in means:
            lines.append(Message("Mean daily ET: {et_daily:.2f} mm", et_daily=means["et_daily"]))
        if "reference_et_daily" in means:
            lines.append(
                Message(
                    "Reference ET ({reference}): {reference_et_daily:.2f} mm",
                    reference=self.settings.reference,
                    reference_et_daily=means["reference_et_daily"],
                )
            )
        if "et_daily" in means:
            lines.append(error_line(self.preset, means["et_daily"], self.is_as_tested))
        return Text("\n".join([*lines, *(Message("Note: {note}", note=note) for note in self.notes)]))

    @abstractmethod
    def means(self) -> dict[str, float]:
        """Scene means of daily ET and the day's reference ET, and of other layers where known."""


class Text(Message):
    """Text that a notebook shows as it would be printed."""

    def _repr_html_(self) -> str:
        return f'<pre style="white-space:pre-wrap;word-break:normal">{escape(translated(self))}</pre>'
