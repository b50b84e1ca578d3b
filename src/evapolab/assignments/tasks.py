"""What an assignment's cells call: checks of form for the student, and marking for the hidden tests."""

import math
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from io import StringIO
from random import Random
from types import FrameType
from typing import Any, TypeAlias

import numpy as np
from IPython import get_ipython
from IPython.display import HTML, Markdown, display

from evapolab._language import set_language
from evapolab._messages import Message, _, joined, translated
from evapolab.assignments import showing
from evapolab.assignments.identifiers import SUBMITTER, canonical
from evapolab.assignments.variants import variant
from evapolab.errors import InputError

TOLERANCE = 0.002  # relative
_TRIES = 12
# A unit or a comment may follow, and a number may be pasted as NumPy shows it.
_NUMBER = re.compile(r"(?:np\.float\d+\()?([-+]?(\d*[.,]?\d+)(?:[eE][-+]?\d+)?)\)?\s*(?:[%KWm#].*)?")

Function: TypeAlias = Callable[..., Any]
Limits: TypeAlias = tuple[float, float]
# An argument: limits to draw between, a set to take in turn, a list of arguments, or a value to pass as it is.
Argument: TypeAlias = "Limits | set[float] | list[Argument] | float"


def _drawn(argument: Argument, random: Random, turn: int) -> Any:
    match argument:
        case list():
            return [_drawn(one, random, turn) for one in argument]
        case set():
            return sorted(argument)[turn % len(argument)]
        case (low, high):
            return float(f"{random.uniform(low, high):.5g}")
    return argument


def _call_text(function: Function, arguments: Sequence[object]) -> str:
    return f"{getattr(function, '__name__', '')}({', '.join(map(str, arguments))})"


def _result(function: Function, arguments: Sequence[object]) -> float:
    """What a student's function gives, or an error that says why it gives no number of its own."""
    call, borrowed = _call_text(function, arguments), []

    def watch(frame: FrameType, event: str, _value: object) -> None:
        if event == "call" and frame.f_globals.get("__name__", "").startswith("evapolab."):
            borrowed.append(frame.f_code.co_name)

    # nbgrader gives no marks to a cell with a warning, and a right np.where can raise one.
    with redirect_stdout(StringIO()), redirect_stderr(StringIO()), np.errstate(all="ignore"):
        before = sys.getprofile()
        sys.setprofile(watch)
        try:
            result = function(*arguments)
        except Exception as error:
            result = error
        finally:
            sys.setprofile(before)
    if borrowed:
        raise InputError(
            "{call} calls evapolab, which earns no marks. Write the equation yourself.", call=call
        )
    if isinstance(result, NotImplementedError):
        raise InputError("{call} is not written yet. Put your code in place of the raise line.", call=call)
    if isinstance(result, Exception):
        raise InputError("{call} stops with {error!r}", call=call, error=result)
    if result is None:
        raise InputError("{call} gives nothing. End the function with return.", call=call)
    try:
        return float(np.real_if_close(result).item())  # type: ignore[arg-type]  # a complex one is refused below
    except (TypeError, ValueError):
        raise InputError("{call} gives {result!r}, not one number.", call=call, result=result) from None


def _fault(function: Function, right: Function, arguments: Sequence[object]) -> str:
    wanted, call = float(right(*arguments)), _call_text(function, arguments)
    try:
        got = _result(function, arguments)
    except InputError as error:
        return str(error)
    if math.isclose(got, wanted, rel_tol=TOLERANCE, abs_tol=1e-4):  # four decimals will do
        return ""
    return Message("{call} gives {got:.6g}, and should give {wanted:.6g}.", call=call, got=got, wanted=wanted)


def _unlikely(what: str, value: float, limits: Limits) -> str:
    if limits[0] <= value <= limits[1]:
        return ""
    return Message(
        "{what} is {value:.6g}, outside the likely range of {low:g} to {high:g}. Check units and signs.",
        what=what,
        value=value,
        low=limits[0],
        high=limits[1],
    )


