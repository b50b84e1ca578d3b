"""Which albedo weights go with which sensor."""

from evapolab.inputs.scene import REFLECTIVE_BANDS, Scene
from evapolab.steps import albedo


def top_of_atmosphere(scene: Scene) -> tuple[float, ...]:
    if scene.sensor == "OLI":
        return albedo.OLI_TOP_OF_ATMOSPHERE_WEIGHTS
    return albedo.weights_from_irradiance([scene.constants[f"{band}_esun"] for band in REFLECTIVE_BANDS])


def surface(albedo_weights: str) -> tuple[tuple[float, ...], float]:
    """The weights of surface reflectance, and the constant that goes with them."""
    offset = albedo.LANDSAT_LIANG_OFFSET if albedo_weights == "liang" else 0.0
    return albedo.LANDSAT_WEIGHTS[albedo_weights], offset
