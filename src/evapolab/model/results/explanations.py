"""One pixel's story: every equation on the way to a layer, with its numbers filled in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from inspect import signature
from typing import NamedTuple, cast

from evapolab._messages import Message, joined, translated
from evapolab.inputs.geo.grid import Grid
from evapolab.inputs.scenes.quality import Quality
from evapolab.model.engine.cells import Cell, Given, compile_program, upstream
from evapolab.model.engine.graph import Graph
from evapolab.model.engine.rules import Layer
from evapolab.model.method.wiring import LAYERS

# Symbols for the parameters of steps that are not layers.
_SYMBOLS = {
    **{"soil_factor": "L", "clearness": "Kt", "path_albedo": "α_path", "blending_height": "zb", "dn": "DN"},
    **{"l_min": "Lmin", "l_max": "Lmax", "q_min": "Qmin", "q_max": "Qmax", "k1": "K1", "k2": "K2"},
    **{"esun": "ESUN", "day_of_year": "DOY", "weights": "w", "reflectances": "ρ", "latitude": "φ"},
    **{"ef": "EF", "savi": "SAVI"},
    "flagged": Message("the product's water flag"),
}
_MASKS = {
    Quality.NO_DATA: Message("no data"),
    Quality.CLOUD: Message("cloud"),
    Quality.SHADOW: Message("shadow"),
    Quality.SNOW: Message("snow"),
    Quality.POOR_RETRIEVAL: Message("poor retrieval"),
    Quality.WIDE_VIEW_ANGLE: Message("wide view angle"),
    Quality.OUTSIDE_AREA: Message("outside area"),
}

_HEAT = (Message("Sensible heat"), ("dt", "h"))
_ET = (Message("Latent heat and ET"), ("le", "et_daily"))
# The steps of the method, by the layer of the wiring with which each begins: its title and its results.
_STEPS = {
    "view_zenith": (Message("Ground, weather and sun"), ("air_temperature", "transmissivity")),
    "blue": (Message("Albedo"), ("albedo",)),
    "ndvi": (Message("Vegetation"), ("ndvi", "lai")),
    "emissivity_nb": (Message("Surface temperature"), ("ts",)),
    "shortwave_in": (Message("Net radiation"), ("rn",)),
    "g_land": (Message("Soil heat flux"), ("g",)),
    "z0m": _HEAT,
    "fapar": (Message("PT-JPL"), ("le_pt_jpl",)),
    "et_pt_jpl": _ET,
    "h": _HEAT,
    "le": _ET,
}


class Line(NamedTuple):
    """One quantity. `formula` and `numbers` are empty for a value that was read, not computed."""

    name: str
    title: str
    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str

    @property
    def result(self) -> str:
        return joined([worded(self.value), "" if self.unit == "-" else Message(self.unit)])


@dataclass(frozen=True, repr=False)
class Story:
    """The lines of one pixel. Print it, show it in a notebook, or take a value: `story["ndvi"]`."""

    x: float
    y: float
    lines: tuple[Line, ...]
    remark: str = ""

    def __getitem__(self, name: str) -> float:
        return {line.name: line.value for line in self.lines}[name]

    def __repr__(self) -> str:
        text = [joined([self._place(), self.remark])]
        for line in self.lines:
            sides = joined([line.formula, line.numbers, line.result], f"\n  {'':{len(line.symbol)}} = ")
            text += [Message(line.title), "  " + Message(line.symbol) + " = " + sides]
        return joined(text, "\n")

    def _place(self) -> str:
        return Message("Pixel at x {x:.9g}, y {y:.9g}.", x=self.x, y=self.y)

    def _repr_html_(self) -> str:
        return f"{_heading(self)}{_table(self.lines, '12px')}"


def _html(text: str) -> str:
    return escape(translated(text))


def _heading(story: Story) -> str:
    return f"<p><b>{_html(story._place())}</b> {_html(story.remark)}</p>"


def _table(lines: Iterable[Line], font_size: str) -> str:
    cell = "padding:3px 8px;vertical-align:top;border-bottom:1px solid #e3e6ea;text-align:left"
    rows = "".join(
        f'<tr><td style="{cell}">{_html(line.title)}</td><td style="{cell}">'
        + (f"{_html(line.symbol)} = {_html(line.formula)}" if line.formula else _html(line.symbol))
        + (f'<br><span style="color:#1f6aa5">= {_html(line.numbers)}</span>' if line.numbers else "")
        + f'</td><td style="{cell};white-space:nowrap;text-align:right"><b>{_html(line.result)}</b></td></tr>'
        for line in lines
    )
    looks = f"border-collapse:collapse;font-size:{font_size};line-height:1.4;width:100%"
    return f'<table style="{looks}">{rows}</table>'


def folded(story: Story) -> str:
    """The story as HTML, with a fold for each step of the method that shows the step's result."""
    step_of, step = {}, next(iter(_STEPS.values()))
    for name in LAYERS:
        step_of[name] = step = _STEPS.get(name, step)
    folds = []
    for step in dict.fromkeys(step_of[line.name] for line in story.lines):
        (title, outcome), lines = step, [line for line in story.lines if step_of[line.name] == step]
        result = ", ".join(
            f"{_html(line.symbol)} = {_html(line.result)}" for line in lines if line.name in outcome
        )
        summary = f'<summary style="cursor:pointer"><b>{_html(title)}</b>&ensp;{result}</summary>'
        folds.append(f'<details data-step="{title}">{summary}{_table(lines, "inherit")}</details>')
    return _heading(story) + "".join(folds)


