"""From the energy left over to millimetres of water."""

from math import nan

from evapolab.steps._checks import kelvin
from evapolab.steps._field import Field, equation, maximum, where
from evapolab.steps.constants import ZERO_CELSIUS


@equation("{rn} − {g} − {h}")
def latent_heat_flux(rn: Field, g: Field, h: Field) -> Field:
    """Energy used for evaporation: what remains of net radiation after heating soil and air.

    The errors of the other three terms all end up here. A negative result is kept, so that the balance
    always closes.

    Parameters
    ----------
    rn
        Net radiation [W/m²], about 300 to 700 near midday.
    g
        Soil heat flux [W/m²], positive into the ground; about 20 to 150 near midday.
    h
        Sensible heat flux [W/m²], positive upward; about −100 to 500.

    Returns
    -------
    LE [W/m²], near 0 on dry soil and up to about 700 on a watered crop.

    References
    ----------
    Bastiaanssen et al. (1998), Journal of Hydrology 212-213, 198-212.

    Examples
    --------
    >>> latent_heat_flux(rn=600, g=60, h=140)
    400
    """
    return rn - g - h


@equation("(2.501 − 0.00236 · ({ts} − 273.15)) · 10⁶")
@kelvin("ts")
def latent_heat(ts: Field) -> Field:
    """Energy needed to evaporate one kilogram of water.

    Parameters
    ----------
    ts
        Surface temperature [K], usually 270 to 340.

    Returns
    -------
    λ [J/kg], about 2.45 million at 20 °C and a little less when it is warmer.

    References
    ----------
    Allen, Tasumi and Trezza (2007), Journal of Irrigation and Drainage Engineering 133, 380-394.
    Allen et al. (1998), Crop evapotranspiration, FAO Irrigation and Drainage Paper 56, annex 3.

    Examples
    --------
    >>> round(latent_heat(293.15))
    2453800
    """
    return (2.501 - 0.00236 * (ts - ZERO_CELSIUS)) * 1e6


@equation("max(3600 · {le} / {latent_heat}, 0)")
def hourly_et(le: Field, latent_heat: Field) -> Field:
    """ET at the moment of the overpass, as a depth of water per hour.

    One kilogram of water on one square metre is one millimetre deep. A negative LE gives 0.

    Parameters
    ----------
    le
        Latent heat flux [W/m²], about 0 to 700.
    latent_heat
        Latent heat of vaporization, λ [J/kg], about 2.45e6.

    Returns
    -------
    ET [mm/h], 0 to about 1.

    References
    ----------
    Allen, Tasumi and Trezza (2007), Journal of Irrigation and Drainage Engineering 133, 380-394.

    Examples
    --------
    >>> round(hourly_et(le=490, latent_heat=2.45e6), 2)
    0.72
    """
    return maximum(3600 * le / latent_heat, 0)


@equation("{le} / ({rn} − {g})")
def evaporative_fraction(le: Field, rn: Field, g: Field) -> Field:
    """Share of the available energy, Rn − G, that evaporates water.

    It changes little during a clear day, so SEBAL uses it to go from one moment to the whole day. Where Rn
    − G is 0 or less the result is 0, by our own choice.

    Parameters
    ----------
    le
        Latent heat flux [W/m²], about 0 to 700.
    rn
        Net radiation [W/m²], about 300 to 700 near midday.
    g
        Soil heat flux [W/m²], positive into the ground; about 20 to 150 near midday.

    Returns
    -------
    EF [-], 0 on dry ground and about 1 on wet ground. Warm, dry wind can raise it above 1.

    References
    ----------
    Bastiaanssen et al. (1998), Journal of Hydrology 212-213, 198-212.
    Bastiaanssen (2000), Journal of Hydrology 229, 87-100.

    Examples
    --------
    >>> round(evaporative_fraction(le=400, rn=560, g=60), 2)
    0.8
    """
    available = rn - g
    return where(available <= 0, 0.0, le / maximum(available, 1e-6))


