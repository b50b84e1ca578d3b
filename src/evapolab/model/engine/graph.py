"""The wiring table, resolved for one scene, one weather and one set of settings.

Every value lives in a `Cell` that is computed when first asked for. Two runs of one family get the very
same cell wherever rule and inputs are the same, so a changed setting recomputes only what lies downstream.
"""

from collections.abc import Hashable, Iterable, Mapping
from threading import RLock
from typing import Protocol, TypeVar, cast
from weakref import WeakValueDictionary

import numpy as np

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.geo.rasters import Source
from evapolab.model.engine.cells import Cell, Given, Kind, compile_program
from evapolab.model.engine.lattice import Lattice
from evapolab.model.engine.rules import (
    Attempt,
    Choice,
    Fixed,
    Layer,
    Read,
    Rule,
    Sample,
    Step,
    Survey,
    Use,
    Wiring,
)

T = TypeVar("T")


class Pixels(Protocol):
    @property
    def rows(self) -> np.ndarray: ...
    @property
    def columns(self) -> np.ndarray: ...


def _gather(**values: object) -> tuple[object, ...]:
    return tuple(values.values())


def _pick(arrays: Mapping[str, np.ndarray], key: str, default: float | None) -> np.ndarray | float:
    return arrays[key] if default is None else arrays.get(key, default)


def _read(lattice: Lattice, source: Source) -> Mapping[str, np.ndarray]:
    return lattice.read(source)


def _sample(lattice: Cell, pixels: Cell, **layers: Cell) -> dict[str, np.ndarray]:
    """Pixels off the survey are computed on their own."""
    survey, chosen = lattice.value_as(Lattice), cast(Pixels, pixels.value)
    rows, columns = chosen.rows, chosen.columns
    if not ((rows % survey.stride).any() or (columns % survey.stride).any()):
        at = (rows // survey.stride, columns // survey.stride)
        return {
            name: np.broadcast_to(np.asarray(cell.value), survey.grid.shape)[at].astype(float)
            for name, cell in layers.items()
        }
    program = compile_program(layers)
    found = [program.at(row, column) for row, column in zip(rows, columns, strict=True)]
    return {name: np.array([values[name] for values in found], float) for name in layers}


def _attempt(tried: Cell, error: Cell, otherwise: Cell) -> object:
    try:
        return tried.value
    except error.value_as(tuple):
        return otherwise.value


class _Lazy(Cell):
    """Its step gets the cells that feed it, and asks for only those values that it needs."""

    def _compute(self) -> object:
        return self.step(**self.inputs)


class Family:
    """The cells that related runs share. A cell goes when the last run that needs it does."""

    def __init__(self) -> None:
        self._cells: WeakValueDictionary[Hashable, Cell] = WeakValueDictionary()
        self._lock = RLock()

    def given(self, name: str, value: Hashable) -> Cell:
        with self._lock:
            return self._cells.setdefault((name, type(value), value), Given(name, value))

    def cell(
        self, name: str, kind: Kind, step: Step, inputs: Mapping[str, Cell], make: type[Cell] = Cell
    ) -> Cell:
        with self._lock:
            return self._cells.setdefault((name, step, tuple(inputs.items())), make(name, kind, step, inputs))


class Graph:
    """Names to cells. `given` holds the settings, the scene and the weather."""

    def __init__(self, wiring: Wiring, given: Mapping[str, Hashable], family: Family) -> None:
        self.wiring, self.given, self.family = wiring, given, family
        self._cells: dict[str, Cell] = {}
        self._open: list[str] = []
        self._consulted: dict[str, set[str]] = {}
        self._lock = RLock()

    def __getitem__(self, name: str) -> Cell:
        with self._lock:
            if self._open:
                self._consulted[self._open[-1]].add(name)
            if name not in self._cells:
                self._cells[name] = self._resolve_name(name)
            return self._cells[name]

    def value(self, name: str, kind: type[T]) -> T:
        return self[name].value_as(kind)

    def array(self, name: str) -> np.ndarray:
        """A layer on the survey's pixels; with no dimensions, if it is the same at all of them."""
        return np.asarray(self[name].value)

    def consulted(self, names: Iterable[str]) -> set[str]:
        """Every name that these values depend on, those that only choose between rules included."""
        found: set[str] = set()
        waiting = list(names)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                self[name]
                waiting.extend(self._consulted.get(name, ()))
        return found

    def rule_of(self, name: str) -> Rule:
        """An entry's rule, with its choices made."""
        entry = self.wiring[name]
        rule = entry.rule if isinstance(entry, Layer) else entry
        while isinstance(rule, Choice):
            rule = self._chosen(rule)
        return rule

    def _chosen(self, choice: Choice) -> Rule:
        return choice.options[self._resolve(choice.selector).value]

    def _resolve_name(self, name: str) -> Cell:
        if name in self.given:
            return self.family.given(name, self.given[name])
        if name in self._open:
            circle = joined([*self._open[self._open.index(name) :], name], " " + Message("needs") + " ")
            raise InputError(
                "The steps go round in a circle: {circle}. Use only layers that come earlier.", circle=circle
            )
        self._open.append(name)
        self._consulted[name] = set()
        try:
            return self._resolve(self.rule_of(name), name)
        finally:
            self._open.pop()

    def _resolve(self, rule: Rule, name: str = "") -> Cell:
        make = self.family.cell
        step: Step
        match rule:
            case str():
                return self[rule]
            case Fixed():
                return self.family.given(name, rule.value)
            case Choice():
                return self._resolve(self._chosen(rule), name)
            case Read():
                inputs = {"lattice": self["lattice"], "source": self._resolve(rule.source)}
                fixed = {"key": self._resolve(Fixed(rule.key)), "default": self._resolve(Fixed(rule.default))}
                return make(name, "pixel", _pick, {"arrays": make("", "source", _read, inputs), **fixed})
            case Sample():
                inputs = {"lattice": self["lattice"], "pixels": self._resolve(rule.pixels)}
                return make(name, "scene", _sample, inputs | {n: self[n] for n in rule.layers}, _Lazy)
            case Attempt():
                error = Fixed((rule.error,))  # type: ignore[arg-type]  # a class is hashable
                parts = {"tried": rule.rule, "error": error, "otherwise": Fixed(rule.otherwise)}
                return make(name, "scene", _attempt, {n: self._resolve(p) for n, p in parts.items()}, _Lazy)
            case tuple():
                step, inputs = _gather, {f"item{n}": self._resolve(item) for n, item in enumerate(rule)}
            case Use():
                step, inputs = rule.step, {n: self._resolve(given) for n, given in rule.bindings.items()}
        per_pixel = not isinstance(rule, Survey) and any(cell.per_pixel for cell in inputs.values())
        return make(name, "pixel" if per_pixel else "scene", step, inputs)
