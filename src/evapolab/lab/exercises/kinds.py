"""Self-checks: a verdict on an answer, with a hint that fits the mistake."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from linecache import getline
from textwrap import shorten
from traceback import extract_tb, walk_tb
from typing import Any, NamedTuple

from evapolab._messages import Message, _, joined, text_of, translated
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.tables.table import words
from evapolab.model.results.live_runs import Run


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
        text = re.sub("`(.+?)`", r"<code>\1</code>", escape(translated(repr(self))))
        return f'<div style="border-left:4px solid {colour};padding:4px 10px">{text}</div>'


UNTRIED = Verdict(None, Message("Replace the ... with your answer, and run this cell again."))
# Answers that are ordinary words may be given in the lesson's language too.
_WORDS = (Message("up"), Message("down"), Message("higher"), Message("lower"), Message("yes"), Message("no"))
_WORDS_OF_FAULTS = (Message("sunshine"), Message("wind"))
COMMA = Message("Python writes decimals with a point: 0.5, not 0,5.")

Exercise = Callable[[object], Verdict]


def _advice(error: Exception, expression: str, names: Mapping[str, object]) -> str:
    """From the very expression that failed, so that no right line beside it is blamed."""
    if isinstance(error, NameError):
        return Message("Check its spelling, and run the cell that defines or imports it.")
    if not isinstance(error, TypeError | ValueError):
        return ""
    if "^" in expression:
        return Message("Powers are written **, not ^.")
    if expression.startswith("math.") and isinstance(error, TypeError):
        return Message("The math module takes single numbers. For maps, use np.")
    if "truth value of an array" in str(error):
        return Message(
            "Maps need `np.where`, `np.maximum`, `np.minimum` and `&`, not `if`, `max`, `min` or `and`."
        )
    split = any(isinstance(names.get(name), tuple) for name in re.findall(r"\w+", expression))
    written = re.search(r"(?<![\w.])\d+,\d+(?![\d.])", re.sub(r"clip\(.*?,0,\d\)", "", expression))
    return COMMA if split or written else ""


def raised(error: Exception) -> str:
    """An error in a student's code, in place of its traceback: the line, what Python said, and perhaps a cure."""
    said = Message(
        "It raised {kind}: {error}.", kind=type(error).__name__, error=shorten(str(error), 200).rstrip(".")
    )
    frames = zip(walk_tb(error.__traceback__), extract_tb(error.__traceback__), strict=True)
    own = [
        (frame.f_locals, place)
        for (frame, _line), place in frames
        if "__spec__" not in frame.f_globals or frame.f_globals["__name__"] == "__main__"
    ]
    if not own or not (line := getline(own[-1][1].filename, own[-1][1].lineno or 0)):
        return joined([said, _advice(error, "", {})])
    names, place = own[-1]
    expression = line.encode()[place.colno : place.end_colno if place.end_lineno == place.lineno else None]
    advice = _advice(error, expression.decode(errors="ignore"), names)
    return joined([Message("The line `{line}` failed.", line=line.strip()), said, advice])


class Right(NamedTuple):
    value: float
    praise: str
    within: float


class Wrong(NamedTuple):
    value: float
    hint: str


class Number:
    """A value to within a tolerance. The results of usual slips have their own hints."""

    def __init__(self, right: Right, *wrong: Wrong, otherwise: str) -> None:
        self.right, self.wrong, self.otherwise = right, wrong, otherwise

    def __call__(self, answer: Any) -> Verdict:
        try:
            number = float(answer)
        except (TypeError, ValueError):
            comma = COMMA if isinstance(answer, tuple) or re.search(r"\d,\d", str(answer)) else ""
            return Verdict(False, joined([Message("The answer is one number."), comma]))
        if abs(number - self.right.value) <= self.right.within:
            return Verdict(True, self.right.praise)
        near = (wrong.hint for wrong in self.wrong if abs(number - wrong.value) <= self.right.within)
        return Verdict(False, next(near, self.otherwise))


class Word:
    """One of a few words. Each wrong one is a keyword, with its own hint."""

    def __init__(self, right: str, praise: str, /, **wrong: str) -> None:
        self.right, self.praise, self.wrong = right, praise, wrong

    def __call__(self, answer: object) -> Verdict:
        word = words(str(answer))  # without accents or capitals
        word = {words(_(option)): option for option in (self.right, *self.wrong)}.get(word, word)
        if word == self.right:
            return Verdict(True, self.praise)
        options = ", ".join(f'"{_(option)}"' for option in sorted([self.right, *self.wrong]))
        return Verdict(False, self.wrong.get(word, Message("Answer with one of {options}.", options=options)))


@dataclass(frozen=True)
class Task:
    """A run that is made in a certain way. `fault` says what is wrong with it, or gives ''."""

    wanted: str
    fault: Callable[[Run], str]
    praise: str

    def __call__(self, answer: object) -> Verdict:
        if not isinstance(answer, Run):
            return Verdict(False, Message("The answer is {wanted}.", wanted=self.wanted))
        try:
            fault = self.fault(answer)
        except (InputError, CalibrationError) as error:
            fault = text_of(error)
        except Exception as error:
            fault = raised(error)
        return Verdict(not fault, fault or self.praise)