@dataclass
class Task:
    """One assignment in one student's notebook."""

    assignment: str
    seed: str
    identifier: str  # as the notebook gives it
    submitter: str | None  # None unless nbgrader is autograding
    typed: dict[str, str] = field(default_factory=dict)
    solved: Mapping[str, float] = field(default_factory=dict)  # by the teacher's copy; never autograded

    def read_answers(self, _line: str, cell: str) -> None:
        """The magic `%%answers`. Its lines are text, so a copied notebook cannot work out new numbers."""
        parts = (re.sub("[−–]", "-", line).partition("=") for line in cell.splitlines())
        self.typed = {name.strip().lower(): text.strip() for name, _sign, text in parts if text.strip()}

    def _numbers(self) -> dict[str, float]:
        found = {name: _NUMBER.fullmatch(text) for name, text in self.typed.items()}
        numbers = {name: float(match[1].replace(",", ".")) for name, match in found.items() if match}
        return numbers if self.submitter else {**self.solved, **numbers}

    def check(self, function: Function, *arguments: object, between: Limits) -> None:
        """Stop unless the function gives a likely number. In autograding that would cost its partial credit."""
        if not self.submitter:
            value, call = _result(function, arguments), _call_text(function, arguments)
            if fault := _unlikely(call, value, between):
                raise InputError(fault)
            print(
                _(
                    "{call} gives {value:.6g}. The form is right; the value is marked later.",
                    call=call,
                    value=value,
                )
            )

    def check_numbers(self, **limits: Limits) -> None:
        """Stop unless each of these answers is typed, and likely."""
        if self.submitter:
            return
        numbers, faults = self._numbers(), list[str]()
        for name, between in limits.items():
            if name not in numbers:
                faults.append(Message("Type a number after {name} =, and run that cell again.", name=name))
                continue
            faults.append(_unlikely(name, numbers[name], between))
            if (match := _NUMBER.fullmatch(self.typed.get(name, ""))) and len(canonical(match[2])) < 4:
                print(_("{name} has fewer than four significant digits, and may miss its mark.", name=name))
        if any(faults):
            raise InputError(joined(faults, "\n"))
        print("; ".join(f"{name} = {numbers[name]:g}" for name in limits))
        print(_("All the numbers are there. The form is right; the values are marked later."))

    def mark(self, function: Function, right: Function, *cases: Sequence[Argument], points: float) -> float:
        """Each case has an equal share of the points, and earns it if the two functions agree on all its draws."""
        random, passed = Random(self.seed), 0  # the same draws for the whole class
        for number, case in enumerate(cases, 1):
            faults = (_fault(function, right, _drawn(list(case), random, turn)) for turn in range(_TRIES))
            fault = next(filter(None, faults), "")
            passed += not fault
            verdict = translated(fault) or _("Right.")
            print(_("Test {number} of {count}: {verdict}", number=number, count=len(cases), verdict=verdict))
        return points * passed / len(cases)

    def _graded(self, right: Function, identifier: str) -> dict[str, tuple[float, bool]]:
        answers, numbers = right(variant(self.assignment, self.seed, identifier).pixel), self._numbers()
        return {
            name: (wanted, math.isclose(numbers.get(name, math.nan), wanted, rel_tol=TOLERANCE))
            for name, wanted in answers.items()
        }

    def mark_numbers(self, right: Function, points: float) -> float:
        """Each number has an equal share. `right` gives them all, by name, from the submitter's pixel."""
        graded = self._graded(right, owner := self.submitter or self.identifier)
        for name, (wanted, is_right) in graded.items():
            verdict = _("Right.") if is_right else _("Yours differs: {text}", text=self.typed.get(name, "-"))
            print(f"{name} = {wanted:#.4g}. {verdict}")
        if canonical(self.identifier) != canonical(owner):
            other = Message(
                "This work was handed in by {owner}, but its identifier is '{other}'. For that identifier, "
                "{right} of the {count} numbers would be right.",
                owner=owner,
                other=self.identifier,
                right=sum(is_right for _wanted, is_right in self._graded(right, self.identifier).values()),
                count=len(graded),
            )
            print(translated(other))
        return points * sum(is_right for _wanted, is_right in graded.values()) / len(graded)


def begin(assignment: str, identifier: object, seed: str, language: str) -> tuple[Task, Any]:
    """Show the student's pixel, and return the task and that pixel's values."""
    set_language(language)
    submitter = os.environ.get(SUBMITTER)
    if os.environ.get("NBGRADER_EXECUTION") == "autograde" and not submitter:
        raise InputError("Autograding needs the nbgrader_config.py that evapolab assignments wrote.")
    if not (owner := canonical(submitter or identifier)):
        raise InputError(
            "Type your identifier between the quotes in the cell above, and run both cells again."
        )
    task, own = Task(assignment, seed, str(identifier), submitter), variant(assignment, seed, owner)
    get_ipython().register_magic_function(task.read_answers, "cell", "answers")
    display(Markdown(showing.table(own, owner)), metadata={"identifier": task.identifier})
    display(showing.picture(own))
    if submitter:  # nbgrader's pages leave no room between a table's columns
        display(HTML("<style>td, th {padding: 2px 10px}</style>"))
    return task, own.pixel
