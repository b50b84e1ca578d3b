"""Self-checks: a verdict on an answer, with a hint that fits the mistake."""

import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, Generic, TypeVar

import numpy as np

from evapolab._messages import Message, _, joined, translated


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct` is None for an exercise that has not been tried."""

    correct: bool | None
    text: str

    def __repr__(self) -> str:
        opening = {True: Message("Right."), False: Message("Not yet."), None: ""}[self.correct]
        return joined([opening, self.text])

    def _repr_html_(self) -> str:
        colour = {True: "#009E73", False: "#D55E00", None: "#999999"}[self.correct]
        return f'<div style="border-left:4px solid {colour};padding:4px 10px">{escape(translated(repr(self)))}</div>'


UNTRIED = Verdict(None, Message("Replace the ... with your answer, and run this cell again."))
# Answers that are ordinary words may be given in the lesson's language too.
_WORDS = (Message("up"), Message("down"), Message("higher"), Message("lower"), Message("yes"), Message("no"))
COMMA = Message("Python writes decimals with a point: 0.5, not 0,5.")
POWER = Message("Powers are written **, not ^.")
NOT_A_FUNCTION = Verdict(False, Message("Give the function itself, without brackets after its name."))

Exercise = Callable[[object], Verdict]
Function = Callable[..., object]
T = TypeVar("T")


def raised(error: Exception, advice: str) -> Verdict:
    text = Message("It raised {kind}: {error}.", kind=type(error).__name__, error=error)
    return Verdict(False, joined([text, advice]))


@dataclass(frozen=True)
class Number:
    """A value to within a tolerance. `mistakes` maps the results of usual slips to their hints."""

    value: float
    tolerance: float
    praise: str
    hint: str
    mistakes: Mapping[float, str] = field(default_factory=dict)

    def __call__(self, answer: Any) -> Verdict:
        try:
            number = float(answer)
        except (TypeError, ValueError):
            comma = COMMA if isinstance(answer, tuple) or re.search(r"\d,\d", str(answer)) else ""
            return Verdict(False, joined([Message("The answer is one number."), comma]))
        if abs(number - self.value) <= self.tolerance:
            return Verdict(True, self.praise)
        near = (hint for wrong, hint in self.mistakes.items() if abs(number - wrong) <= self.tolerance)
        return Verdict(False, next(near, self.hint))


@dataclass(frozen=True)
class Word:
    """One of a few words; each wrong one has its own hint."""

    right: str
    praise: str
    wrong: Mapping[str, str]

    def __call__(self, answer: object) -> Verdict:
        word = str(answer).strip().lower()
        word = {_(option): option for option in (self.right, *self.wrong)}.get(word, word)
        if word == self.right:
            return Verdict(True, self.praise)
        options = ", ".join(f'"{_(option)}"' for option in sorted([self.right, *self.wrong]))
        return Verdict(False, self.wrong.get(word, Message("Answer with one of {options}.", options=options)))


@dataclass(frozen=True)
class Formula:
    """A function, tried on arrays of cases whose results were worked out by hand."""

    cases: Mapping[str, Sequence[float]]
    results: Sequence[float]
    praise: str
    hint: str

    def __call__(self, answer: object) -> Verdict:
        if not callable(answer):
            return NOT_A_FUNCTION
        try:
            got = answer(**{name: np.array(values, float) for name, values in self.cases.items()})
            if got is ...:
                return UNTRIED
            if got is None:
                return Verdict(False, Message("The function returns nothing. End it with `return`."))
            if isinstance(got, tuple):
                return Verdict(False, joined([Message("The function returns several values."), COMMA]))
            got = np.broadcast_to(np.asarray(got, float), len(self.results))
        except Exception as error:
            return raised(error, self._advice(answer, error))
        for case in np.flatnonzero(~np.isclose(got, self.results, rtol=2e-3))[:1]:
            given = ", ".join(f"{name} = {values[case]:g}" for name, values in self.cases.items())
            facts = {"given": given, "got": got[case], "right": self.results[case], "hint": self.hint}
            return Verdict(False, Message("For {given} it gives {got:.4g}, not {right:.4g}. {hint}", **facts))
        return Verdict(True, self.praise)

    def _advice(self, function: Function, error: Exception) -> str:
        if "xor" in str(error) or "for ^" in str(error):
            return POWER
        if re.search("sequence|tuple", str(error)) or _has_decimal_comma(function):
            return COMMA
        return Message("It must take {cases}, as NumPy arrays.", cases=", ".join(self.cases))


def _has_decimal_comma(function: Function) -> bool:
    """In `np.log(0,5 * x)` the comma makes a second argument, and the error names neither."""
    try:
        return bool(re.search(r"\d,\d", inspect.getsource(function)))
    except (OSError, TypeError):
        return False


@dataclass(frozen=True)
class Task(Generic[T]):
    """Anything else. `fault` says what is wrong with an answer of the right `kind`, or gives ''."""

    kind: type[T]
    wanted: str
    fault: Callable[[T], str]
    praise: str

    def __call__(self, answer: object) -> Verdict:
        if not isinstance(answer, self.kind):
            return Verdict(False, Message("The answer is {wanted}.", wanted=self.wanted))
        fault = self.fault(answer)
        return Verdict(not fault, fault or self.praise)
