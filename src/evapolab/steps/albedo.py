"""Albedo: the share of all sunlight that the ground reflects."""

from collections.abc import Sequence

from evapolab.steps._field import Field, equation

# Blue, green, red, near infrared and the two shortwave infrared bands.
OLI_TOP_OF_ATMOSPHERE_WEIGHTS = (0.300, 0.277, 0.233, 0.143, 0.036, 0.012)
LANDSAT_WEIGHTS = {
    "tasumi": (0.254, 0.149, 0.147, 0.311, 0.103, 0.036),
    "liang": (0.356, 0.0, 0.130, 0.373, 0.085, 0.072),
}
LANDSAT_LIANG_OFFSET = -0.0018
# The part of the spectrum [nm] that each band stands for: up to about halfway to its neighbours.
LANDSAT_SHARES = ((300, 520), (520, 615), (615, 725), (725, 1225), (1225, 1915), (1915, 4000))

# MODIS bands 1 to 7: red, near infrared, blue, green, and three beyond 1200 nm.
MODIS_WEIGHTS = {
    "tasumi": (0.215, 0.215, 0.242, 0.129, 0.101, 0.062, 0.036),
    "liang": (0.160, 0.291, 0.243, 0.116, 0.112, 0.0, 0.081),
    "goias": (0.236967, 0.108108, 0.175124, 0.204723, 0.133810, 0.073429, 0.067840),
    "cerrado": (0.222, 0.235, 0.229, 0.133, 0.109, 0.055, 0.017),
}
MODIS_LIANG_OFFSET = -0.0015
MODIS_SHARES = ((594, 757), (757, 1054), (300, 513), (513, 594), (1054, 1440), (1440, 1880), (1880, 4000))


def weights_from_irradiance(irradiance: Sequence[float]) -> tuple[float, ...]:
    """Each band's share of the sunlight in all bands [-].

    >>> weights_from_irradiance([1500, 500])
    (0.75, 0.25)
    """
    return tuple(float(band / sum(irradiance)) for band in irradiance)


@equation("Σ {weights} · {reflectances} + {offset}")
def broadband_albedo(reflectances: Sequence[Field], weights: Sequence[float], offset: float = 0.0) -> Field:
    """Weighted sum of band reflectances [-]. It is the albedo at the level where they were measured.

    >>> round(broadband_albedo([0.1, 0.3], [0.75, 0.25]), 2)
    0.15
    """
    return sum((weight * band for weight, band in zip(weights, reflectances, strict=True)), offset)


@equation("({albedo_toa} − {path_albedo}) / {transmissivity}²")
def surface_albedo(albedo_toa: Field, transmissivity: Field, path_albedo: float = 0.03) -> Field:
    """Surface albedo [-] as in SEBAL: less the air's own glow, and the light crosses the air twice.

    >>> round(surface_albedo(0.12, 0.75), 2)
    0.16
    """
    return (albedo_toa - path_albedo) / transmissivity**2


@equation("0.08 + 0.61 · {albedo_toa}")
def surface_albedo_teixeira(albedo_toa: Field) -> Field:
    """Surface albedo [-] by Teixeira's regression for semi-arid Brazil."""
    return 0.08 + 0.61 * albedo_toa
