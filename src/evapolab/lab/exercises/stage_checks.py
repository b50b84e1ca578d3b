"""The check of a stage that a student has programmed: how far off it is, and which slip would explain that."""

import inspect
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from evapolab._messages import Message
from evapolab.lab.exercises.kinds import Verdict
from evapolab.lab.stages import trial_inputs

Function = Callable[..., Any]
TOLERANCE = 2e-4  # of a map's range, or of a single number

_UNTRIED = Verdict(None, Message("Replace every ... with your code, and run this cell again."))
# Slips that show in the text of a function.
_WRITTEN = {
    r"(?<![\w.])\d+,\d": Message("Python writes decimals with a point: 0.5, not 0,5."),
    r"\^": Message("Powers are written **, not ^."),
    r"log10": Message("ln is the natural logarithm: np.log, not np.log10."),
    r"\bmath\.": Message("The math module takes single numbers. For maps, use np."),
}


class Output(NamedTuple):
    """A result of a stage: its unit, and where to look when it is wrong."""

    unit: str
    hint: str


class Slip(NamedTuple):
    """A slip that is undone by handing the function a changed input, such as radians in place of degrees."""

    name: str
    undo: Callable[[Any], Any]
    hint: str


def _constants(code: CodeType) -> list[object]:
    return [one for c in code.co_consts for one in (_constants(c) if isinstance(c, CodeType) else [c])]


def _written_slip(function: Function) -> str:
    text = " ".join(function.__code__.co_names) if inspect.isfunction(function) else ""
    with suppress(OSError, TypeError):
        text = re.sub(r"#.*", "", inspect.getsource(function))
    return " ".join(hint for pattern, hint in _WRITTEN.items() if re.search(pattern, text))


def _difference(name: str, unit: str, got: np.ndarray, wanted: np.ndarray, limit: float | None) -> str:
    """How a result differs from the library's, or '' if it does not."""
    if got.shape != wanted.shape:
        return Message(
            "`{name}` has the shape {shape}, and should have {shape2}.",
            name=name,
            shape=got.shape,
            shape2=wanted.shape,
        )
    if lost := np.count_nonzero(~np.isfinite(got)):
        return Message(
            "`{name}` is NaN or infinite in {lost} of {got} values.", name=name, lost=lost, got=got.size
        )
    gap = np.abs(got - wanted)
    off = gap > (limit or TOLERANCE * (np.ptp(wanted) or abs(wanted.max())))
    if not off.any():
        return ""
    worst, unit = gap.argmax(), f" {unit}".rstrip()
    mine, right = f"{got.flat[worst]:.5g}{unit}", f"{wanted.flat[worst]:.5g}{unit}"
    if got.size == 1:
        return Message("`{name}` is {mine}, and the library has {right}.", name=name, mine=mine, right=right)
    return Message(
        "`{name}` differs in {sum} of {off} values. At the worst one it is {mine}, and the library has {right}.",
        name=name,
        sum=off.sum(),
        off=off.size,
        mine=mine,
        right=right,
    )


@dataclass(frozen=True)
class Stage:
    """A function that must give what `library` gives, from the library's own inputs.

    `outputs` names its results in order. Where the results are not compared themselves, `compared` turns them into
    the values that are, and `limit` is how far those may differ.
    """

    library: Function
    outputs: Mapping[str, Output]
    praise: str
    slips: tuple[Slip, ...] = ()
    compared: Callable[..., tuple[Any, ...]] = field(default=lambda *results: results)
    limit: float | None = None

    def __call__(self, answer: Any) -> Verdict:
        if not callable(answer):
            return Verdict(False, Message("Give the function itself, without brackets after its name."))
        if inspect.isfunction(answer) and any(one is ... for one in _constants(answer.__code__)):
            return _UNTRIED
        given = {name: trial_inputs()[name] for name in inspect.signature(self.library).parameters}
        wanted = self._results(self.library, given)
        try:
            fault = self._fault(answer, given, wanted)
        except Exception as error:
            advice = _written_slip(answer) or Message(
                "Its arguments are {given}. Maps are NumPy arrays.", given=", ".join(given)
            )
            return Verdict(
                False,
                Message(
                    "It raised {kind}: {error}. {advice}",
                    kind=type(error).__name__,
                    error=error,
                    advice=advice,
                ),
            )
        if fault is None:
            return Verdict(True, self.praise)
        _, found, hint = fault
        return Verdict(
            False, f"{found} {_written_slip(answer) or self._slip(answer, given, wanted, fault[0]) or hint}"
        )

    def _results(self, function: Function, given: Mapping[str, Any]) -> tuple[Any, ...]:
        with np.errstate(all="ignore"):
            results = function(**deepcopy(dict(given)))
        return results if isinstance(results, tuple) else () if results is None else (results,)

    def _fault(
        self, answer: Function, given: Mapping[str, Any], wanted: tuple[Any, ...]
    ) -> tuple[int, str, str] | None:
        """The place of the first wrong result, what is wrong with it, and its hint."""
        got = self._results(answer, given)
        if len(got) != len(wanted):
            return (
                0,
                Message("It returns {count} values, not {count2}.", count=len(got), count2=len(wanted)),
                Message("Keep the `return` line as it was given."),
            )
        pairs = zip(self.outputs.items(), self.compared(*got), self.compared(*wanted), strict=True)
        for place, ((name, output), mine, right) in enumerate(pairs):
            arrays = np.asarray(mine, float), np.asarray(right, float)
            if found := _difference(name, output.unit, *arrays, self.limit):
                return place, found, output.hint
        return None

    def _slip(self, answer: Function, given: Mapping[str, Any], wanted: tuple[Any, ...], place: int) -> str:
        for slip in self.slips:
            with suppress(Exception):
                fault = self._fault(answer, {**given, slip.name: slip.undo(given[slip.name])}, wanted)
                if fault is None or fault[0] > place:
                    return slip.hint
        return ""
