"""Rows of boxes that keep what they hold, and show each error under the box that it concerns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import panel as pn
from param.parameterized import Event

from evapolab._messages import Arg, _
from evapolab.dashboard.content import looks
from evapolab.dashboard.content.labels import in_box, with_values
from evapolab.dashboard.serving.jobs import explanation
from evapolab.errors import CalibrationError, InputError

_Widgets = Mapping[str, pn.widgets.Widget]


class Fault(NamedTuple):
    boxes: list[str]  # it is shown under the first
    error: BaseException


@contextmanager
def noting(faults: list[Fault], box: str, arguments: Mapping[str, str]) -> Iterator[None]:
    """Note an error and go on. It belongs to the boxes of the `arguments` that it names, or else to `box`."""
    named: dict[str, str] = {}

    def as_box(value: str) -> str:
        if not (isinstance(value, Arg) and value.name in arguments):
            return value
        if value.name == "soil" and value.given:  # the setting, and not the map
            return value
        named[value.name] = arguments[value.name]
        return in_box(_(arguments[value.name]), value)

    try:
        yield
    except (InputError, CalibrationError) as error:
        text = with_values(str(error), as_box)
        text = with_values(text, lambda value: as_box(Arg(value)) if value in named else value)
        faults.append(Fault([*named.values()] or [box], InputError(text)))


class Form:
    """`boxes` are known by their English labels. `kept` is filled with what they hold, and outlives the page."""

    def __init__(self, boxes: _Widgets, buttons: _Widgets, kept: dict[str, str]) -> None:
        self._boxes, self._parts, self.kept = boxes, {**boxes, **buttons}, kept
        self._below: dict[str, pn.pane.HTML] = {}
        for label, box in boxes.items():
            typed = isinstance(box, pn.widgets.TextInput)
            if label in kept and (not isinstance(box, pn.widgets.Select) or kept[label] in box.values):
                box.value = kept[label]
            box.param.watch(partial(self._keep, label), ["value", "value_input"] if typed else "value")

    def _keep(self, label: str, *events: Event) -> None:
        self.kept[label] = events[-1].new

    def row(self, *labels: str) -> pn.Column:
        below = looks.html()
        self._below |= dict.fromkeys(labels, below)
        return looks.column(looks.row(*map(self._parts.get, labels), css_classes=["pairs"]), below)

    def show(self, faults: list[Fault]) -> None:
        """In place of those before. The page scrolls to the first."""
        for label, box in self._boxes.items():
            box.css_classes = ["wrong"] if any(label in fault.boxes for fault in faults) else []
        for pane in set(self._below.values()):
            here = (fault for fault in faults if self._below[fault.boxes[0]] is pane)
            pane.object = "".join(explanation(fault.error, fault is faults[0]) for fault in here)
