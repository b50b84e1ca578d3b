"""A warning for a step that is called by hand with a temperature that cannot be in kelvin."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import signature
from typing import ParamSpec, TypeVar

import numpy as np

from evapolab._messages import Doubt, joined

P = ParamSpec("P")
R = TypeVar("R")

# K. The coldest snow and cloud tops are above 160 K. Only fire is above 400 K, and never a whole map.
COLDEST, HOTTEST = 150.0, 400.0

_checking = ContextVar("checking", default=True)


@contextmanager
def unchecked() -> Iterator[None]:
    """Inside this block, and in this thread only, steps do not look at their temperatures."""
    token = _checking.set(False)
    try:
        yield
    finally:
        _checking.reset(token)


def _lowest(temperature: object) -> float:
    """The lowest known value. NaN if there is none, or if finding it would compute a dask array."""
    graph = getattr(temperature, "__dask_graph__", None)
    if temperature is None or (graph is not None and graph() is not None):
        return np.nan
    values = temperature.compressed() if isinstance(temperature, np.ma.MaskedArray) else temperature
    try:
        return float(np.fmin.reduce(np.asarray(values), axis=None, dtype=float, initial=np.nan))
    except (TypeError, ValueError):  # not numbers: the step's own error says more than ours would
        return np.nan


def _doubt(name: str, temperature: object) -> str:
    """What is wrong with a temperature, and the cure; empty if it can be in kelvin."""
    lowest = _lowest(temperature)
    if lowest < COLDEST:
        return Doubt(
            "`{name}` must be in kelvin, but it holds {lowest:g}. If that is in °C, add 273.15. If it marks a "
            "missing value, replace it with NaN.",
            name=name,
            lowest=lowest,
        )
    if lowest > HOTTEST:
        return Doubt(
            "`{name}` must be in kelvin, but its lowest value is {lowest:g}, too hot for ground or air. Apply the "
            "file's scale factor, and add 273.15 only to °C.",
            name=name,
            lowest=lowest,
        )
    return ""


def kelvin(*names: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Warn once a call if these parameters cannot be in kelvin. `"cold.ts"` names a parameter's field.

    Put it above `on_arrays`, so that the warning points at the caller's line.
    """

    def decorate(step: Callable[P, R]) -> Callable[P, R]:
        parameters = list(signature(step).parameters)
        positions = {name: parameters.index(name.partition(".")[0]) for name in names}

        @wraps(step)
        def checked(*values: P.args, **named: P.kwargs) -> R:
            if not _checking.get():
                return step(*values, **named)
            doubts = []
            for name, position in positions.items():
                parameter, _, field = name.partition(".")
                given = values[position] if position < len(values) else named.get(parameter)
                doubts.append(_doubt(name, getattr(given, field, None) if field else given))
            if any(doubts):
                warnings.warn(f"{step.__name__}: " + joined(doubts), UserWarning, stacklevel=2)
            with unchecked():  # the steps that this one calls would only repeat the warning
                return step(*values, **named)

        return checked

    return decorate