@equation("{et_hourly} / {reference_et_hourly}")
def reference_fraction(et_hourly: Field, reference_et_hourly: Field) -> Field:
    """ET as a share of the ET of the reference crop.

    It is a crop coefficient measured from a satellite. METRIC uses it to go from one moment to the whole
    day.

    Parameters
    ----------
    et_hourly
        ET at the overpass [mm/h], 0 to about 1.
    reference_et_hourly
        Reference ET at the overpass [mm/h], above 0; usually 0.3 to 1.

    Returns
    -------
    ETrF [-], 0 on dry soil and about 1.05 on a full, watered crop, with alfalfa as reference.

    References
    ----------
    Allen, Tasumi and Trezza (2007), Journal of Irrigation and Drainage Engineering 133, 380-394.

    Examples
    --------
    >>> round(reference_fraction(et_hourly=0.6, reference_et_hourly=0.8), 2)
    0.75
    """
    return et_hourly / reference_et_hourly


@equation("86400 · max({ef}, 0) · {rn_daily} / {latent_heat}")
def daily_et_from_ef(ef: Field, rn_daily: Field, latent_heat: Field) -> Field:
    """Daily ET from the evaporative fraction, as in SEBAL.

    It assumes that EF is constant through the day, and that G adds up to zero over 24 hours. It is too low
    where warm, dry wind brings extra energy to a watered field. A negative EF or Rn24 counts as 0.

    Parameters
    ----------
    ef
        Evaporative fraction at the overpass [-], about 0 to 1.
    rn_daily
        The 24-hour mean of net radiation, Rn24 [W/m²], about 50 to 250.
    latent_heat
        Latent heat of vaporization, λ [J/kg], about 2.45e6.

    Returns
    -------
    ET [mm/day], 0 to about 8.

    References
    ----------
    Bastiaanssen (2000), Journal of Hydrology 229, 87-100.

    Examples
    --------
    >>> round(daily_et_from_ef(ef=0.8, rn_daily=180, latent_heat=2.45e6), 2)
    5.08
    """
    return 86400 * maximum(ef, 0) * maximum(rn_daily, 0) / latent_heat


@equation("{etrf} · {reference_et_daily}")
def daily_et_from_etrf(etrf: Field, reference_et_daily: Field) -> Field:
    """Daily ET from the reference fraction, as in METRIC.

    It assumes that ETrF is constant through the day. The day's reference ET then brings in the effects of
    afternoon wind and cloud. A negative result becomes 0.

    Parameters
    ----------
    etrf
        Reference fraction at the overpass [-], 0 to about 1.05.
    reference_et_daily
        The day's ET of the same reference crop [mm/day], about 1 to 12.

    Returns
    -------
    ET [mm/day], 0 to about 12.

    References
    ----------
    Allen, Tasumi and Trezza (2007), Journal of Irrigation and Drainage Engineering 133, 380-394.

    Examples
    --------
    >>> round(daily_et_from_etrf(etrf=0.75, reference_et_daily=8), 1)
    6.0
    """
    return maximum(etrf, 0) * maximum(reference_et_daily, 0)


@equation("{et_daily} / {grass_et_daily}")
def crop_coefficient(et_daily: Field, grass_et_daily: Field) -> Field:
    """The day's ET over that of reference grass: the Kc of irrigation tables.

    It is not ETrF, which holds for the moment of the overpass, and is usually a fraction of alfalfa. It includes
    any water stress, which the tables leave out.

    Parameters
    ----------
    et_daily, grass_et_daily
        Daily ET, and the same day's reference ET of grass, ETo [mm/day].

    Returns
    -------
    Kc [-], about 0.15 on dry soil and 1.2 on a full, well-watered crop. NaN where ETo is 0 or less.

    References
    ----------
    Allen et al. (1998), Crop evapotranspiration, FAO Irrigation and Drainage Paper 56, equation 56.

    Examples
    --------
    >>> round(crop_coefficient(et_daily=5.4, grass_et_daily=4.5), 2)
    1.2
    """
    return et_daily / where(grass_et_daily > 0, grass_et_daily, nan)
