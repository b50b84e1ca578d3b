"""Maps of many dates or layers, side by side."""

import math
from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pyproj
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from rasterio.crs import CRS
from rasterio.transform import from_bounds
from rasterio.warp import reproject, transform_bounds

from evapolab import _style
from evapolab._messages import Arg, _
from evapolab.analysis.common.fields import read_fields
from evapolab.analysis.common.labels import Runs, labelled
from evapolab.analysis.common.point_pixels import Points, placed
from evapolab.analysis.common.rain_layers import layer_meant
from evapolab.errors import InputError
from evapolab.figures import sheet
from evapolab.inputs.geo.grid import Bounds, Grid, transformer
from evapolab.inputs.geo.ground import Ground
from evapolab.inputs.geo.polygons import PolygonsLike
from evapolab.model.results.layer_sets import Maps

_KM = 1000
_SMALLEST = 22  # mm, of a panel's longer side
_MARGIN, _GAP, _TITLE, _BAR = 14, 3, 6, 12  # mm
_NEEDLE = ((0, 1), (0.55, -1), (0, -0.55), (-0.55, -1), (0, 1))
_BAR_PLACES = {"lower left": 0.2, "lower right": 0.8, "lower center": 0.5}  # its middle, across the panel
_AMOUNTS = ("W/m²", "mm/day", "mm")  # layers in one of these units can be set against each other


