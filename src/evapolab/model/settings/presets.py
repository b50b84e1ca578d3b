"""Named sets of settings, and the way from a preset and a user's changes to `Settings`."""

from collections.abc import Mapping

from pydantic import ValidationError

from evapolab._messages import Message, joined
from evapolab.errors import InputError, suggest
from evapolab.model.settings.fields import DECLARATIONS, Settings

_METRIC_RADIATION = {
    "transmissivity_method": "humidity",
    "albedo_method": "band_by_band",
    "lai_method": "cubic",
    "thermal_correction": "standard_atmosphere",
    "g_method": "tasumi",
    "water_g_share": 0.5,
}
_METRIC = {
    **_METRIC_RADIATION,
    "roughness_method": "lai",
    "blending_height": 200.0,
    "cold_etrf": 1.05,
    "hot_etrf": None,
    "daily_method": "reference_fraction",
}
_METRIC_AUTO = {**_METRIC, "anchor_et_method": "cover", "heat_limits": True, "disagreement_limit": 2.0}
_BLEND = {**_METRIC_AUTO, "vegetation_weight": 0.65, "dark_canopy_factor": 3.0}

DEFAULT = "auto"
PRESETS: dict[str, Mapping[str, object]] = {
    "sebal": {},
    "metric": _METRIC,
    "sebal-goias": {"albedo_weights": "goias", "lai_max": 7.0, "anchors": "extremes", "rn24_method": "sine"},
    "sebal-station": {"anchors": "station", "calm_wind": "daily_mean"},
    "sebal-vieira": {"path_albedo": 0.025, "savi_l": 0.5, "sun_on_slopes": True},
    "sebal-semiarid": {
        "albedo_method": "teixeira",
        "emissivity_method": "teixeira",
        "ts_method": "teixeira",
        "air_emissivity_method": "teixeira",
    },
    "metric-cerrado": {
        **_METRIC,
        "albedo_weights": "cerrado",
        "transmissivity_method": "elevation",
        "emissivity_method": "product",
        "g_method": "bastiaanssen",
        "sharpening": True,
        "max_view_angle": 20.0,
        "anchors": "ensemble",
    },
    "metric-auto": _METRIC_AUTO,
    "blend": _BLEND,
    "pt-jpl": {**_METRIC_RADIATION, "model": "pt_jpl"},
    "auto": {**_BLEND, "disagreement_limit": None, "model": "auto"},
}
IN_WORDS: Mapping[str, str] = {
    "sebal": Message("SEBAL (Bastiaanssen et al., 1998), an energy balance between a cold and a hot anchor"),
    "metric": Message("METRIC (Allen et al., 2007), an energy balance whose anchors follow reference ET"),
    "sebal-goias": Message("SEBAL as in the study of South Goiás"),
    "sebal-station": Message(
        "SEBAL with the station as its warm anchor, as in the study by Mendonça and others"
    ),
    "sebal-vieira": Message("SEBAL with the sun on slopes, as in Leite and Brito (2012)"),
    "sebal-semiarid": Message("SEBAL with Teixeira's relations, as in Pereira Neto (2012)"),
    "metric-cerrado": Message("METRIC with an ensemble of anchors, as in Oliveira (2018)"),
    "metric-auto": Message(
        "evapolab's own form of METRIC, with anchors set by their greenness and limits on H"
    ),
    "blend": Message("evapolab's own weighted mean of its form of METRIC and of ET from greenness"),
    "pt-jpl": Message("PT-JPL (Fisher et al., 2008), which needs no anchors, with METRIC's Rn and G"),
    "auto": Message(
        "evapolab's own mix, not a published method: METRIC and greenness where the canopy is moist, and PT-JPL "
        "where it is dry or sparse"
    ),
}

# The ensemble takes its percentiles over the whole scene, so it has thresholds of its own.
ENSEMBLE_THRESHOLDS = {
    "cold_ndvi_percentile": 97.5,
    "cold_ts_percentile": 10.0,
    "hot_ndvi_percentile": 5.0,
    "hot_ts_percentile": 90.0,
    "hot_albedo_max": 0.23,
    "hot_ke_max": 0.3,
}


def resolve(preset: str, changes: Mapping[str, object]) -> Settings:
    """The settings of a preset with the user's changes. Values may be text, as on a command line."""
    if preset not in PRESETS:
        raise InputError(
            "There is no preset '{preset}'. {hint}", preset=preset, hint=suggest(preset, PRESETS)
        )
    values = {**PRESETS[preset], **{name: _from_text(name, value) for name, value in changes.items()}}
    if "anchors" not in changes and all(values.get(name) is not None for name in ("cold_xy", "hot_xy")):
        values["anchors"] = "manual"
    if values.get("reference") == "grass" and "cold_etrf" in PRESETS[preset].keys() - changes.keys():
        values.setdefault("anchor_reference", "alfalfa")  # which a preset's cold_etrf is a fraction of
    if values.get("anchors") == "ensemble":
        values = {**ENSEMBLE_THRESHOLDS, **values}
    try:
        return Settings.model_validate(values)
    except ValidationError as error:
        names = dict.fromkeys(str(fault["loc"][0]) for fault in error.errors())
        raise InputError(joined(DECLARATIONS[name].complaint(changes[name]) for name in names)) from None


def changes_from(preset: str, settings: Settings) -> dict[str, object]:
    """The fewest changes that turn a preset into these settings."""
    base = resolve(preset, {"anchors": settings.anchors})
    changes = {name: value for name, value in settings if value != getattr(base, name)}
    if resolve(preset, changes).anchors != settings.anchors or settings.anchors == "manual":
        changes = {"anchors": settings.anchors, **changes}
    changes.pop("anchor_reference", None)
    if resolve(preset, changes).anchor_reference != settings.anchor_reference:
        changes["anchor_reference"] = settings.anchor_reference
    return changes


def _from_text(name: str, value: object) -> object:
    if name not in DECLARATIONS:
        raise InputError("There is no setting '{name}'. {hint}", name=name, hint=suggest(name, DECLARATIONS))
    declaration = DECLARATIONS[name]
    if name == "anchor_classes" and isinstance(value, int):
        return (value,)
    if not isinstance(value, str):
        return value
    text = value.strip()
    if declaration.choices:
        return text.lower().replace("-", "_").replace(" ", "_")
    if declaration.none and text.lower() == "none":
        return None
    return tuple(text.strip("()[]").split(",")) if declaration.kind is tuple else text
