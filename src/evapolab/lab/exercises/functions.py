"""The check of a function that a student has written: where it is wrong, and which slip gives just that result."""

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from itertools import islice
from types import CodeType, SimpleNamespace
from typing import Any

import numpy as np

from evapolab._messages import Message, joined
from evapolab.lab.exercises.kinds import COMMA, Verdict, raised
from evapolab.lab.stages import drawn

Values = Mapping[str, Any]
Function = Callable[..., Any]
Rule = Callable[[SimpleNamespace], Any]  # of a trial's inputs and right results, by name
# What a slip puts in the place of some inputs or results. A bare rule gives the result of a function with one.
Variant = Mapping[str, Rule | float] | Rule
Slips = Mapping[str, Sequence[Variant]]  # by their hint

_UNTRIED = Verdict(None, Message("Replace every ... with your code, and run this cell again."))


def _has_gap(code: object) -> bool:
    return code is ... or (isinstance(code, CodeType) and any(map(_has_gap, code.co_consts)))


def _takes(function: Function, given: Values) -> bool:
    with suppress(TypeError, ValueError):
        return bool(inspect.signature(function).bind(**given))
    return False


def _shown(value: object) -> str:
    return f"[{', '.join(map(_shown, value))}]" if isinstance(value, list) else f"{value:.6g}"


def _inputs_at(given: Values, pixel: tuple[Any, ...]) -> str:
    """The numbers among the inputs, and the maps' values if the result is that of a pixel."""
    shown = []
    for name, value in given.items():
        with suppress(TypeError, IndexError):
            here = np.asarray(value)[..., *pixel] if np.ndim(value) > 1 else np.asarray(value)
            shown += [f"{name} = {_shown(here.tolist())}"] if here.ndim < 2 else []
    return Message("The inputs were `{given}`.", given=", ".join(shown)) if shown else ""


