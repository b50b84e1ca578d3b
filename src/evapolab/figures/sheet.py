"""What all figures share: a journal's sizes and type, and numbers and dates in the figure's language."""

import datetime as dt
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any, Literal, TypeAlias

import matplotlib as mpl
import numpy as np
import pandas as pd
from babel.dates import format_date
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from evapolab import _language, _messages
from evapolab._messages import Arg, _
from evapolab.errors import InputError
from evapolab.model.results.layer_sets import Maps

Width: TypeAlias = Literal["column", "page"] | float
Key: TypeAlias = tuple[Artist, str]  # of a legend

WIDTHS = {"column": 85, "page": 175}  # mm
TALLEST = 230
MARKERS = "os^DvPX"
_INCH = 25.4
_LETTER = 1.7  # mm, of an average one
_TYPE: dict[Any, object] = {
    **dict.fromkeys(("font.size", "axes.titlesize", "axes.labelsize", "figure.labelsize"), 8),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize", "legend.fontsize", "figure.titlesize"), 7),
    **dict.fromkeys(("axes.linewidth", "xtick.major.width", "ytick.major.width", "patch.linewidth"), 0.6),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
    **dict.fromkeys(("text.parse_math", "text.usetex", "axes.formatter.use_mathtext"), False),
    **{"axes.titlelocation": "left", "axes.titlepad": 3, "legend.frameon": False, "lines.linewidth": 1},
}
_FILES: dict[Any, object] = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "none",
    "savefig.dpi": 600,
}


class Sheet(Figure):
    """A figure that keeps its type and its text when it is drawn or saved, whatever Matplotlib's settings are."""

    def draw(self, renderer: RendererBase) -> None:
        with mpl.rc_context(_TYPE):  # ticks are made only now
            super().draw(renderer)

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts when it closes, and they must be of the kind that the pages used.
        with mpl.rc_context(_TYPE if isinstance(fname, PdfPages) else _TYPE | _FILES):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(picture := BytesIO(), format="png", dpi=130)
        return picture.getvalue()


@contextmanager
def drawing(language: str | None) -> Iterator[None]:
    """Inside, labels are in this language, and no text is taken for a formula."""
    before = _messages.language()
    _language.set_language(language or before)
    try:
        with mpl.rc_context(_TYPE):
            yield
    finally:
        _messages.speak(before)


def millimetres(width: Width) -> float:
    found = WIDTHS.get(width) if isinstance(width, str) else width
    if not (isinstance(found, int | float) and 50 <= found <= 1000):
        raise InputError(
            "{name} is {value!r}. Give 'column', 'page', or millimetres from 50 to 1000.",
            name=Arg("width"),
            value=width,
        )
    return found


def sheet(width: float, height: float, simulated: bool) -> Figure:
    """Its sides are in mm."""
    figure = Sheet((width / _INCH, (height + 4 * simulated) / _INCH), layout="constrained")
    if simulated:
        figure.suptitle(_("Simulated data"), x=0.99, ha="right", style="italic")
    return figure


def panels(figure: Figure, count: int, columns: int, **sharing: Any) -> list[Axes]:
    """Row by row. Where the last row is short, the panels above its gap keep their ticks' labels."""
    every = list(figure.subplots(-(-count // columns), columns, squeeze=False, **sharing).flat)
    for number in range(count, len(every)):
        every[number].remove()
        every[number - columns].tick_params(labelbottom=True)
    for axes in every[:count]:
        axes.xaxis.set_major_formatter(Numbers())
        axes.yaxis.set_major_formatter(Numbers())
    return every[:count]


def refuse_crowd(count: int, most: int) -> None:
    if count > most:
        raise InputError(
            "One figure of this width has room for {most} panels, not {count}. Choose fewer, or a "
            "greater {width}.",
            most=most,
            count=count,
            width=Arg("width"),
        )


def wrapped(text: str, room: float, lines: int = 3) -> str:
    """In lines of about `room` mm."""
    return textwrap.fill(text, max(int(room / _LETTER), 8), max_lines=lines, placeholder="…")


def name_panels(every: Sequence[Axes], titles: Sequence[str], room: float) -> None:
    """Several panels get letters, for a caption to refer to."""
    for number, (axes, title) in enumerate(zip(every, titles, strict=True)):
        letter = f"({chr(ord('a') + number)}) " if 1 < len(every) <= 26 else ""
        axes.set_title(wrapped(letter + title, room))


def label_edges(every: Sequence[Axes], columns: int, x: str = "", y: str = "") -> None:
    """Only the lowest panel of each column, and the first of each row."""
    for axes in every[-columns:]:
        axes.set_xlabel(x)
    for axes in every[::columns]:
        axes.set_ylabel(y)


def legend(figure: Figure, entries: Sequence[Key], width: float) -> None:
    """Below the panels, which keep their height."""
    labels = [wrapped(label, width - 12) for _handle, label in entries]
    longest = max(len(line) for label in labels for line in label.split("\n"))
    rows = -(-len(labels) // max(1, int(width / (1.35 * longest + 10))))
    figure.set_figheight(figure.get_figheight() + (2 + 4 * rows) / _INCH)
    handles = [handle for handle, _label in entries]
    figure.legend(
        handles, labels, loc="outside lower center", ncols=-(-len(labels) // rows), columnspacing=1.2
    )


def in_language(language: str, text: str) -> str:
    return text.replace("-", "−").replace(".", "." if language == "en" else ",")


def number(value: float, form: str = "g") -> str:
    return in_language(_messages.language(), format(value, form))


class Numbers(ScalarFormatter):
    """Whole tick labels, with the decimal mark of the language in which the figure was made."""

    def __init__(self) -> None:
        super().__init__(useOffset=False, useMathText=False, useLocale=False)
        self.set_scientific(False)
        self._language = _messages.language()

    def __call__(self, x: float, pos: int | None = None) -> str:
        return in_language(self._language, super().__call__(x, pos))


def date_text(date: dt.date, pattern: str = "d MMM y") -> str:
    return format_date(date, pattern, _messages.language()).replace(".", "")


def period_text(maps: Maps) -> str:
    first, last = maps.period()
    if first == last:
        return date_text(first)
    if first.day == 1 and last == (first + dt.timedelta(days=31)).replace(day=1) - dt.timedelta(days=1):
        return date_text(first, "MMM y")
    return f"{date_text(first, 'd MMM' if first.year == last.year else 'd MMM y')} – {date_text(last)}"


def run_titles(named: Sequence[tuple[str, Maps]]) -> list[str]:
    """Each one's date or period, and its name where they have several."""
    several = len({label for label, _maps in named}) > 1
    return [f"{period_text(maps)}, {label}" if several else period_text(maps) for label, maps in named]


def is_simulated(table: pd.DataFrame) -> bool:
    return "simulated" in table and bool(table["simulated"].any())


def known(values: np.ndarray) -> np.ndarray:
    return values[np.isfinite(values)]


def require_quantity(maps: Maps, layer: str) -> None:
    maps.require(layer)
    if layer in ("quality", "land_cover", "pure_land_cover"):
        raise InputError("The layer '{layer}' holds codes, not amounts. Choose another.", layer=layer)
