"""Self-checks: a verdict on an answer, with a hint that fits the mistake."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np


@dataclass(frozen=True, repr=False)
class Verdict:
    """`correct` is None for an exercise that has not been tried."""

    correct: bool | None
    text: str

    def __repr__(self) -> str:
        return {True: "Right. ", False: "Not yet. ", None: ""}[self.correct] + self.text

    def _repr_html_(self) -> str:
        colour = {True: "#009E73", False: "#D55E00", None: "#999999"}[self.correct]
        return f'<div style="border-left:4px solid {colour};padding:4px 10px">{escape(repr(self))}</div>'


UNTRIED = Verdict(None, "Replace the ... with your answer, and run this cell again.")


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
            comma = (
                " Python writes decimals with a point: 0.5, not 0,5."
                if isinstance(answer, tuple | str)
                else ""
            )
            return Verdict(False, f"The answer is one number.{comma}")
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

    def __call__(self, answer: Any) -> Verdict:
        word = str(answer).strip().lower()
        if word == self.right:
            return Verdict(True, self.praise)
        options = ", ".join(f'"{option}"' for option in sorted([self.right, *self.wrong]))
        return Verdict(False, self.wrong.get(word, f"Answer with one of {options}."))


@dataclass(frozen=True)
class Formula:
    """A function, tried on arrays of cases whose results were worked out by hand."""

    cases: Mapping[str, Sequence[float]]
    results: Sequence[float]
    praise: str
    hint: str

    def __call__(self, answer: Any) -> Verdict:
        if not callable(answer):
            return Verdict(False, "Give the function itself, without brackets after its name.")
        try:
            got = answer(**{name: np.array(values, float) for name, values in self.cases.items()})
            if got is ...:
                return UNTRIED
            if got is None:
                return Verdict(False, "The function returns nothing. End it with `return`.")
            got = np.broadcast_to(np.asarray(got, float), len(self.results))
        except Exception as error:
            advice = f"It must take {', '.join(self.cases)}, as NumPy arrays. Powers are written **, not ^."
            return Verdict(False, f"It raised {type(error).__name__}: {error}. {advice}")
        for case in np.flatnonzero(~np.isclose(got, self.results, rtol=2e-3))[:1]:
            given = ", ".join(f"{name} = {values[case]:g}" for name, values in self.cases.items())
            return Verdict(
                False, f"For {given} it gives {got[case]:.4g}, not {self.results[case]:.4g}. {self.hint}"
            )
        return Verdict(True, self.praise)


@dataclass(frozen=True)
class Task:
    """Anything else. `fault` says what is wrong with an answer of the right `kind`, or gives ''."""

    kind: type
    wanted: str
    fault: Callable[[Any], str]
    praise: str

    def __call__(self, answer: Any) -> Verdict:
        fault = self.fault(answer) if isinstance(answer, self.kind) else f"The answer is {self.wanted}."
        return Verdict(not fault, fault or self.praise)
