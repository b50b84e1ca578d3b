"""The check of a stage that a student has programmed: how far off it is, and which slip would explain that."""

import inspect
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from types import CodeType
from typing import NamedTuple

import numpy as np

from evapolab._messages import Message, joined
from evapolab.lab.exercises.kinds import COMMA, NOT_A_FUNCTION, POWER, Function, Verdict, raised
from evapolab.lab.stages import trial_inputs

Inputs = Mapping[str, object]
Results = tuple[object, ...]
TOLERANCE = 2e-4  # of a map's range, or of a single number

_UNTRIED = Verdict(None, Message("Replace every ... with your code, and run this cell again."))
# Slips that show in the text of a function.
_WRITTEN = {
    r"(?<![\w.])\d+,\d": COMMA,
    r"\^": POWER,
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
    undo: Function
    hint: str


def _constants(code: CodeType) -> list[object]:
    return [one for c in code.co_consts for one in (_constants(c) if isinstance(c, CodeType) else [c])]


def _written_slip(function: Function) -> str:
    text = " ".join(function.__code__.co_names) if inspect.isfunction(function) else ""
    with suppress(OSError, TypeError):
        text = re.sub(r"#.*", "", inspect.getsource(function))
    return joined(hint for pattern, hint in _WRITTEN.items() if re.search(pattern, text))


def _difference(name: str, unit: str, got: np.ndarray, wanted: np.ndarray, limit: float | None) -> str:
    """How a result differs from the library's, or '' if it does not."""
    if got.shape != wanted.shape:
        shapes = {"mine": got.shape, "right": wanted.shape}
        return Message("`{name}` has the shape {mine}, and should have {right}.", name=name, **shapes)
    if lost := np.count_nonzero(~np.isfinite(got)):
        return Message("`{name}` is NaN or infinite in {n} of {all} values.", name=name, n=lost, all=got.size)
    gap = np.abs(got - wanted)
    off = gap > (limit or TOLERANCE * (np.ptp(wanted) or abs(wanted.max())))
    if not off.any():
        return ""
    worst, unit = gap.argmax(), f" {unit}".rstrip()
    facts = {"name": name, "mine": f"{got.flat[worst]:.5g}{unit}", "right": f"{wanted.flat[worst]:.5g}{unit}"}
    if got.size == 1:
        return Message("`{name}` is {mine}, and the library has {right}.", **facts)
    return Message(
        "`{name}` differs in {n} of {all} values. At the worst one it is {mine}, and the library has {right}.",
        **facts | {"n": off.sum(), "all": off.size},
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
    compared: Callable[..., Results] = field(default=lambda *results: results)
    limit: float | None = None

    def __call__(self, answer: object) -> Verdict:
        if not callable(answer):
            return NOT_A_FUNCTION
        if inspect.isfunction(answer) and any(one is ... for one in _constants(answer.__code__)):
            return _UNTRIED
        given = {name: trial_inputs()[name] for name in inspect.signature(self.library).parameters}
        wanted = self._results(self.library, given)
        try:
            fault = self._fault(answer, given, wanted)
        except Exception as error:
            usage = Message("Its arguments are {given}. Maps are NumPy arrays.", given=", ".join(given))
            return raised(error, _written_slip(answer) or usage)
        if fault is None:
            return Verdict(True, self.praise)
        place, found, hint = fault
        hint = _written_slip(answer) or self._slip(answer, given, wanted, place) or hint
        return Verdict(False, joined([found, hint]))

    def _results(self, function: Function, given: Inputs) -> Results:
        with np.errstate(all="ignore"):
            results = function(**deepcopy(dict(given)))
        return results if isinstance(results, tuple) else () if results is None else (results,)

    def _fault(self, answer: Function, given: Inputs, wanted: Results) -> tuple[int, str, str] | None:
        """The place of the first wrong result, what is wrong with it, and its hint."""
        got = self._results(answer, given)
        if len(got) != len(wanted):
            count = Message("It returns {mine} values, not {right}.", mine=len(got), right=len(wanted))
            return 0, count, Message("Keep the `return` line as it was given.")
        pairs = zip(self.outputs.items(), self.compared(*got), self.compared(*wanted), strict=True)
        for place, ((name, output), mine, right) in enumerate(pairs):
            arrays = np.asarray(mine, float), np.asarray(right, float)
            if found := _difference(name, output.unit, *arrays, self.limit):
                return place, found, output.hint
        return None

    def _slip(self, answer: Function, given: Inputs, wanted: Results, place: int) -> str:
        for slip in self.slips:
            with suppress(Exception):
                fault = self._fault(answer, {**given, slip.name: slip.undo(given[slip.name])}, wanted)
                if fault is None or fault[0] > place:
                    return slip.hint
        return ""