def crs_for(grid: Grid) -> CRS:
    """The grid's own if a scale bar holds all over it, and else its UTM zone."""
    if Ground(grid).is_true_to_scale and grid.crs.units_factor[1] == 1:
        return grid.crs
    longitude, latitude = grid.centre
    return CRS.from_epsg((32601 if latitude >= 0 else 32701) + int((longitude + 180) % 360 // 6))


def _extent(grids: Sequence[Grid], crs: CRS) -> Bounds:
    boxes = [shapely.box(*transform_bounds(grid.crs, crs, *grid.bounds)) for grid in grids]
    whole = shapely.box(*shapely.total_bounds(boxes))
    if not whole.area < 25 * shapely.area(boxes).sum():
        raise InputError("The maps are of places far apart. Make a figure for each place.")
    return whole.bounds


def _around(outlines: Sequence[np.ndarray], extent: Bounds, pixel: float) -> Bounds:
    """A square round the outlines, of 100 pixels at the least, as far as it lies inside the extent."""
    low, high = (_KM * end(np.concatenate(outlines), axis=0) for end in (np.min, np.max))
    half = max(0.65 * (high - low).max(), 50 * pixel)
    square = shapely.box(*((low + high) / 2 - half), *((low + high) / 2 + half))
    return square.intersection(shapely.box(*extent)).bounds


def _in_crs(values: np.ndarray, grid: Grid, crs: CRS) -> tuple[np.ndarray, Bounds]:
    """By nearest pixel, so that no value is made up."""
    if grid.crs == crs:
        return values, grid.bounds
    bounds, side = transform_bounds(grid.crs, crs, *grid.bounds), min(max(4 * max(grid.shape), 600), 1500)
    moved = np.full((side, side), np.nan, np.float32)
    source = {"src_transform": grid.transform, "src_crs": grid.crs, "src_nodata": np.nan}
    reproject(values, moved, **source, dst_transform=from_bounds(*bounds, side, side), dst_crs=crs)
    return moved, bounds


def _scale(layers: Sequence[str], values: np.ndarray, limits: tuple[float, float] | None) -> _style.Scale:
    """The layers' usual scale, widened where it would hide more than a few pixels."""
    usual = [_style.scale_for(layer, values) for layer in layers]
    colours = usual[0].colours if len({scale.colours for scale in usual}) == 1 else _style.NEUTRAL
    if limits:
        return _style.Scale(*limits, colours)
    low, high = min(scale.low for scale in usual), max(scale.high for scale in usual)
    if values.size:
        least, most = np.percentile(values, [5, 95])
        low = low if least >= low else np.percentile(values, 1)
        high = high if most <= high else np.percentile(values, 99)
    if colours == _style.CHANGE:
        low, high = min(low, -high), max(-low, high)
    return _style.Scale(low, high, colours)


def _groups(run: Maps, layers: Sequence[str]) -> list[list[str]]:
    """The layers that share a colour bar: all, or each alone."""
    units = {run.describe(layer).unit for layer in layers}
    differences = any(_style.scale_for(layer, np.ones(1)).colours == _style.CHANGE for layer in layers)
    together = len(units) == 1 and units <= {*_AMOUNTS} and not differences
    return [list(layers)] if together else [[layer] for layer in layers]


def _layout(
    count: int, choices: Sequence[int], width: float, shape: float, own_bars: bool
) -> tuple[int, float, float]:
    """The columns that best fill a figure of pleasant proportions, a panel's width, and the whole height [mm]."""
    found = []
    for columns in choices:
        rows = -(-count // columns)
        around = 10 + rows * _TITLE + ((_BAR + 5) * rows if own_bars else _BAR)
        widest = (width - _MARGIN) / columns - _GAP
        side = min(widest, (max(sheet.TALLEST, 1.3 * width) - 12 - around) / rows / shape)
        height = around + rows * side * shape
        unused = (rows * columns - count) / count + 1 - side / widest if side > 0 else math.inf
        cramped = 10 * (side * max(1, shape) < _SMALLEST)
        found.append((abs(height - 150) / 150 + 3 * unused + cramped, columns, side, height))
    _cost, columns, side, height = min(found)
    if side * max(1, shape) < _SMALLEST:
        raise InputError(
            "{count} maps would be too small to read in one figure. Choose fewer, or a greater {width}.",
            count=count,
            width=Arg("width"),
        )
    return columns, side, height


def _scale_bar_and_north(axes: Axes, extent: Bounds, crs: CRS, side: float) -> None:
    """The bar keeps off the points that are marked already, where it can."""
    left, bottom, right, top = extent
    marks = [(_KM * np.array(line.get_xydata()) - (left, bottom)) / (right - left) for line in axes.lines]
    taken = np.array([x for ((x, y),) in marks if y * side < 9])
    place = min(_BAR_PLACES, key=lambda name: (abs(taken - _BAR_PLACES[name]) < 0.22).sum())
    room = (right - left) / 3
    metres = max(n for n in np.array([1, 2, 5]) * 10.0 ** math.floor(math.log10(room)) if n <= room)
    label = f"{sheet.number(metres / _KM)} km" if metres >= _KM else f"{sheet.number(metres)} m"
    looks = {
        "size_vertical": 0.6 * (right - left) / _KM / side,
        "fontproperties": FontProperties(size=7),
        "label_top": True,
    }
    bar = AnchoredSizeBar(axes.transData, metres / _KM, label, place, pad=0.25, borderpad=0.3, **looks)
    bar.patch.set(linewidth=0, alpha=0.85)
    axes.add_artist(bar)

    x, y = (left + right) / 2, (bottom + top) / 2
    longitude, latitude = transformer(crs.to_wkt(), "EPSG:4326").transform(x, y)
    north = np.subtract(transformer("EPSG:4326", crs.to_wkt()).transform(longitude, latitude + 1e-4), (x, y))
    up = north / np.hypot(*north)
    needle = np.array(_NEEDLE) @ [[up[1], -up[0]], up]
    middle = offset_copy(
        axes.transAxes, axes.get_figure(root=True), -13 + 4 * abs(up[1]), -13 - 3 * up[1], "points"
    )
    axes.plot(1, 1, marker=needle, markersize=11, mfc="black", mec="white", mew=0.5, transform=middle)
    plate = {"boxstyle": "circle,pad=0.1", "facecolor": "white", "linewidth": 0, "alpha": 0.85}
    axes.annotate("N", (1, 1), 10 * up, middle, "offset points", ha="center", va="center", size=7, bbox=plate)


def _ticks(low: float, high: float, length: float) -> np.ndarray:
    """Round values: two at the least, and none so near an end that its label would meet the next panel's."""
    margin = (high - low) * min(0.12, 3 / length)
    locator = MaxNLocator(max(2, int(length / 13)), steps=[1, 2, 4, 5, 10], min_n_ticks=2)
    ticks = np.asarray(locator.tick_values(low + margin, high - margin))
    return ticks[(ticks >= low + margin) & (ticks <= high - margin)]


def _crs_name(crs: CRS) -> str:
    code, zone = crs.to_epsg(), pyproj.CRS(crs.to_wkt()).utm_zone
    name = f"EPSG:{code}" if code else _("its own CRS")
    return f"UTM {zone}, {name}" if zone else name


def _outlines(fields: PolygonsLike, grid: Grid, crs: CRS, extent: Bounds) -> list[np.ndarray]:
    shapes = read_fields(fields).in_crs(crs.to_wkt(), grid)
    rings = shapely.get_rings(shapely.get_parts(shapes[shapely.intersects(shapes, shapely.box(*extent))]))
    if not rings.size:
        raise InputError("No polygon overlaps the maps. Check their CRS and the scene's place.")
    return [shapely.get_coordinates(ring) / _KM for ring in rings]


def _mark(every: list[Axes], points: Points, grid: Grid, crs: CRS, extent: Bounds) -> list[sheet.Key]:
    """Draw the points that lie on the maps, and return their keys."""
    move, ground = transformer(grid.crs.to_wkt(), crs.to_wkt()).transform, shapely.box(*extent)
    given = [(name, move(x, y + grid.northing_shift(y))) for name, x, y in placed(points, grid)]
    shown = [(name, np.divide(xy, _KM)) for name, xy in given if shapely.intersects_xy(ground, *xy)]
    if given and not shown:
        raise InputError("No point lies on the maps. Give longitude before latitude, or x before y.")
    keys, few = list[sheet.Key](), len(shown) <= len(sheet.MARKERS)
    for (name, xy), marker in zip(shown, cycle(sheet.MARKERS if few else "o")):
        for axes in every:
            (dot,) = axes.plot(*xy, marker, markersize=5, mfc="white", mec="black", mew=0.7, zorder=6)
        keys.append((dot, name if few else _("Points")))
    return keys if few else keys[:1]


def _colour_bar(
    figure: Figure, beside: list[Axes], colours: ScalarMappable, values: np.ndarray, label: str, room: float
) -> None:
    below, above = (values < colours.norm.vmin).any(), (values > colours.norm.vmax).any()
    ends = ("neither", "min", "max", "both")[int(below) + 2 * int(above)]
    length = min(0.85 * room, 80)
    ticks = MaxNLocator(max(3, int(length / 9)), steps=[1, 2, 4, 5, 10])
    bar = figure.colorbar(
        colours,
        ax=beside,
        location="bottom",
        extend=ends,
        ticks=ticks,
        shrink=length / room,
        aspect=length / 2.5,
        pad=0.02,
    )
    bar.formatter = sheet.Numbers()
    bar.set_label(sheet.wrapped(label, room, 5))  # its unit comes last


def maps(
    runs: Runs[Maps],
    layers: str | Sequence[str] = "et_daily",
    *,
    fields: "PolygonsLike | None" = None,
    limits: tuple[float, float] | None = None,
    width: sheet.Width = "page",
    language: str | None = None,
    zoom: bool = False,
    points: Points = (),
) -> Figure:
    """A map of each run and layer, all of the same ground, with coordinates, a scale bar and a north arrow.

    A layer has one colour scale for all dates. Fluxes, or depths of water, also share one with each other.

    Parameters
    ----------
    runs
        One run or total, several, or a dictionary from a name of your own to one or several. Or maps of `rain_map`.
    layers
        The name of a layer, or several. A total's is `et_total`.
    fields
        Polygons to outline: a file, a GeoDataFrame or a geometry.
    limits
        The lowest and the highest value of the colour scale.
    width
        "column" (85 mm), "page" (175 mm), or millimetres.
    language
        "en" or "pt". By default, that of the notebook or the command.
    zoom
        Show only the ground round the fields.
    points
        Places to mark, as in `by_point`. The legend names up to seven.
    """
    named = labelled(runs)
    names = [layer_meant(named[0][1], layers)] if isinstance(layers, str) else list(dict.fromkeys(layers))
    for _label, run in named:
        for layer in names or [""]:
            sheet.require_quantity(run, layer)
    if limits is not None and not (len(limits) == 2 and limits[0] < limits[1]):
        raise InputError("{name} must be two numbers, the lower first.", name=Arg("limits"))
    first, across, count = named[0][1], sheet.millimetres(width), len(named) * len(names)
    crs, groups = crs_for(first.grid), _groups(first, names)
    extent = _extent([run.grid for _label, run in named], crs)
    outlines = [] if fields is None else _outlines(fields, first.grid, crs, extent)
    if zoom and outlines:
        extent = _around(outlines, extent, max(first.survey.grid.pixel_metres))
    left, bottom, right, top = np.divide(extent, _KM)
    shape = (extent[3] - extent[1]) / (extent[2] - extent[0])
    choices = [len(names)] if len(named) > 1 and len(names) > 1 else range(1, count + 1)
    own_bars = len(groups) > 1 and len(named) == 1
    columns, side, height = _layout(count, choices, across, shape, own_bars)

    with sheet.drawing(language):
        figure = sheet.sheet(across, height, any(run.simulated for _label, run in named))
        figure.set_layout_engine("compressed")
        every = sheet.panels(figure, count, columns, sharex=True, sharey=True)
        shown = list(zip(every, ((run, layer) for _label, run in named for layer in names), strict=True))
        symbols = {layer: _(first.describe(layer).symbol) for layer in names}
        has_gaps = len({run.grid for _label, run in named}) > 1
        for group in groups:
            own = [(axes, run, run.preview(layer)) for axes, (run, layer) in shown if layer in group]
            values = np.concatenate([sheet.known(array) for *_place, array in own])
            scale = _scale(group, values, limits)
            norm, palette = Normalize(scale.low, scale.high), ListedColormap(scale.colours)
            colours = ScalarMappable(norm, palette)
            for axes, run, array in own:
                array, bounds = _in_crs(array.astype(np.float32), run.survey.grid, crs)
                west, south, east, north = np.divide(bounds, _KM)
                axes.imshow(array, palette, norm, extent=(west, east, south, north), interpolation="none")
                has_gaps |= bool(np.isnan(array).any())
            title = first.title(group[0]) if len(group) == 1 else ", ".join(symbols[n] for n in group)
            label = _style.with_unit(title, first.describe(group[0]).unit)
            room = side * (columns if len(groups) == 1 else 1)
            _colour_bar(figure, [axes for axes, *_rest in own], colours, values, label, room)

        for axes in every:
            axes.add_collection(LineCollection(outlines, colors="black", linewidths=min(0.5, side / 150)))
            axes.set(xlim=(left, right), ylim=(bottom, top), facecolor=_style.NO_VALUE)
            axes.set(xticks=_ticks(left, right, side), yticks=_ticks(bottom, top, side * shape))
        sheet.label_edges(every, columns, _("Easting [km]"), _("Northing [km]"))
        marks = _mark(every, points, first.grid, crs, extent)
        _scale_bar_and_north(every[0], extent, crs, side)
        when = sheet.run_titles(named)
        titles = when if len(names) == 1 else [f"{symbols[name]}, {date}" for date in when for name in names]
        sheet.name_panels(every, titles, side + _GAP)

        keys = [(Patch(color=_style.NO_VALUE), _("No value"))] if has_gaps else []
        lines = [(Line2D([], [], color="black", linewidth=0.5), _("Fields"))] if outlines else []
        sheet.legend(figure, [*keys, *lines, *marks, (Line2D([], [], linestyle=""), _crs_name(crs))], across)
    return figure
