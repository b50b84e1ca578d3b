"""The wiring of a scene, fed from a table in which each row is one pixel with its own weather and anchors.

Only the entries that read an image or a weather record are replaced. The anchors go through the same wiring
as the pixel does, each in a graph of its own.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np

from evapolab import steps
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.engine.graph import Family, Graph
from evapolab.model.engine.rules import Choice, Fixed, Rule, Use, Wiring
from evapolab.model.method.calibration import ANCHOR_LAYERS, Values, lacks_dry_ground, solve_line
from evapolab.model.method.wiring import WIRING
from evapolab.model.method.wiring.surface import MODIS_BANDS
from evapolab.model.method.wiring.words import item, part_of
from evapolab.model.settings.fields import Settings
from evapolab.steps._field import Field

# What is taken of an anchor whose bands are not given: a full crop, and bare soil.
ASSUMED: Mapping[str, Mapping[str, float]] = {
    "cold": {"albedo": 0.2, "lai": 4.0, "z0m": 0.072},
    "hot": {"albedo": 0.2, "lai": 0.0, "z0m": 0.005},
}
_PLACE_AND_AIR = (
    "latitude",
    "longitude",
    "elevation",
    "day_of_year",
    "utc_hour",
    "air_temperature",
    "vapour_pressure",
)


@dataclass(frozen=True, eq=False)
class Rows:
    """Columns of floats. `wind_height` [m] and `sensor` hold for all rows."""

    columns: Values
    wind_height: float
    sensor: str = "OLI"


def _column(name: str) -> Use:
    return item(part_of("rows", "columns"), name)


def _either(first: Field, second: Field) -> Field:
    return np.maximum(first, second)


def _known_or(given: Field, otherwise: Field) -> Field:
    return np.where(np.isnan(given), otherwise, given)


def _over_the_day(hourly: Field, shortwave: Field, shortwave_daily: Field) -> Field:
    """Reference ET is taken to follow the sunshine."""
    return hourly * 24 * shortwave_daily / shortwave


def _reference(crop: str) -> Wiring:
    hourly = Use(
        steps.reference_et,
        *_PLACE_AND_AIR,
        "wind_height",
        wind_speed="measured_wind",
        shortwave="measured_shortwave",
        reference=Fixed(crop),
    )
    estimate = Use(
        _over_the_day, "shortwave_daily", hourly=f"{crop}_et_hourly", shortwave="measured_shortwave"
    )
    daily = Use(_known_or, given=_column(f"{crop}_et_daily"), otherwise=estimate)
    return {f"{crop}_et_hourly": hourly, f"{crop}_et_daily": daily}


_HUMID_SKY = Use(
    steps.transmissivity_from_humidity, "pressure", "precipitable_water", "cos_zenith", "clearness"
)
_CLEAR_SKY = Use(steps.shortwave_in, "dr", cos_incidence="cos_zenith", transmissivity=_HUMID_SKY)
_FROM_TABLE: Wiring = {
    **{name: _column(name) for name in (*_PLACE_AND_AIR, "ke", "shortwave_daily")},
    "sensor": part_of("rows", "sensor"),
    "modis": Fixed(False),  # a row has no granule to read angles or emissivity from
    "has_daily_reference": Fixed(True),
    "watered": Use(_either, first="water", second=_column("watered")),
    "level": Fixed("surface"),
    "sun": Fixed("per_pixel"),
    "has_dem": Fixed(False),
    "weather": Fixed(None),
    "wind_height": part_of("rows", "wind_height"),
    "measured_wind": _column("wind_speed"),
    "gusty_wind": "wind_speed",  # a row does not know the wind of the rest of its day
    "measured_shortwave": Use(_known_or, given=_column("shortwave"), otherwise=_CLEAR_SKY),
    **_reference("alfalfa"),
    **_reference("grass"),
    "reference_et_hourly": Choice("reference", {crop: f"{crop}_et_hourly" for crop in ("alfalfa", "grass")}),
    "reference_et_daily": Choice("reference", {crop: f"{crop}_et_daily" for crop in ("alfalfa", "grass")}),
    "known_reference_et": "reference_et_daily",
}


def _surface(rows: Rows, prefix: str) -> Wiring:
    """The entries that describe the pixel, or with `cold_` or `hot_` an anchor."""
    entries: dict[str, Rule] = {
        "thermal_band": _column(f"{prefix}ts"),
        "ts_datum": _column(f"{prefix}ts_datum"),
        "elevation": _column(f"{prefix}elevation"),
        "water_flag": _column(f"{prefix}water"),
    }
    if f"{prefix}red" in rows.columns:
        if rows.sensor == "MODIS":
            entries |= {"nir2": _column(f"{prefix}nir2"), "surface_bands": MODIS_BANDS}
        return entries | {f"{band}_band": _column(prefix + band) for band in REFLECTIVE_BANDS}
    assumed = {name: Fixed(value) for name, value in ASSUMED[prefix.rstrip("_")].items()}
    return {**entries, **assumed, "ndvi": _column(f"{prefix}ndvi"), "water": Fixed(False)}


def _row_by_row(
    cold_ts: np.ndarray, cold_dt: np.ndarray, hot_ts: np.ndarray, hot_dt: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Of the lines between all cold and hot anchors, those within a row. A few rows at a time keep the pairs few."""
    parts = []
    for rows in (np.s_[start : start + 64] for start in range(0, cold_ts.size, 64)):
        with np.errstate(all="ignore"):  # two rows' anchors may have the same Ts
            lines = steps.lines_through_anchors(cold_ts[rows], cold_dt[rows], hot_ts[rows], hot_dt[rows])
        parts.append([every[:: cold_ts[rows].size + 1] for every in lines])
    slopes, intercepts = np.concatenate(parts, axis=1)
    return slopes, intercepts


