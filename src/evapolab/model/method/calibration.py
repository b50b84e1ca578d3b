"""From anchor pixels to the line dT = slope · Ts + intercept."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from evapolab import steps
from evapolab._messages import Arg, Message
from evapolab.errors import CalibrationError
from evapolab.inputs.files.arguments import Arguments
from evapolab.inputs.geo.grid import Grid
from evapolab.model.method.anchors import MANUAL, PERCENTILE, Pool, Selection
from evapolab.steps._field import Field
from evapolab.steps.iteration import AnchorState, Iteration, Pass

Values = Mapping[str, np.ndarray]

L = TypeVar("L", float, np.ndarray)

DOUBTFUL_CONTRAST = 5.0  # K
DOUBTFUL_HOT_NDVI, GREEN_HOT_NDVI = 0.4, 0.6

# The layers that calibration takes at the anchors.
ANCHOR_LAYERS = (
    *("ndvi", "albedo", "water", "ts", "ts_datum", "rn", "g", "z0m", "air_density", "blending_wind"),
    *("latent_heat", "cold_anchor_et", "full_cover_et", "hot_anchor_et"),
)


@dataclass(frozen=True)
class Anchor:
    """One anchor pixel. `x` and `y` are in the scene's CRS; the rest have the units of their layers."""

    x: float
    y: float
    ndvi: float
    albedo: float
    water: bool
    ts: float
    ts_datum: float
    rn: float
    g: float
    h: float
    z0m: float
    air_density: float
    blending_wind: float
    rah: float
    dt: float

    @property
    def le(self) -> float:
        return float(steps.latent_heat_flux(self.rn, self.g, self.h))


def _column(anchors: tuple[Anchor, ...], name: str) -> np.ndarray:
    return np.array([getattr(anchor, name) for anchor in anchors])


