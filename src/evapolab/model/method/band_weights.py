"""Which albedo weights go with which sensor."""

from evapolab import steps
from evapolab._messages import Arg
from evapolab.errors import InputError
from evapolab.inputs.scenes.scene import REFLECTIVE_BANDS, Scene
from evapolab.steps import albedo

Weights = tuple[tuple[float, ...], float]
"""A weight for each band, and the constant that goes with them."""


def top_of_atmosphere(scene: Scene) -> tuple[float, ...]:
    if scene.sensor == "OLI":
        return albedo.OLI_TOP_OF_ATMOSPHERE_WEIGHTS
    return steps.weights_from_irradiance([scene.constants[f"{band}_esun"] for band in REFLECTIVE_BANDS])


def published(sensor: str, albedo_weights: str) -> Weights:
    """Weights that exist for MODIS only give way to Tasumi's on Landsat."""
    modis = sensor == "MODIS"
    weights = albedo.MODIS_WEIGHTS if modis else albedo.LANDSAT_WEIGHTS
    offset = albedo.MODIS_LIANG_OFFSET if modis else albedo.LANDSAT_LIANG_OFFSET
    return weights.get(albedo_weights, weights["tasumi"]), offset if albedo_weights == "liang" else 0.0


def shares(sensor: str) -> tuple[tuple[int, int], ...]:
    return albedo.MODIS_SHARES if sensor == "MODIS" else albedo.LANDSAT_SHARES


def from_spectrum(
    sensor: str, spectrum_zenith: float, spectrum_water: float, spectrum_elevation: float
) -> Weights:
    spectrum = steps.solar_spectrum(spectrum_zenith, spectrum_water, spectrum_elevation)
    return steps.weights_from_spectrum(*spectrum, shares(sensor)), 0.0


def own(sensor: str, own_weights: tuple[float, ...] | None) -> Weights:
    count = len(shares(sensor))
    if own_weights is None or len(own_weights) != count or abs(sum(own_weights) - 1) > 0.1:
        raise InputError(
            "{own} needs {setting}: for {sensor}, {count} numbers that sum to about 1, not {given}.",
            own=Arg("albedo_weights", "own"),
            setting=Arg("own_weights"),
            sensor=sensor,
            count=count,
            given=own_weights,
        )
    return own_weights, 0.0