def _lines(
    cold: Graph, hot: Graph, rows: Rows, blending_height: float, stable_height: float, model: str
) -> tuple[np.ndarray, np.ndarray]:
    """For `auto`, NaN in the rows whose anchors a scene would do without."""
    shape = rows.columns["ts"].shape
    sides = [
        {name: np.broadcast_to(side.array(name), shape) for name in ANCHOR_LAYERS} for side in (cold, hot)
    ]
    slope, intercept = solve_line(sides[0], sides[1], (blending_height, stable_height), _row_by_row)[2]
    contrast, least = sides[1]["ts_datum"] - sides[0]["ts_datum"], cold.array("min_anchor_contrast")
    unusable = lacks_dry_ground(contrast, sides[1]["ndvi"]) | (contrast < least) | (slope <= 0)
    slope, intercept = np.where(unusable & (model == "auto"), np.nan, (slope, intercept))
    return slope, intercept


def _entry(graph: Graph, name: str) -> np.ndarray:
    return graph.array(name)


def graphs_of(rows: Rows, settings: Settings) -> tuple[Graph, Graph, Graph]:
    """The graphs of the rows' pixels, of their cold anchors and of their hot ones."""
    # The anchors are given, so the rule that would choose them has no say.
    given: dict[str, Hashable] = {**dict(settings), "anchors": "manual", "rows": rows}
    family = Family()
    cold, hot = (
        Graph({**WIRING, **_FROM_TABLE, **_surface(rows, p)}, given, family) for p in ("cold_", "hot_")
    )
    calibrated: Wiring = {
        "line": Use(
            _lines, "rows", "blending_height", "stable_height", "model", cold=Fixed(cold), hot=Fixed(hot)
        ),
        "driest_etrf": Use(_entry, graph=Fixed(hot), name=Fixed("hot_anchor_etrf")),
    }
    return Graph({**WIRING, **_FROM_TABLE, **_surface(rows, ""), **calibrated}, given, family), cold, hot


def _band(albedo: Field, ndvi: Field, sign: int) -> Field:
    """Of the red and near-infrared reflectances that have this NDVI, and whose mean is this albedo."""
    return albedo * (1 + sign * ndvi)


def _by_day(cos_zenith: Field) -> Field:
    return np.where(cos_zenith > 0, cos_zenith, np.nan)


_OVERPASS: Wiring = {
    **{name: _column(name) for name in ("albedo", "ndvi", "ts")},
    "red": Use(_band, "albedo", "ndvi", sign=Fixed(-1)),
    "nir": Use(_band, "albedo", "ndvi", sign=Fixed(1)),
    "water": Use(steps.is_water, "ndvi", "albedo"),
    "cos_zenith": Use(_by_day, cos_zenith=Use(steps.cos_zenith, "latitude", "declination", "hour_angle")),
    "measured_shortwave": _column("shortwave"),
}


def graph_of_overpasses(columns: Values, settings: Settings, **instead: str) -> Graph:
    """For Rn and G, from rows that have albedo, NDVI and Ts in place of bands. `instead` gives layers a column."""
    if settings.emissivity_method == "product":
        instead["emissivity"] = "emissivity"
    wiring = {
        **WIRING,
        **_FROM_TABLE,
        **_OVERPASS,
        **{layer: _column(name) for layer, name in instead.items()},
    }
    return Graph(wiring, {**dict(settings), "rows": Rows(columns, np.nan)}, Family())
