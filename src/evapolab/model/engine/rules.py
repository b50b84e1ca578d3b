"""The words that the wiring table is written in."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from inspect import Parameter, signature
from typing import TypeAlias

Step: TypeAlias = Callable[..., object]

Rule: TypeAlias = "str | tuple[Rule, ...] | Use | Read | Sample | Choice | Attempt | Fixed"
"""How a value is made. A name refers to a setting or another entry; a tuple gathers several values."""


def parameters_of(step: Step) -> dict[str, Parameter]:
    """The parameters that can be passed by name."""
    named = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    return {name: p for name, p in signature(step).parameters.items() if p.kind in named}


class Use:
    """Call a step. `Use(savi, "red", "nir", soil_factor="savi_l")` is savi(red=red, nir=nir, soil_factor=savi_l).

    If any argument varies by pixel, so does the result, and the step may see the scene block by block.
    """

    def __init__(self, step: Step, /, *same_name: str, **bindings: Rule) -> None:
        self.step = step
        self.bindings: Mapping[str, Rule] = {**{name: name for name in same_name}, **bindings}


class Survey(Use):
    """Call a function that looks at the whole scene at once, and gives one result for it."""


@dataclass(frozen=True, eq=False)
class Read:
    """Take one named array from a `Source`; or the `default`, if there is one and the source lacks that array."""

    source: Rule
    key: str
    default: bool | float | None = None


@dataclass(frozen=True, eq=False)
class Sample:
    """Take the named layers at a few pixels. `pixels` makes an object with `rows` and `columns`."""

    pixels: Rule
    layers: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Choice:
    """Follow the rule that the selector's value picks."""

    selector: Rule
    options: Mapping[Hashable, Rule]


@dataclass(frozen=True, eq=False)
class Attempt:
    """One value for the scene; or `otherwise`, if making it raises that kind of error.

    Unlike a `Choice`, it computes nothing until the value is asked for.
    """

    rule: Rule
    error: type[Exception]
    otherwise: Hashable


@dataclass(frozen=True)
class Fixed:
    """A value as it stands."""

    value: Hashable


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a map shows."""

    symbol: str
    title: str
    unit: str


@dataclass(frozen=True, eq=False)
class Layer(Quantity):
    """A quantity that can be mapped, saved and explained, with the rule that makes it."""

    rule: Rule


Entry: TypeAlias = "Rule | Layer"
Wiring: TypeAlias = Mapping[str, Entry]