@dataclass(frozen=True)
class Calibration:
    """The anchors of a run and the line through them. Anchors are in order of temperature."""

    method: str
    cold_anchors: tuple[Anchor, ...] = field(repr=False)
    hot_anchors: tuple[Anchor, ...] = field(repr=False)
    slope: float
    intercept: float
    blending_height: float = field(repr=False)
    stable_height: float = field(repr=False)
    cold_pool: Pool = field(repr=False)
    hot_pool: Pool = field(repr=False)

    @property
    def cold(self) -> Anchor:
        """The cold anchor; of an ensemble, the middle one."""
        return self.cold_anchors[len(self.cold_anchors) // 2]

    @property
    def hot(self) -> Anchor:
        """The hot anchor; of an ensemble, the middle one."""
        return self.hot_anchors[len(self.hot_anchors) // 2]

    @property
    def pairs(self) -> pd.DataFrame:
        """`slope` and `intercept` for every pair of a cold and a hot anchor: an ensemble's spread."""
        points = (
            _column(side, n) for side in (self.cold_anchors, self.hot_anchors) for n in ("ts_datum", "dt")
        )
        slopes, intercepts = steps.lines_through_anchors(*points)
        return pd.DataFrame({"slope": slopes, "intercept": intercepts})

    @cached_property
    def iteration(self) -> Iteration:
        """The plain iteration at these anchors."""
        cold, hot = (
            AnchorState(*(_column(side, name) for name in AnchorState._fields))
            for side in (self.cold_anchors, self.hot_anchors)
        )
        return steps.iterate_anchors(
            cold, hot, self.hot.blending_wind, self.blending_height, self.stable_height
        )

    @property
    def iterations(self) -> pd.DataFrame:
        """The plain iteration at the hot anchor, a row a pass, whichever solver made the maps."""
        return pd.DataFrame(self.iteration.passes, columns=Pass._fields).set_index("iteration")

    @property
    def iteration_failure(self) -> str:
        """Why the plain iteration does not settle at these anchors; empty when it does."""
        return self.iteration.failure


def to_record(calibration: Calibration) -> Arguments:
    """The calibration as JSON values. An infinite Obukhov length, in neutral air, is null."""
    passes = [
        {name: value if np.isfinite(value) else None for name, value in row._asdict().items()}
        for row in calibration.iteration.passes
    ]
    pools = {name: {"size": getattr(calibration, name).size} for name in ("cold_pool", "hot_pool")}
    iteration: Arguments = {"iterations": passes, "iteration_failure": calibration.iteration_failure}
    return {**asdict(calibration), **pools, **iteration}


def from_record(record: Mapping[str, Any]) -> Calibration:
    values = dict(record)
    passes = [{k: np.inf if v is None else v for k, v in row.items()} for row in values.pop("iterations")]
    iteration = Iteration(
        tuple(Pass._make(row[name] for name in Pass._fields) for row in passes),
        values.pop("iteration_failure"),
    )
    for side in ("cold", "hot"):
        values[f"{side}_anchors"] = tuple(Anchor(**anchor) for anchor in values[f"{side}_anchors"])
        values[f"{side}_pool"] = Pool(**values[f"{side}_pool"])
    calibration = Calibration(**values)
    vars(calibration)["iteration"] = iteration
    return calibration


def _check(selection: Selection, at: Mapping[str, np.ndarray], anchors: str, least: float) -> None:
    split = selection.cold_count
    for side, part in (("cold", np.s_[:split]), ("hot", np.s_[split:])):
        if not np.isfinite(at["ts_datum"][part] + at["rn"][part] + at["g"][part]).all():
            place = Message("the cold anchor") if side == "cold" else Message("the hot anchor")
            raise CalibrationError(
                "There is no value at {place}: it lies under cloud, in a gap or off the DEM. Move {xy} to a clear "
                "pixel with {manual}, or use {percentile}.",
                place=Message("the station's pixel") if anchors == "station" else place,
                xy=Arg(f"{side}_xy"),
                manual=MANUAL,
                percentile=PERCENTILE,
            )
    cold, hot = at["ts_datum"][:split].max(), at["ts_datum"][split:].min()
    if hot - cold < least:
        cure = Message("Widen the area to take in both wet and dry land, or tighten the anchor percentiles.")
        if anchors == "manual":
            cure = Message(
                "Check that {cold} and {hot} are not swapped, and pick a drier hot pixel.",
                cold=Arg("cold_xy"),
                hot=Arg("hot_xy"),
            )
        elif anchors == "station":
            cure = Message(
                "The station's pixel is as cool as the water: use {percentile}.", percentile=PERCENTILE
            )
        raise CalibrationError(
            "The hot anchor ({hot:.1f} K) must be at least {least:g} K warmer than the cold one ({cold:.1f} K), "
            "or the scene has no contrast to calibrate on. {cure}",
            hot=hot,
            least=least,
            cold=cold,
            cure=cure,
        )


def _solved(at: Values, et: np.ndarray, heights: tuple[float, float]) -> Values:
    """Anchors with the H, resistance and dT that go with this ET [mm/h]. NaN stands for H = 0."""
    h = np.where(np.isnan(et), 0.0, steps.anchor_heat(at["rn"], at["g"], et, at["latent_heat"]))
    wind, density = at["blending_wind"], at["air_density"]
    stability = steps.anchor_stability(h, at["ts"], at["z0m"], density, wind, *heights)
    rah = steps.aerodynamic_resistance(
        steps.friction_velocity(wind, at["z0m"], stability, *heights), stability
    )
    dt = steps.anchor_temperature_difference(h, rah, density)
    return {**at, "h": h, "rah": np.asarray(rah), "dt": np.asarray(dt)}


def solve_line(
    cold: Values, hot: Values, heights: tuple[float, float], through: Callable[..., tuple[L, L]]
) -> tuple[Values, Values, tuple[L, L]]:
    """The solved anchors and their line: one for a scene, or one for each row of a table, as `through` draws it.

    A sparse cold anchor can be left so much H that the line falls. It is then taken as a full crop after all.
    """
    hot = _solved(hot, hot["hot_anchor_et"], heights)

    def line_with(et: np.ndarray) -> tuple[Values, Values, tuple[L, L]]:
        solved = _solved(cold, et, heights)
        return solved, hot, through(solved["ts_datum"], solved["dt"], hot["ts_datum"], hot["dt"])

    first = line_with(cold["cold_anchor_et"])
    falls = np.asarray(first[2][0]) <= 0
    return line_with(np.where(falls, cold["full_cover_et"], cold["cold_anchor_et"])) if falls.any() else first


def _listed(side: Values) -> tuple[Anchor, ...]:
    names = [member.name for member in fields(Anchor)]
    return tuple(Anchor(**{name: side[name][n].item() for name in names}) for n in range(side["ts"].size))


def calibrate(
    selection: Selection,
    at_anchors: Mapping[str, np.ndarray],
    grid: Grid,
    anchors: str,
    min_anchor_contrast: float,
    blending_height: float,
    stable_height: float,
) -> Calibration:
    """Give each anchor its H, solve for its dT, and draw the line. One solve an anchor, however many pairs."""
    split, heights = selection.cold_count, (blending_height, stable_height)
    _check(selection, at_anchors, anchors, min_anchor_contrast)
    x, y = grid.xy(selection.rows, selection.columns)
    at = {**at_anchors, "x": x, "y": y, "water": at_anchors["water"] > 0}
    sides = ({name: values[part] for name, values in at.items()} for part in (np.s_[:split], np.s_[split:]))
    cold, hot, (slope, intercept) = solve_line(next(sides), next(sides), heights, steps.line_through_anchors)
    if not slope > 0:
        raise CalibrationError(
            "The hot anchor would warm the air no more than the cold one (H {hot:.0f} against {cold:.0f} W/m²), "
            "so hotter land would seem wetter. Choose a darker, drier hot anchor ({hot_albedo_max}), lower "
            "{hot_etrf}, or raise {cold_etrf}.",
            hot=np.median(hot["h"]),
            cold=np.median(cold["h"]),
            hot_albedo_max=Arg("hot_albedo_max"),
            hot_etrf=Arg("hot_etrf"),
            cold_etrf=Arg("cold_etrf"),
        )
    pools = (selection.cold_pool, selection.hot_pool)
    return Calibration(anchors, _listed(cold), _listed(hot), slope, intercept, *heights, *pools)


def with_line(calibration: Calibration, line: tuple[float, float]) -> Calibration:
    """With the line that made the maps, which the plain iteration leaves a little off the root."""
    return replace(calibration, slope=line[0], intercept=line[1])


def lacks_dry_ground(contrast: Field, hot_ndvi: Field) -> Field:
    """Whether the hot anchor is plainly not dry and bare: it is green, or fairly green and hardly hot."""
    return (hot_ndvi > GREEN_HOT_NDVI) | ((hot_ndvi > DOUBTFUL_HOT_NDVI) & (contrast < DOUBTFUL_CONTRAST))


def usable(calibration: Calibration) -> Calibration:
    """The same calibration, unless its anchors are plainly unusable. The station's pixel need not be dry."""
    cold, hot = calibration.cold, calibration.hot
    contrast = hot.ts_datum - cold.ts_datum
    if calibration.method not in ("station", "manual") and lacks_dry_ground(contrast, hot.ndvi):
        raise CalibrationError(
            "The area has no dry, bare ground: the hot anchor has NDVI {ndvi:.2f}, and is {contrast:.1f} K warmer "
            "than the cold one.",
            ndvi=hot.ndvi,
            contrast=contrast,
        )
    return calibration


def iteration_lines(calibration: Calibration) -> tuple[tuple[float, float], ...]:
    """Slope and intercept of each pass of the plain iteration, provided that it settles."""
    if failure := calibration.iteration_failure:
        raise CalibrationError(
            "The plain iteration failed with {blending_wind:.1f} m/s of wind at the blending height: {failure}. "
            "Use {root}, which solves the same equations in any wind, or {tasumi}.",
            blending_wind=calibration.hot.blending_wind,
            failure=failure,
            root=Arg("solver", "root"),
            tasumi=Arg("calm_wind", "tasumi"),
        )
    return calibration.iteration.lines
