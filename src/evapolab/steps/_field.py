"""Arithmetic that treats floats, NumPy arrays and xarray objects alike.

Floats come back as plain floats. A NumPy float64 scalar would turn every float32 layer it touched into
float64, at twice the memory and time.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

Field: TypeAlias = Any
"""A float, a NumPy array or an `xarray.DataArray`."""

P = ParamSpec("P")
R = TypeVar("R")


def plain(value: Any) -> Any:
    """A NumPy scalar as a Python number; anything else unchanged."""
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        return value.item()
    return value


def _keeping_floats(function: Callable[..., Any]) -> Callable[..., Field]:
    return lambda *values: plain(function(*values))


exp = _keeping_floats(np.exp)
log = _keeping_floats(np.log)
sqrt = _keeping_floats(np.sqrt)
sin = _keeping_floats(np.sin)
cos = _keeping_floats(np.cos)
tan = _keeping_floats(np.tan)
arccos = _keeping_floats(np.arccos)
arctan = _keeping_floats(np.arctan)
radians = _keeping_floats(np.radians)
maximum = _keeping_floats(np.maximum)
minimum = _keeping_floats(np.minimum)


def clip(value: Field, low: Field, high: Field) -> Field:
    return minimum(maximum(value, low), high)


def fourth_power(value: Field) -> Field:
    """value⁴. NumPy squares several times faster than it takes a general power."""
    return (value**2) ** 2


def on_arrays(function: Callable[..., Any]) -> Callable[..., Field]:
    """Let a function written for NumPy arrays take floats and xarray objects too."""

    @wraps(function)
    def wrapper(*values: Any, **named: Any) -> Field:
        given = [*values, *named.values()]
        if not any(hasattr(value, "dims") for value in given):
            return plain(function(*values, **named))
        import xarray as xr

        def call(*arrays: Any) -> Any:
            return function(*arrays[: len(values)], **dict(zip(named, arrays[len(values) :], strict=True)))

        return xr.apply_ufunc(call, *given, dask="allowed")

    return wrapper


where = on_arrays(np.where)


def equation(text: str) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Attach the formula that `Run.explain` prints. Braces hold the step's parameter names."""

    def attach(step: Callable[P, R]) -> Callable[P, R]:
        step.equation = text  # type: ignore[attr-defined]
        return step

    return attach
