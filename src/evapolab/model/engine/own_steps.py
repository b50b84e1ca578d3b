"""A student's own function in the place of a step."""

from collections.abc import Mapping
from functools import wraps

import numpy as np
from numpy.typing import DTypeLike

from evapolab.errors import InputError, suggest
from evapolab.model.engine.graph import Graph
from evapolab.model.engine.rules import Layer, Rule, Step, Use, parameters_of


def own_step(graph: Graph, layer: str, function: Step, dtype: DTypeLike) -> Use:
    """The rule for `function`, which gives `layer` as values of `dtype`."""
    if not callable(function):
        raise InputError(
            "with_step needs a function for '{layer}', not {kind}.", layer=layer, kind=type(function).__name__
        )
    title = getattr(function, "__name__", type(function).__name__)

    @wraps(function)
    def guarded(**arguments: object) -> np.ndarray:
        # Copies, so that `ndvi *= 2` in the function cannot alter layers that other runs share.
        arrays = {name: value.copy() for name, value in arguments.items() if isinstance(value, np.ndarray)}
        try:
            result = function(**{**arguments, **arrays})
        except (TypeError, ValueError) as error:
            if "truth value of an array" not in str(error) and "Python scalars" not in str(error):
                raise
            raise InputError(
                "{title} is given whole arrays, not single numbers. Use numpy.where(condition, a, b) instead of "
                "`if`, and numpy.exp or numpy.log instead of `math`.",
                title=title,
            ) from error
        if result is None or result is ...:
            raise InputError(
                "{title} returned nothing. End it with `return` and the value of '{layer}'.",
                title=title,
                layer=layer,
            )
        values = np.asarray(result, dtype)
        shape = next((array.shape for array in arrays.values()), ())
        if values.ndim and values.shape != shape:
            raise InputError(
                "{title} must return one value a pixel, shape {shape}, not {found}.",
                title=title,
                shape=shape,
                found=values.shape,
            )
        return np.broadcast_to(values, shape) if arrays else values

    if not hasattr(function, "equation"):
        named = ", ".join(f"{{{n}}}" for n, p in parameters_of(guarded).items() if p.default is p.empty)
        vars(guarded)["equation"] = f"{title.strip('<>')}({named})"
    return Use(guarded, **_bindings(graph, layer, guarded))


def _bindings(graph: Graph, layer: str, function: Step) -> Mapping[str, Rule]:
    """Each parameter gets what it got in the step that is replaced, or else the value of its own name."""
    replaced = graph.rule_of(layer)
    before = replaced.bindings if isinstance(replaced, Use) else {}
    offered = [*(name for name, entry in graph.wiring.items() if isinstance(entry, Layer)), *graph.given]
    bindings: dict[str, Rule] = {}
    for name, parameter in parameters_of(function).items():
        needed = parameter.default is parameter.empty
        # The names of the plumbing are private, so none of them overrides a default.
        if name in before or name in offered or (needed and name in graph.wiring):
            bindings[name] = before.get(name, name)
        elif needed:
            raise InputError(
                "The step asks for '{name}', which is neither a layer nor a setting. {hint}",
                name=name,
                hint=suggest(name, offered),
            )
    return bindings
