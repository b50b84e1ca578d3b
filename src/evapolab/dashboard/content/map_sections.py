"""What the tab of maps and the report show: the maps, their distributions and a pixel's stories."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from bokeh.models import Plot

from evapolab._messages import Message
from evapolab.analysis.zones import statistics
from evapolab.dashboard.content.sections import DRAWING, doubts_of, figures, heading, remarks
from evapolab.dashboard.state.workspace import Side, View
from evapolab.errors import CalibrationError, InputError
from evapolab.inputs.geo.grid import Grid
from evapolab.model.results.explanations import folded
from evapolab.views import charts, contrasts, maps, pictures, style
from evapolab.views.live import LiveMap

MAP_SIZE = 340  # in the report; on the page, maps take the room there is
_TWO_CROPS = Message(
    "A and B have different reference crops, so this layer differs even where their ET does not."
)


def _titles_fitted(shown: list[pictures.Picture]) -> list[pictures.Picture]:
    """If a title is too long for its map, all take two lines, so that the maps stay level."""
    if all(len(charts.title_lines(p.title, p.simulated, MAP_SIZE)) == 1 for p in shown):
        return shown
    breaks = (p.title.rpartition(" [" if " [" in p.title else " ") for p in shown)
    return [
        replace(p, title=f"{start}\n{gap.strip()}{end}")
        for p, (start, gap, end) in zip(shown, breaks, strict=True)
    ]


def map_pictures(view: View) -> tuple[list[pictures.Picture], list[str]]:
    """A, B and B minus A, the first two on one scale; and remarks on what makes them doubtful or hard to compare."""
    a, b = (
        pictures.layer_picture(side.run, view.layer, pictures.markers_of(side.run, side.entry.source.towers))
        for side in (view.a, view.b)
    )
    scale = style.scale_for(view.layer, a.values, b.values)
    both = [replace(picture, scale=scale) for picture in (a, b)]
    said = doubts_of(view.a, view.b)
    further = {(side.date, side.run.name) for side in (view.a, view.b) if side.date != str(side.run.date)}
    for date, scene in sorted(further):
        said.append(Message("{date} is another scene of that day: {scene}.", date=date, scene=scene))
    if a.title != b.title:
        said.append(_TWO_CROPS)
    try:
        change = pictures.difference_picture(view.b.run, view.a.run, view.layer)
        change = replace(change, scale=style.change_scale(scale, change.values))
    except InputError as error:
        return _titles_fitted(both), [*said, str(error)]
    if view.a.run.grid != view.b.run.grid:
        said.append(Message("The grids differ: for the difference, A was aligned to B by nearest pixel."))
    return _titles_fitted([*both, change]), said


def _share_a_view(one: Grid, other: Grid) -> bool:
    """Whether one holds the other's middle. Of a scene that only borders on it, its view shows a mere strip."""
    middles = (a.index(*a.from_lonlat(*b.centre)) for a, b in ((one, other), (other, one)))
    return one == other or (one.crs == other.crs and any(middles))


def live_maps(
    shown: list[pictures.Picture],
    on_tap: Callable[[int, float, float], None] | None = None,
    still: bool = False,
) -> list[LiveMap]:
    """Those of the same ground zoom together."""
    made: list[LiveMap] = []
    with DRAWING:
        for number, picture in enumerate(shown):
            partner = next((m for m in made if _share_a_view(m.picture.full, picture.full)), None)
            tap = partial(on_tap, number) if on_tap else None
            made.append(LiveMap(picture, MAP_SIZE, tap, partner, still))
    return made


def photo(side: Side) -> pictures.Picture:
    return pictures.photo_picture(side.run, pictures.markers_of(side.run, side.entry.source.towers, False))


def photo_beside(picture: pictures.Picture, live: LiveMap) -> Plot:
    """The photo as a figure that zooms with a map."""
    (figure,) = figures(lambda: maps.draw(picture, MAP_SIZE))
    figure.update(x_range=live.figure.x_range, y_range=live.figure.y_range)
    return figure


def distributions(view: View, shown: list[pictures.Picture]) -> list[Plot]:
    drawings = [lambda: contrasts.histograms({"A": shown[0], "B": shown[1]})]
    if len(shown) == 3:
        drawings.append(lambda: contrasts.density(shown[1], shown[2]))
        drawings.append(lambda: contrasts.histograms({"B − A": shown[2]}))
    drawn = figures(*drawings)
    both: Any = drawn[0]
    if statistics(shown[0].values)["mode"] > (both.x_range.start + both.x_range.end) / 2:
        both.legend.location = "top_left"  # clear of the peak
    return drawn


def same_spot(x: float, y: float, grid: Grid, other: Grid) -> tuple[float, float]:
    """A point of `grid` in the coordinates of `other`."""
    return (x, y) if grid.crs == other.crs else other.from_lonlat(*grid.to_lonlat(x, y))


def stories(view: View, x: float, y: float, grid: Grid) -> list[str]:
    """The story of one spot on the ground in A and in B."""
    told = []
    for caption, side in view.captioned().items():
        try:
            story = folded(side.run.explain(*same_spot(x, y, grid, side.run.grid)))
        except (InputError, CalibrationError) as error:
            story = remarks([str(error)])
        told.append(heading(style.titled(caption, side.run.simulated)) + story)
    return told
