"""The one declaration of each setting. Widgets, `--set`, saved runs and the reference all read it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from evapolab.model.settings.declarations import declarations_of, setting


class Settings(BaseModel):
    """Every choice and number of a run. The defaults are the `sebal` preset."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    # fmt: off
    transmissivity_method: Literal["elevation", "humidity"] = setting(
        "elevation", "Transmissivity", "What the clear sky's transmissivity is found from.")
    clearness: float = setting(
        1.0, "Clearness Kt", "1 in clean air, 0.5 in thick dust or smoke.", (0.5, 1, 0.05))
    sun_position: Literal["header", "per_pixel"] = setting(
        "header", "Sun position", "One sun for the scene, from its header, or one for each pixel.")
    sun_on_slopes: bool = setting(
        False, "Sun on slopes", "Let slopes that face the sun receive more of it. Needs a DEM.")

    albedo_method: Literal["top_of_atmosphere", "band_by_band", "teixeira"] = setting(
        "top_of_atmosphere", "Albedo", "How the air is removed from Level-1 reflectance.")
    path_albedo: float = setting(
        0.03, "Path albedo", "Share of sunlight that the air itself reflects.", (0.025, 0.04, 0.001))
    albedo_weights: Literal["tasumi", "liang", "goias", "cerrado", "spectrum", "own"] = setting(
        "tasumi", "Band weights",
        "Weights that turn surface reflectance into albedo; `goias` and `cerrado` are for MODIS.")
    spectrum_zenith: float = setting(
        30.0, "Spectrum: zenith", "Sun's zenith angle for `spectrum` weights.", (0, 80, 5), "°")
    spectrum_water: float = setting(
        20.0, "Spectrum: water", "Precipitable water for `spectrum` weights.", (1, 60, 1), "mm")
    spectrum_elevation: float = setting(
        1000.0, "Spectrum: elevation", "Elevation for `spectrum` weights.", (0, 4000, 100), "m")
    own_weights: tuple[float, ...] | None = setting(
        None, "Own weights", "The `own` weights: one a band, in the sensor's order.", none="not set")

    savi_l: float = setting(
        0.1, "SAVI's L", "Soil factor: 0 gives NDVI, 1 suits sparse cover.", (0, 1, 0.05))
    lai_method: Literal["logarithmic", "cubic"] = setting(
        "logarithmic", "LAI", "Relation between SAVI and leaf area.")
    lai_max: float = setting(6.0, "LAI cap", "Largest leaf area index.", (1, 10, 0.5), "m²/m²")

    emissivity_method: Literal["lai", "teixeira", "product"] = setting(
        "lai", "Emissivity", "Source of the ground's broadband emissivity; `product` is MODIS's own.")
    thermal_correction: Literal["none", "standard_atmosphere"] = setting(
        "none", "Thermal correction", "Whether the air is removed from Level-1 thermal radiance.")
    path_radiance: float = setting(
        0.91, "Path radiance", "Thermal radiance that the air adds.", (0, 6, 0.01), "W/(m² sr µm)")
    thermal_transmissivity: float = setting(
        0.866, "Thermal transmissivity", "Share of thermal radiance that crosses the air.", (0.3, 1, 0.002))
    sky_radiance: float = setting(
        1.32, "Sky radiance", "Thermal radiance from the sky, in the band.", (0, 8, 0.01), "W/(m² sr µm)")
    ts_method: Literal["planck", "teixeira"] = setting(
        "planck", "Ts", "Planck's law alone, or followed by Teixeira's regression. Level-1 only.")
    sharpening: bool = setting(
        False, "Thermal sharpening", "Give MODIS's 1 km Ts the detail of its NDVI.")
    max_view_angle: float | None = setting(
        None, "View angle up to", "MODIS pixels seen more obliquely are masked.", (5, 65, 1), "°", none="any")
    lapse_rate: float = setting(
        6.5, "Lapse rate", "Cooling with height, undone before anchors and dT.", (0, 15, 0.5), "K/km")
    mountain_lapse_rate: float = setting(
        10.0, "Mountain lapse rate", "Lapse rate above the break elevation.", (0, 15, 0.5), "K/km")
    break_elevation: float | None = setting(
        None, "Break elevation", "Where the mountains begin.", (-500, 6000, 10), "m", none="no break")
    datum_elevation: float | None = setting(
        None, "Datum", "Common elevation for Ts.", (-500, 6000, 10), "m", none="the station's")

    shortwave_method: Literal["clear_sky", "measured"] = setting(
        "clear_sky", "Shortwave", "Sunlight at the overpass: computed, or measured at the station.")
    air_emissivity_method: Literal["allen", "teixeira", "brutsaert"] = setting(
        "allen", "Air emissivity", "Relation for the clear sky's emissivity.")
    g_method: Literal["bastiaanssen", "tasumi"] = setting(
        "bastiaanssen", "Soil heat flux", "Relation for G on land.")
    water_g_share: float = setting(
        0.3, "G/Rn on water", "Share of net radiation that water stores.", (0, 0.9, 0.05))

    model: Literal["anchors", "pt_jpl", "auto"] = setting(
        "anchors", "Model", "How the available energy is divided into H and LE: by anchors, as in SEBAL and METRIC; "
        "by PT-JPL; or by both, weighed by the canopy's moisture.")
    fapar_max: float = setting(
        0.55, "Largest fAPAR", "In PT-JPL, the light that a canopy with no lack of water absorbs.", (0.3, 1, 0.05))
    optimum_temperature: float = setting(
        25.0, "Optimum temperature", "In PT-JPL, colder air than this slows the plants.", (10, 35, 1), "°C")
    dry_ndmi: float = setting(
        -0.1, "Dry up to NDMI", "Up to this moisture index the share is 0: `auto` is PT-JPL.", (-0.5, 0.1, 0.05))
    moist_ndmi: float = setting(
        0.3, "Moist from NDMI", "From this moisture index on the share is 1: `auto` is `blend`.", (0.15, 0.7, 0.05))
    anchors: Literal["percentile", "ensemble", "extremes", "station", "manual"] = setting(
        "percentile", "Anchors", "How the cold and hot pixels are chosen.")
    cold_xy: tuple[float, float] | None = setting(
        None, "Cold anchor x, y", "Manual cold anchor, in the scene's CRS.", none="not set")
    hot_xy: tuple[float, float] | None = setting(
        None, "Hot anchor x, y", "Manual hot anchor, in the scene's CRS.", none="not set")
    cold_ndvi_percentile: float = setting(
        95.0, "Cold: NDVI above", "The cold pool has NDVI above this percentile.", (0, 100, 0.5), "%")
    cold_ts_percentile: float = setting(
        20.0, "Cold: Ts below", "The cold pool has Ts below this percentile.", (0, 100, 1), "%")
    hot_ndvi_percentile: float = setting(
        10.0, "Hot: NDVI below", "The hot pool has NDVI below this percentile.", (0, 100, 0.5), "%")
    hot_ts_percentile: float = setting(
        80.0, "Hot: Ts above", "The hot pool has Ts above this percentile.", (0, 100, 1), "%")
    hot_albedo_max: float = setting(
        1.0, "Hot: albedo below", "Keeps bright ground and roofs out of the hot pool.", (0, 1, 0.01))
    hot_ke_max: float = setting(
        1.0, "Hot: Ke up to", "Keeps soil still wet from rain out of the hot pool.", (0, 1, 0.05))
    bare_ndvi_max: float = setting(
        0.3, "Bare soil: NDVI below", "What `extremes` takes for bare soil.", (0, 1, 0.01))
    ensemble_size: int = setting(
        50, "Ensemble size", "Most anchors of each kind in `ensemble`.", (1, 200, 1))
    anchor_classes: tuple[int, ...] | None = setting(
        None, "Anchor classes", "Land-cover codes in which anchors may lie.", none="all but water, town, rock")
    anchor_buffer: int = setting(
        3, "Distance from cloud", "Anchors keep this far from cloud and gaps.", (0, 30, 1), "pixels")
    min_anchor_contrast: float = setting(
        2.0, "Least contrast", "Anchors closer than this in Ts are refused.", (0.5, 20, 0.5), "K")
    cold_etrf: float | None = setting(
        None, "Cold anchor ETrF", "The cold anchor's ET over reference ET.", (0.5, 1.5, 0.01), none="H = 0")
    hot_etrf: float | None = setting(
        0.0, "Hot anchor ETrF", "The hot anchor's ET over reference ET.", (0, 0.8, 0.01),
        none="Ke from the rain")
    anchor_et_method: Literal["fixed", "cover"] = setting(
        "fixed", "Anchors' ET", "With `cover`, `cold_etrf` is that of a full crop and `hot_etrf` that of bare "
        "soil, and each anchor gets the ET that its own NDVI implies.")
    least_ke: float = setting(
        0.1, "Least Ke", "With `cover`: Ke of dry soil, and where the rain is not known.", (0, 0.5, 0.01))
    anchor_reference: Literal["reference", "alfalfa"] = setting(
        "reference", "Anchors' ETrF is of", "Crop of which `cold_etrf`, `hot_etrf` and Ke are fractions. It is "
        "alfalfa when `cold_etrf` is left to the preset.")
    soil: Literal["sand", "loamy_sand", "loam", "clay"] = setting(
        "loam", "Soil", "Soil of the bare-soil water balance that gives Ke.")

    roughness_method: Literal["savi", "lai"] = setting(
        "savi", "Roughness", "What the roughness length is found from.")
    blending_height: float = setting(
        100.0, "Blending height", "Height at which wind is the same everywhere.", (50, 300, 10), "m")
    station_vegetation_height: float = setting(
        0.30, "Station vegetation", "Height of the plants round the station.", (0.02, 3, 0.02), "m")
    overpass_wind: float | None = setting(
        None, "Station wind", "Station wind to use for H; reference ET keeps the measured one.",
        (0, 25, 0.1), "m/s", none="measured")
    calm_wind: Literal["floor", "tasumi", "daily_mean", "as_measured"] = setting(
        "floor", "Calm wind", "Blending wind is raised to 1 m/s, or to 4; or below 4 the station's wind "
        "becomes the day's mean plus one standard deviation; or it is left, down to 0.1 m/s.")
    solver: Literal["root", "iteration"] = setting(
        "root", "Solver", "Solve for stability as a root, or by the plain iteration of the papers.")
    stable_layer: Literal["two_metres", "blending_height"] = setting(
        "two_metres", "Stable layer", "Height in ψm for stable air; the blending height drives H to zero.")
    heat_limits: bool = setting(
        False, "Wet and dry limits", "Hold H so that land evaporates no more than a full crop, and no less than "
        "the hot anchor or, if that is less, than its own greenness implies.")

    reference: Literal["alfalfa", "grass"] = setting(
        "alfalfa", "Reference crop", "Crop of the reference ET, and so of ETrF.")
    daily_method: Literal["evaporative_fraction", "reference_fraction"] = setting(
        "evaporative_fraction", "Daily ET", "Which fraction is taken to hold all day.")
    rn24_method: Literal["de_bruin", "sine", "regression"] = setting(
        "de_bruin", "Daily Rn", "How the day's net radiation is found.")
    rn24_slope: float | None = setting(
        None, "Daily Rn slope", "a in Rn24 = a (1 − α) Rs24 + b.", (0, 2, 0.01), none="not set")
    rn24_intercept: float = setting(
        0.0, "Daily Rn intercept", "b in Rn24 = a (1 − α) Rs24 + b.", (-300, 300, 1), "W/m²")
    vegetation_weight: float = setting(
        0.0, "Vegetation's weight", "Share of daily ET on land that comes from greenness, not from the energy "
        "balance.", (0, 1, 0.05))
    dark_canopy_factor: float | None = setting(
        None, "Dark canopies", "In that share, ETrF is at most this times the near-infrared reflectance.",
        (1, 6, 0.1), none="no limit")
    disagreement_limit: float | None = setting(
        None, "Flag disagreement over", "Flag land where the energy balance and the vegetation differ by more.",
        (0.5, 6, 0.1), "mm/day", none="no flag")

    max_masked_percent: float = setting(
        95.0, "Most cloud", "A scene with more of its pixels masked is refused.", (0, 100, 1), "%")
    survey_pixels: int = setting(
        1_000_000, "Survey size", "A larger scene is calibrated and previewed on an even lattice of at "
        "most this many pixels.", (1_000, 100_000_000, 1_000), "pixels")
    # fmt: on


DECLARATIONS = declarations_of(Settings)
