"""Bokeh figures that take their size, and the size of their letters, from the window."""

from typing import Any

import panel as pn
from bokeh.models import Axis, CategoricalAxis, CustomJS, DatetimeAxis, Plot, Row, Text
from bokeh.models.annotations.labels import Title
from bokeh.models.annotations.legends import ColorBar, Legend, ScaleBar

PHONE = "(max-width: 900px)"
_AROUND = 80  # pixels of title and axis round a chart's frame
_LAPTOP = 768  # the height of the window for which charts state their size
_LETTERS: dict[type, tuple[str, float]] = {
    Title: ("text_font_size", 1),
    ScaleBar: ("label_text_font_size", 0.92),
    Legend: ("label_text_font_size", 0.95),
    ColorBar: ("major_label_text_font_size", 0.92),
}
_KEEP_SHAPE = (
    "if (plot.inner_width) plot.setv({frame_height: Math.round(plot.inner_width * shape)}, {sync: false})"
)
# On a phone a chart takes the width and the height that it needs, with its legend below and its words fitted.
_STACK = """
const small = matchMedia(phone).matches, others = parts => parts.filter(part => !legends.includes(part))
if (!plot.inner_width || !(small || plot.frame_height)) return
if (small !== (plot.sizing_mode === "stretch_width")) {
    const [below, right] = [[plot.below, small], [plot.right, !small]]
        .map(([parts, here]) => [...others(parts), ...here ? legends : []])
    const sizing_mode = small ? "stretch_width" : "stretch_both"
    plot.setv({sizing_mode, frame_align: !small, below, right}, {sync: false})
}
const line = new RegExp(`(.{1,${Math.floor(plot.inner_width / 7)}})(?: |$)`, "gm")
plot.title.setv({text: small ? title.replace(line, "$1\\n").replace(/\\n+/g, "\\n").trim() : title}, {sync: false})
for (const [axis, angle] of named) axis.setv({major_label_orientation: small ? 1.1 : angle}, {sync: false})
const min_border_top = small ? 10 + 18 * plot.title.text.split("\\n").length : top
plot.setv({min_border_top, frame_height: small ? height ?? plot.inner_width : null}, {sync: false})"""
_STACKED = f"""@media {PHONE} {{
:host {{ flex-direction: column !important; height: auto !important; gap: 1rem }}
:host > * {{ flex: none !important; width: auto !important; align-self: stretch !important }} }}"""
# A finger on a plot scrolls the page, until a tool is chosen.
_LETTER = """
const small = matchMedia(phone).matches
if (small && toolbar.active_drag) toolbar.setv({active_drag: null}, {sync: false})
const rem = small ? 13 : parseFloat(getComputedStyle(document.documentElement).fontSize)
for (const [model, name, size] of letters) {
    const pixels = `${Math.round(rem * size)}px`
    model.setv({[name]: typeof model[name] === "string" ? pixels : {value: pixels}}, {sync: false})
}"""


def _lettered(figure: Any) -> Any:
    """A canvas knows no rem, so its letters are set again whenever its width changes."""
    parts = [*figure.above, *figure.below, *figure.left, *figure.right, *figure.center]
    letters = [(figure.title, "text_font_size", 1.1)]
    letters += [(part, *_LETTERS[type(part)]) for part in parts if type(part) in _LETTERS]
    letters += [(r.glyph, "text_font_size", 0.92) for r in figure.renderers if isinstance(r.glyph, Text)]
    for axis in (part for part in parts if isinstance(part, Axis)):
        axis.update(axis_label_text_font_style="normal", minor_tick_line_color=None)
        letters += [(axis, "major_label_text_font_size", 0.92), (axis, "axis_label_text_font_size", 1)]
    for model, name, size in letters:
        setattr(model, name, f"{round(12 * size)}px")
    figure.title.text_color, figure.styles = "black", {"min-width": "0"}
    args = {"letters": letters, "phone": PHONE, "toolbar": figure.toolbar}
    figure.js_on_change("inner_width", CustomJS(args=args, code=_LETTER))
    return figure


def _is_square(figure: Any) -> bool:
    """Whether it was drawn so, or has the same axis twice."""
    x, y = ((axis.start, axis.end) for axis in (figure.x_range, figure.y_range))
    return bool(figure.frame_width == figure.frame_height or (x == y and x[0] != x[1]))


def _stack_on_phones(figure: Any) -> None:
    axes = (part for part in figure.below if isinstance(part, Axis))
    worded = (
        axis
        for axis in axes
        if axis.major_label_overrides or isinstance(axis, CategoricalAxis | DatetimeAxis)
    )
    args = {
        **{"plot": figure, "phone": PHONE, "title": figure.title.text, "top": figure.min_border_top},
        "height": None if _is_square(figure) else max(figure.frame_height or 0, 160),
        "legends": [part for part in figure.right if isinstance(part, Legend)],
        "named": [(axis, axis.major_label_orientation) for axis in worded],
    }
    figure.js_on_change("inner_width", CustomJS(args=args, code=_STACK))


def chart_row(figures: list[Plot], height: str = "") -> pn.pane.Bokeh:
    """Charts that share the width. Unless a CSS `height` is given, theirs grows with the window's."""
    pixels = max((figure.frame_height or 0 for figure in figures), default=0) + _AROUND
    height = height or f"max({pixels}px, {100 * pixels / _LAPTOP:.1f}vh)"
    for figure in map(_lettered, figures):
        figure.styles = {**figure.styles, "flex": f"{figure.frame_width + _AROUND} 1 0"}
        _stack_on_phones(figure)
        figure.update(frame_width=None, frame_height=None, sizing_mode="stretch_both", margin=(0, 6))
    # Bokeh's own row, since one of Panel's would hand the stretching of the height on to the whole page.
    row = Row(
        children=[*figures], sizing_mode="stretch_width", styles={"height": height}, stylesheets=[_STACKED]
    )
    return pn.pane.Bokeh(row, stylesheets=[_STACKED])


def shape_of(figure: Any) -> float:
    """A map's height over its width."""
    return float(figure.frame_height / figure.frame_width)


def map_pane(figure: Plot) -> pn.pane.Bokeh:
    """A map as wide as its place, whose pixels stay square."""
    keep_shape = CustomJS(args={"plot": figure, "shape": shape_of(figure)}, code=_KEEP_SHAPE)
    _lettered(figure).js_on_change("inner_width", keep_shape)
    figure.update(frame_width=None, sizing_mode="stretch_width", margin=0)
    return pn.pane.Bokeh(figure)