def worded(value: object) -> str:
    """A value with the digits that a check by hand needs."""
    if isinstance(value, tuple):
        return f"[{', '.join(worded(item) for item in value)}]"
    if isinstance(value, bool):
        return Message("yes") if value else Message("no")
    if not isinstance(value, int | float):
        return Message(str(value))
    if value != value:
        return Message("no value")
    digits = f"{value:.0f}" if abs(value) >= 10_000 else f"{value:.{5 if abs(value) >= 100 else 4}g}"
    return digits.replace("-", "−")


def show(value: object) -> str:
    return translated(worded(value))


def mask_reasons(mask: int) -> str:
    return joined((_MASKS[flag] for flag in Quality(mask & (Quality.WATER - 1))), ", ")


def masked_remark(mask: int) -> str:
    return Message("It is masked: {reasons}.", reasons=reasons) if (reasons := mask_reasons(mask)) else ""


def _is_told(cell: Cell) -> bool:
    """Whether a pixel's story goes on to what a cell is made from. The anchors are other pixels."""
    return cell.name != "calibration"


def layer_cells(graph: Graph, layer: str) -> dict[Cell, str]:
    """The layers behind one, in the order they are computed. A layer that only repeats another is left out."""
    used = graph.consulted([layer])
    names: dict[Cell, str] = {}
    for name, entry in graph.wiring.items():
        if name in used and isinstance(entry, Layer):
            names.setdefault(graph[name], name)
    behind = set(upstream([graph[layer]], _is_told))
    in_order = upstream((cell for cell in names if cell in behind), _is_told)
    return {cell: names[cell] for cell in in_order if cell in names}


def _formula(cell: Cell, texts: Mapping[str, str]) -> str:
    """A step's equation with its parameters replaced; parameters left at their default are named."""
    if (template := getattr(cell.step, "equation", None)) is None:
        return ""
    defaults = {name: worded(p.default) for name, p in signature(cell.step).parameters.items()}
    return Message(template, **defaults | dict(texts))


def tell(graph: Graph, layer: str, row: int, column: int) -> Story:
    x, y = graph.value("grid", Grid).xy(row, column)
    if remark := masked_remark(cast(int, compile_program({"mask": graph["mask"]}).at(row, column)["mask"])):
        return Story(x, y, (), remark)
    names = layer_cells(graph, layer)
    told = [cell for cell in upstream(names, _is_told) if cell.kind != "source"]
    wanted = {
        *names,
        *(given for cell in told if hasattr(cell.step, "equation") for given in cell.inputs.values()),
    }
    found = compile_program({str(id(cell)): cell for cell in wanted}).at(row, column)
    values = {cell: found[str(id(cell))] for cell in wanted}

    def symbol(parameter: str, cell: Cell) -> str:
        if cell in names:
            return Message(LAYERS[names[cell]].symbol)
        if cell.name == "reference" or (isinstance(cell, Given) and not cell.name):
            return worded(cell.value)
        return Message(_SYMBOLS.get(parameter, parameter))

    def number(cell: Cell) -> str:
        text = worded(values[cell]) if isinstance(values[cell], str | int | float | tuple) else ""
        return f"({text})" if text.startswith("−") else text

    lines = []
    for cell, name in names.items():
        entry, formula, numbers = LAYERS[name], "", ""
        if hasattr(cell.step, "equation"):
            formula = _formula(cell, {p: symbol(p, given) for p, given in cell.inputs.items()})
            numbers = _formula(cell, {p: number(given) for p, given in cell.inputs.items()})
            numbers = "" if numbers == formula else numbers
        lines.append(
            Line(name, entry.title, entry.symbol, formula, numbers, cast(float, values[cell]), entry.unit)
        )
    return Story(x, y, tuple(lines))
