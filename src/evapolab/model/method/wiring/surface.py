"""From the bands to albedo, vegetation and surface temperature."""

from evapolab import steps
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS
from evapolab.model.engine.rules import Choice, Fixed, Layer, Read, Use, Wiring
from evapolab.model.method import assumed_et, band_weights, modis
from evapolab.model.method.wiring.words import (
    RADIANCE,
    by_level,
    constant,
    has,
    is_value,
    item,
    setting_or,
    when,
)


def _radiance(band: str) -> Use:
    limits = {name: constant(f"{band}_{name}") for name in ("l_min", "l_max", "q_min", "q_max")}
    return Use(steps.radiance, dn=f"{band}_band", **limits)


# fmt: off
def _reflective_band(band: str) -> Wiring:
    """One band, from the file to the reflectance at the ground."""
    by_gains = Use(steps.reflectance_from_gains, "cos_incidence",
        dn=f"{band}_band", gain=constant(f"{band}_gain"), offset=constant(f"{band}_offset"))
    by_radiance = Use(steps.reflectance_from_radiance, "cos_incidence", "dr",
        radiance=_radiance(band), esun=constant(f"{band}_esun"))
    at_sensor = when(has("header_constants", f"{band}_gain"), by_gains, by_radiance)
    corrected = Use(steps.surface_reflectance, "cos_zenith", "pressure", "precipitable_water", "clearness",
        reflectance=band, band=Fixed(band))
    return {
        f"{band}_band": Read("image", band),
        band: Layer(f"ρ_{band}", f"Reflectance, {band}", "-", by_level(at_sensor, f"{band}_band")),
        f"{band}_surface": by_level(corrected, band),
    }


MODIS_BANDS = ("red", "nir", "blue", "green", "nir2", "swir1", "swir2")
_PUBLISHED_WEIGHTS = Use(band_weights.published, "sensor", "albedo_weights")

SURFACE: Wiring = {
    **{name: entry for band in REFLECTIVE_BANDS for name, entry in _reflective_band(band).items()},
    "nir2": Layer("ρ_nir2", "Reflectance, 1240 nm", "-", Read("image", "nir2")),

    "toa_weights": Use(band_weights.top_of_atmosphere, "scene"),
    "albedo_toa": Layer("α_toa", "Albedo at the top of the atmosphere", "-",
        Use(steps.broadband_albedo, reflectances=REFLECTIVE_BANDS, weights="toa_weights", offset=Fixed(0.0))),
    "surface_weights": Choice("albedo_weights", {
        **dict.fromkeys(("tasumi", "liang", "goias", "cerrado"), _PUBLISHED_WEIGHTS),
        "spectrum": Use(band_weights.from_spectrum,
            "sensor", "spectrum_zenith", "spectrum_water", "spectrum_elevation"),
        "own": Use(band_weights.own, "sensor", "own_weights")}),
    "surface_bands": when("modis", MODIS_BANDS, tuple(f"{band}_surface" for band in REFLECTIVE_BANDS)),
    "albedo_from_bands": Use(steps.broadband_albedo,
        reflectances="surface_bands", weights=item("surface_weights", 0), offset=item("surface_weights", 1)),
    "albedo": Layer("α", "Albedo", "-", by_level(
        counts=Choice("albedo_method", {
            "top_of_atmosphere": Use(steps.surface_albedo, "albedo_toa", "transmissivity", "path_albedo"),
            "teixeira": Use(steps.surface_albedo_teixeira, "albedo_toa"),
            "band_by_band": "albedo_from_bands"}),
        surface="albedo_from_bands")),

    "ndvi": Layer("NDVI", "NDVI", "-", Use(steps.ndvi, "red", "nir")),
    "ndvi_surface": Layer("NDVI_s", "NDVI with the air removed", "-",
        by_level(Use(steps.ndvi, red="red_surface", nir="nir_surface"), "ndvi")),
    "vegetation_etrf": Layer("ETrF_veg", "Fraction of alfalfa's ET, from greenness", "-",
        Use(steps.vegetation_fraction, ndvi="ndvi_surface")),
    "savi": Layer("SAVI", "SAVI", "-", Use(steps.savi, "red", "nir", soil_factor="savi_l")),
    "lai": Layer("LAI", "Leaf area index", "m²/m²", Choice("lai_method", {
        "logarithmic": Use(steps.lai_logarithmic, "savi", cap="lai_max"),
        "cubic": Use(steps.lai_cubic, "savi", cap="lai_max")})),
    "water_flag": Read("image", "water_flag", default=False),
    "water": Layer("water", "Open water", "-",
        Use(steps.is_water, "ndvi", "albedo", "nir", "swir1", flagged="water_flag")),
    "ndmi": Layer("NDMI", "Moisture index", "-", Use(steps.ndmi, nir="nir_surface", swir1="swir1_surface")),
    # Other models use the share only for their likely range, which was fitted with no land cover.
    "watered": when(is_value("model", "auto"),
        when("has_land_cover", Use(assumed_et.is_watered, "water", "land_cover", "legend"), "water"), "water"),
    "moist_share": Use(steps.moist_share, "ndmi", "watered", dry="dry_ndmi", moist="moist_ndmi"),
    "share": Layer("s", "Moist canopy's share", "-",
        when(is_value("model", "auto"), when("has_daily_reference", "moist_share", Fixed(0.0)), "moist_share")),

    "emissivity_nb": Layer("εNB", "Emissivity in the thermal band", "-",
        Use(steps.emissivity_narrow_band, "lai", "water")),
    "emissivity_from_lai": Use(steps.emissivity_broadband, "lai", "water"),
    "emissivity": Layer("ε0", "Broadband emissivity", "-", Choice("emissivity_method", {
        "lai": "emissivity_from_lai",
        "teixeira": Use(steps.emissivity_teixeira, "ndvi", "water"),
        "product": when("modis",
            Use(modis.product_emissivity, product=Read("image", "emissivity"), otherwise="emissivity_from_lai"),
            "emissivity_from_lai")})),

    "thermal_band": Read("image", "thermal"),
    "thermal_radiance": Layer("L", "Thermal radiance at the sensor", RADIANCE, _radiance("thermal")),
    "surface_radiance": Layer("R", "Thermal radiance of the ground", RADIANCE, Choice("thermal_correction", {
        "none": "thermal_radiance",
        "standard_atmosphere": Use(steps.corrected_thermal_radiance,
            "thermal_radiance", "emissivity_nb", "path_radiance", "sky_radiance",
            transmissivity="thermal_transmissivity")})),
    "planck": Use(steps.surface_temperature, "emissivity_nb",
        thermal_radiance="surface_radiance", k1=constant("k1"), k2=constant("k2")),
    "is_sharpened": when("modis", "sharpening", Fixed(False)),
    "sharpened": Use(modis.sharpen_scene, "image", "scene"),
    "ts": Layer("Ts", "Surface temperature", "K", by_level(
        counts=Choice("ts_method", {
            "planck": "planck",
            "teixeira": Use(steps.surface_temperature_teixeira, ts="planck")}),
        surface=when("is_sharpened", Read(Use(modis.sharpened_source, "sharpened"), "ts"), "thermal_band"))),
    "ts_datum": Layer("Ts_datum", "Ts at a common elevation", "K", when("has_dem",
        Use(steps.temperature_at_datum, "ts", "elevation", "lapse_rate", "mountain_lapse_rate", "break_elevation",
            datum=setting_or("datum_elevation", "station_elevation")),
        "ts")),
}
# fmt: on
