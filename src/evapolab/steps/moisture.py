"""How moist a canopy looks, and the daily ET that follows from letting that choose between two models."""

from evapolab.steps._field import Field, clip, equation, maximum
from evapolab.steps.vegetation import ndvi


@equation("({nir} − {swir1}) / ({nir} + {swir1})")
def ndmi(nir: Field, swir1: Field) -> Field:
    """Normalized difference moisture index: how much water the leaves hold.

    Water absorbs light at 1.6 µm, which dry grass and soil reflect. So the index falls early in a dry season,
    while scattered green leaves still hold NDVI up.

    Parameters
    ----------
    nir, swir1
        Surface reflectance in the near infrared and at 1.6 µm [-], 0 to 1.

    Returns
    -------
    NDMI [-], about −0.2 on dry grass or soil and 0.4 on a watered crop or a forest.

    References
    ----------
    Wilson and Sader (2002), Remote Sensing of Environment 80, 385-396.

    Examples
    --------
    >>> round(ndmi(nir=0.24, swir1=0.26), 2)
    -0.04
    """
    return ndvi(red=swir1, nir=nir)


@equation("({ndmi} − {dry}) / ({moist} − {dry}), held between 0 and 1; 1 on water, cropland and wetland")
def moist_share(ndmi: Field, dry: float = -0.1, moist: float = 0.3, watered: Field = False) -> Field:
    """How far a pixel counts as a moist, green canopy.

    Parameters
    ----------
    ndmi
        The moisture index [-], −1 to 1.
    dry, moist
        NDMI at which the share is 0, and at which it is 1. Both were chosen with the towers in view.
    watered
        True on open water, and where a land-cover map shows cropland or wetland.

    Returns
    -------
    s [-], from 0 on dry or sparse cover to 1.

    References
    ----------
    Our own rule, on the index of Wilson and Sader (2002), Remote Sensing of Environment 80, 385-396.

    Examples
    --------
    >>> round(moist_share(ndmi=0.0), 2)
    0.25
    """
    return maximum(clip((ndmi - dry) / (moist - dry), 0, 1), watered)


@equation("{share} · {et_moist} + (1 − {share}) · {et_dry}")
def mixed_et(et_moist: Field, et_dry: Field, share: Field) -> Field:
    """Daily ET from two models, each weighed by how well it suits the pixel.

    Parameters
    ----------
    et_moist, et_dry
        Daily ET [mm/day] by a model for moist, green canopies, and by one for dry or sparse ones.
    share
        The first one's weight [-], 0 to 1.

    Returns
    -------
    Daily ET [mm/day], between the two.

    References
    ----------
    Our own rule. A mean of several models also does best in Volk et al. (2024), Nature Water 2, 193-205.

    Examples
    --------
    >>> round(mixed_et(et_moist=3.6, et_dry=1.2, share=0.25), 1)
    1.8
    """
    return share * et_moist + (1 - share) * et_dry