@dataclass(frozen=True)
class Program:
    """A function that must give what `right` gives, on each of `trials()`.

    `outputs` names its results in order, and `seen` turns them into what is compared. `tolerance` is a share of a
    map's range, or of a single number. Unless `maps_only`, a function of single numbers will do.
    """

    right: Function
    trials: Callable[[], Sequence[Values]]
    praise: str
    slips: Slips
    outputs: Sequence[str] = ("result",)
    seen: Callable[[Values, Values], Values] = lambda given, results: results
    tolerance: float = 1e-3
    maps_only: bool = True

    def __call__(self, answer: object) -> Verdict:
        if not callable(answer):
            return Verdict(False, Message("Give the function itself, without brackets after its name."))
        trials = self.trials()
        try:
            with warnings.catch_warnings(action="ignore"):  # NumPy and the steps warn of what slips give them
                fault = self._fault(answer, trials)
        except Exception as error:
            fault = raised(error)
            if not _takes(answer, trials[0]):
                fault = Message("Its arguments must be `{names}`.", names=", ".join(trials[0]))
        if fault and _has_gap(getattr(answer, "__code__", None)):
            return _UNTRIED
        return Verdict(not fault, fault or self.praise)

    def _call(self, function: Function, given: Values) -> Sequence[Any]:
        try:
            got = function(**deepcopy(dict(given)))
        except (TypeError, ValueError):
            if self.maps_only:
                raise
            with suppress(Exception):
                return [np.vectorize(function, [float])(**given)]
            raise
        return got if len(self.outputs) > 1 and isinstance(got, tuple | list) else [got]

    def _results(self, given: Values, variant: Variant | None = None) -> Values:
        """The right results, or those of a slip."""
        results = dict(zip(self.outputs, self._call(self.right, given), strict=True))
        if variant:
            known = SimpleNamespace(**{**results, **given})
            rules = variant if isinstance(variant, Mapping) else {"result": variant}
            wrong = {name: rule(known) if callable(rule) else rule for name, rule in rules.items()}
            if not wrong.keys() <= results.keys():
                return self._results({**given, **wrong})
            results |= wrong
        return self.seen(given, results)

    def _off(self, got: Any, right: Any) -> np.ndarray:
        """How far off each value is, or 0 where it is near enough. A result may be rounded, if not coarsely."""
        got, right = np.asarray(got, float), np.asarray(right, float)
        known = right[np.isfinite(right)]
        span = known.size and (np.ptp(known) or abs(known[0]))
        steps = (10.0**-n for n in range(4) if np.array_equal(got, got.round(n), equal_nan=True))
        step = next(steps, 0)
        near = np.isclose(
            got, right, 0, self.tolerance * span + (step < span / 50) * step / 2, equal_nan=True
        )
        return np.where(near, 0, np.nan_to_num(abs(got - right), nan=np.inf))

    def _fault(self, answer: Function, trials: Sequence[Values]) -> str:
        failed: dict[str, list[tuple[Values, Values]]] = {}
        for given in trials:
            got, wanted = self._call(answer, given), self._results(given)
            if all(one is None for one in got):
                return Message("The function returns nothing. End it with `return`.")
            if any(isinstance(one, tuple) for one in got):
                return joined([Message("A result is several values, and should be one."), COMMA])
            if len(got) != len(wanted):
                count = Message("It returns {mine} values, not {right}.", mine=len(got), right=len(wanted))
                return joined([count, Message("Keep the `return` line as it was given.")])
            mine = self.seen(given, dict(zip(self.outputs, got, strict=True)))
            if name := self._first_wrong(mine, wanted):
                failed.setdefault(name, []).append((given, mine))
        if not failed:
            return ""
        name, cases = next(iter(failed.items()))
        found, inputs = self._difference(name, *cases[0])
        return joined([found, self._hint(name, cases[:2]) or inputs])

    def _first_wrong(self, mine: Values, right: Values) -> str:
        for name, one in mine.items():
            if np.shape(one) not in ((), np.shape(right[name])) or self._off(one, right[name]).any():
                return name
        return ""

    def _difference(self, name: str, given: Values, results: Values) -> tuple[str, str]:
        mine, right = results[name], self._results(given)[name]
        what = f"`{name}`" if len(self.outputs) > 1 else Message("The result")
        if np.shape(mine) not in ((), np.shape(right)):
            shapes = {"mine": np.shape(mine), "right": np.shape(right)}
            return Message("{what} has the shape {mine}, and should have {right}.", what=what, **shapes), ""
        off = self._off(mine, right)
        pixel = tuple(map(int, np.unravel_index(off.argmax(), off.shape)))
        mine, right = (np.broadcast_to(np.asarray(one, float), off.shape)[pixel] for one in (mine, right))
        found = Message("{what} is {mine:.6g}, and should be {right:.6g}.", what=what, mine=mine, right=right)
        return found, _inputs_at(given, pixel)

    def _hint(self, name: str, cases: Sequence[tuple[Values, Values]]) -> str:
        """That of the slip which gives the student's results, as far as `name`. Two trials keep chance out."""
        count = list(cases[0][1]).index(name) + 1
        tried = [(given, dict(islice(mine.items(), count))) for given, mine in cases]
        for hint, variants in self.slips.items():
            for variant in variants:
                if not any(self._first_wrong(mine, self._results(given, variant)) for given, mine in tried):
                    return hint
        return ""


def times(*factors: float) -> list[Variant]:
    return [partial(lambda v, factor: factor * v.result, factor=factor) for factor in factors]


def in_kelvin(name: str) -> Slips:
    hint = Message("`{name}` is already in kelvin, as this equation needs.", name=name)
    return {hint: [{name: lambda v: getattr(v, name) - 273.15}, {name: lambda v: getattr(v, name) + 273.15}]}


def formula(
    right: Rule, ranges: Mapping[str, tuple[float, float]], praise: str, slips: Slips, maps_only: bool = False
) -> Program:
    """A function of one result, whose inputs are all maps within these ranges."""
    return Program(
        lambda **given: right(SimpleNamespace(**given)),
        lambda: [drawn(seed, ranges) for seed in range(2)],
        praise,
        slips,
        tolerance=2e-3,
        maps_only=maps_only,
    )
