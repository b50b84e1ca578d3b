"""The one declaration of each setting. Widgets, `--set`, saved runs and the reference all read it."""

from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field


def _setting(
    default: Any,
    label: str,
    help: str,
    limits: tuple[float, float, float] | None = None,
    unit: str = "",
    none: str = "",
) -> Any:
    """`limits` is lowest, highest and a slider's step; `none` says what None stands for."""
    low, high, step = limits or (None, None, None)
    extra: dict[str, Any] = {"limits": (low, high, step) if limits else None, "unit": unit, "none": none}
    return Field(default, title=label, description=help, ge=low, le=high, json_schema_extra=extra)


class Settings(BaseModel):
    """Every choice and number of a run. The defaults are the `sebal` preset."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # fmt: off
    transmissivity_method: Literal["elevation", "humidity"] = _setting(
        "elevation", "Transmissivity", "What the clear sky's transmissivity is found from.")
    clearness: float = _setting(
        1.0, "Clearness Kt", "1 in clean air, 0.5 in thick dust or smoke.", (0.5, 1, 0.05))
    sun_position: Literal["header", "per_pixel"] = _setting(
        "header", "Sun position", "One sun for the scene, from its header, or one for each pixel.")
    sun_on_slopes: bool = _setting(
        False, "Sun on slopes", "Let slopes that face the sun receive more of it. Needs a DEM.")

    albedo_method: Literal["top_of_atmosphere", "band_by_band", "teixeira"] = _setting(
        "top_of_atmosphere", "Albedo", "How the air is removed from Level-1 reflectance.")
    path_albedo: float = _setting(
        0.03, "Path albedo", "Share of sunlight that the air itself reflects.", (0.025, 0.04, 0.001))
    albedo_weights: Literal["tasumi", "liang"] = _setting(
        "tasumi", "Band weights", "Weights that turn surface reflectance into albedo.")

    savi_l: float = _setting(
        0.1, "SAVI's L", "Soil factor: 0 gives NDVI, 1 suits sparse cover.", (0, 1, 0.05))
    lai_method: Literal["logarithmic", "cubic"] = _setting(
        "logarithmic", "LAI", "Relation between SAVI and leaf area.")
    lai_max: float = _setting(6.0, "LAI cap", "Largest leaf area index.", (1, 10, 0.5), "m²/m²")

    emissivity_method: Literal["lai", "teixeira"] = _setting(
        "lai", "Emissivity", "Source of the ground's broadband emissivity.")
    thermal_correction: Literal["none", "standard_atmosphere"] = _setting(
        "none", "Thermal correction", "Whether the air is removed from Level-1 thermal radiance.")
    path_radiance: float = _setting(
        0.91, "Path radiance", "Thermal radiance that the air adds.", (0, 6, 0.01), "W/(m² sr µm)")
    thermal_transmissivity: float = _setting(
        0.866, "Thermal transmissivity", "Share of thermal radiance that crosses the air.", (0.3, 1, 0.002))
    sky_radiance: float = _setting(
        1.32, "Sky radiance", "Thermal radiance from the sky, in the band.", (0, 8, 0.01), "W/(m² sr µm)")
    ts_method: Literal["planck", "teixeira"] = _setting(
        "planck", "Ts", "Planck's law alone, or followed by Teixeira's regression. Level-1 only.")
    lapse_rate: float = _setting(
        6.5, "Lapse rate", "Cooling with height, undone before anchors and dT.", (0, 15, 0.5), "K/km")
    mountain_lapse_rate: float = _setting(
        10.0, "Mountain lapse rate", "Lapse rate above the break elevation.", (0, 15, 0.5), "K/km")
    break_elevation: float | None = _setting(
        None, "Break elevation", "Where the mountains begin.", (-500, 6000, 10), "m", none="no break")
    datum_elevation: float | None = _setting(
        None, "Datum", "Common elevation for Ts.", (-500, 6000, 10), "m", none="the station's")

    shortwave_method: Literal["clear_sky", "measured"] = _setting(
        "clear_sky", "Shortwave", "Sunlight at the overpass: computed, or measured at the station.")
    air_emissivity_method: Literal["allen", "teixeira", "brutsaert"] = _setting(
        "allen", "Air emissivity", "Relation for the clear sky's emissivity.")
    g_method: Literal["bastiaanssen", "tasumi"] = _setting(
        "bastiaanssen", "Soil heat flux", "Relation for G on land.")
    water_g_share: float = _setting(
        0.3, "G/Rn on water", "Share of net radiation that water stores.", (0, 0.9, 0.05))

    anchors: Literal["percentile", "ensemble", "extremes", "station", "manual"] = _setting(
        "percentile", "Anchors", "How the cold and hot pixels are chosen.")
    cold_xy: tuple[float, float] | None = _setting(
        None, "Cold anchor x, y", "Manual cold anchor, in the scene's CRS.", none="not set")
    hot_xy: tuple[float, float] | None = _setting(
        None, "Hot anchor x, y", "Manual hot anchor, in the scene's CRS.", none="not set")
    cold_ndvi_percentile: float = _setting(
        95.0, "Cold: NDVI above", "The cold pool has NDVI above this percentile.", (0, 100, 0.5), "%")
    cold_ts_percentile: float = _setting(
        20.0, "Cold: Ts below", "The cold pool has Ts below this percentile.", (0, 100, 1), "%")
    hot_ndvi_percentile: float = _setting(
        10.0, "Hot: NDVI below", "The hot pool has NDVI below this percentile.", (0, 100, 0.5), "%")
    hot_ts_percentile: float = _setting(
        80.0, "Hot: Ts above", "The hot pool has Ts above this percentile.", (0, 100, 1), "%")
    hot_albedo_max: float = _setting(
        1.0, "Hot: albedo below", "Keeps bright ground and roofs out of the hot pool.", (0, 1, 0.01))
    hot_ke_max: float = _setting(
        1.0, "Hot: Ke up to", "Keeps soil still wet from rain out of the hot pool.", (0, 1, 0.05))
    bare_ndvi_max: float = _setting(
        0.3, "Bare soil: NDVI below", "What `extremes` takes for bare soil.", (0, 1, 0.01))
    ensemble_size: int = _setting(
        50, "Ensemble size", "Most anchors of each kind in `ensemble`.", (1, 200, 1))
    anchor_buffer: int = _setting(
        3, "Distance from cloud", "Anchors keep this far from cloud and gaps.", (0, 30, 1), "pixels")
    min_anchor_contrast: float = _setting(
        2.0, "Least contrast", "Anchors closer than this in Ts are refused.", (0.5, 20, 0.5), "K")
    cold_etrf: float | None = _setting(
        None, "Cold anchor ETrF", "The cold anchor's ET over reference ET.", (0.5, 1.5, 0.01), none="H = 0")
    hot_etrf: float | None = _setting(
        0.0, "Hot anchor ETrF", "The hot anchor's ET over reference ET.", (0, 0.8, 0.01),
        none="Ke from the rain")
    soil: Literal["sand", "loamy_sand", "loam", "clay"] = _setting(
        "loam", "Soil", "Soil of the bare-soil water balance that gives Ke.")

    roughness_method: Literal["savi", "lai"] = _setting(
        "savi", "Roughness", "What the roughness length is found from.")
    blending_height: float = _setting(
        100.0, "Blending height", "Height at which wind is the same everywhere.", (50, 300, 10), "m")
    station_vegetation_height: float = _setting(
        0.30, "Station vegetation", "Height of the plants round the station.", (0.02, 3, 0.02), "m")
    overpass_wind: float | None = _setting(
        None, "Wind at overpass", "Station wind to use for H; reference ET keeps the measured one.",
        (0, 25, 0.1), "m/s", none="measured")
    calm_wind: Literal["floor", "tasumi", "daily_mean", "as_measured"] = _setting(
        "floor", "Calm wind", "Blending wind is raised to 1 m/s, or to 4; or below 4 the station's wind "
        "becomes the day's mean plus one standard deviation; or it is left, down to 0.1 m/s.")
    solver: Literal["root", "iteration"] = _setting(
        "root", "Solver", "Solve for stability as a root, or by the plain iteration of the papers.")
    stable_layer: Literal["two_metres", "blending_height"] = _setting(
        "two_metres", "Stable layer", "Height in ψm for stable air; the blending height drives H to zero.")

    reference: Literal["alfalfa", "grass"] = _setting(
        "alfalfa", "Reference crop", "Crop of the reference ET, and so of ETrF.")
    daily_method: Literal["evaporative_fraction", "reference_fraction"] = _setting(
        "evaporative_fraction", "Daily ET", "Which fraction is taken to hold all day.")
    rn24_method: Literal["de_bruin", "sine", "regression"] = _setting(
        "de_bruin", "Daily Rn", "How the day's net radiation is found.")
    rn24_slope: float | None = _setting(
        None, "Daily Rn slope", "a in Rn24 = a (1 − α) Rs24 + b.", (0, 2, 0.01), none="not set")
    rn24_intercept: float = _setting(
        0.0, "Daily Rn intercept", "b in Rn24 = a (1 − α) Rs24 + b.", (-300, 300, 1), "W/m²")

    max_masked_percent: float = _setting(
        95.0, "Most cloud", "A scene with more of its pixels masked is refused.", (0, 100, 1), "%")
    survey_pixels: int = _setting(
        1_000_000, "Survey size", "A larger scene is calibrated and previewed on an even lattice of at "
        "most this many pixels.", (1_000, 100_000_000, 1_000), "pixels")
    # fmt: on


@dataclass(frozen=True)
class Declaration:
    """One setting, in the form that widgets, tables and error messages need."""

    name: str
    label: str
    help: str
    default: Any
    kind: type
    choices: tuple[str, ...]
    limits: tuple[float, float, float] | None
    unit: str
    none: str

    @property
    def allowed(self) -> str:
        """The accepted values, in words."""
        if self.choices:
            text = ", ".join(self.choices)
        elif self.limits:
            text = f"{self.limits[0]:,.10g} to {self.limits[1]:,.10g} {self.unit}".strip()
        elif self.kind is bool:
            text = "true or false"
        else:
            text = "x,y" if self.name.endswith("_xy") else "numbers separated by commas"
        return f"{text}, or none ({self.none})" if self.none else text


def _declare(name: str) -> Declaration:
    field = Settings.model_fields[name]
    kind: Any = field.annotation
    if get_origin(kind) in (Union, UnionType):
        kind = next(member for member in get_args(kind) if member is not NoneType)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    kind = str if choices else get_origin(kind) or kind
    extra: Any = field.json_schema_extra
    return Declaration(name, str(field.title), str(field.description), field.default, kind, choices, **extra)


DECLARATIONS = {name: _declare(name) for name in Settings.model_fields}
