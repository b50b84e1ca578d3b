"""A student's variant as a table and a map."""

import numpy as np
from matplotlib.figure import Figure

from evapolab import _style
from evapolab._messages import _, translated
from evapolab.assignments.variants import Variant
from evapolab.figures import sheet

_AROUND = 20  # pixels, in the close view


def table(variant: Variant, identifier: str) -> str:
    """In Markdown."""
    run = variant.run
    cover = run.legend[int(run["land_cover"].values[variant.row, variant.column])].name
    heading = _(
        "Identifier **{identifier}**: a pixel of **{cover}** on **{date}**, in a simulated scene.",
        identifier=identifier,
        cover=_style.class_label(cover),
        date=sheet.date_text(run.date, "long"),
    )
    rows = [
        (_("Quantity"), _("In Python"), _("Value"), _("Unit")),
        (":--", ":--", "--:", ":--"),
        *(
            (translated(title), f"`pixel.{name}`", value, "" if unit == "-" else translated(unit))
            for name, (title, value, unit) in variant.given.items()
        ),
    ]
    return "\n".join([heading, "", *("| {} | {} | {} | {} |".format(*row) for row in rows)])


def picture(variant: Variant) -> Figure:
    """In true colour, which gives no answer away."""
    bands = np.dstack([variant.run[band].values for band in ("red", "green", "blue")])
    low, high = np.nanpercentile(bands, [0.5, 99.5], axis=(0, 1))
    colours = np.nan_to_num(np.clip((bands - low + 0.003) / (high - low).max(), 0, 1) ** 0.55, nan=1)
    x, y, (height, width) = variant.column, variant.row, bands.shape[:2]
    with sheet.drawing(None):
        figure = sheet.sheet(150, 76, simulated=True)
        whole, close = figure.subplots(1, 2)
        for axes, title in ((whole, _("True colour")), (close, _("Your pixel, close up"))):
            axes.imshow(colours, interpolation="nearest")
            for colour, line in (("black", 3), (_style.PIXEL, 1.5)):
                axes.plot(x, y, "s", markersize=7, fillstyle="none", color=colour, markeredgewidth=line)
            axes.set(title=title, xlabel=_("Column"), ylabel=_("Row"))
        left, top = np.clip([x - _AROUND, y - _AROUND], 0, [width - 2 * _AROUND, height - 2 * _AROUND]) - 0.5
        close.set(xlim=(left, left + 2 * _AROUND), ylim=(top + 2 * _AROUND, top))
    return figure
