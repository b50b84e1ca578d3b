"""PT-JPL: what a wet surface would evaporate, cut down by the state of the plants and the dryness of the air."""

from evapolab.steps._checks import kelvin
from evapolab.steps._field import Field, clip, equation, exp, fourth_power, log, maximum, minimum, where
from evapolab.steps.air import saturation_vapour_pressure
from evapolab.steps.constants import ZERO_CELSIUS


def _humidity(vapour_pressure: Field, air_temperature: Field) -> Field:
    return clip(vapour_pressure / saturation_vapour_pressure(air_temperature), 0, 1)


@equation("1.26 · Δ / (Δ + 0.000665 · {pressure}), with Δ = 4098 · es / ({air_temperature} − 35.85)²")
@kelvin("air_temperature")
def priestley_taylor_share(air_temperature: Field, pressure: Field) -> Field:
    """The share of the available energy that a wide, wet surface turns into evaporation.

    Δ is the slope of the saturation vapour pressure es against temperature. Wind plays no part, so the heat
    that dry air brings to an irrigated field is missed.

    Parameters
    ----------
    air_temperature
        Air temperature [K], usually 260 to 320.
    pressure
        Air pressure [kPa], about 60 to 103.

    Returns
    -------
    p [-], about 0.7 at 10 °C and 1 at 30 °C.

    References
    ----------
    Priestley and Taylor (1972), Monthly Weather Review 100, 81-92.

    Examples
    --------
    >>> round(priestley_taylor_share(air_temperature=303.15, pressure=92.5), 3)
    1.006
    """
    slope = 4098 * saturation_vapour_pressure(air_temperature) / (air_temperature - ZERO_CELSIUS + 237.3) ** 2
    return 1.26 * slope / (slope + 0.000665 * pressure)


@equation("1.3632 · {savi} − 0.048, held between 0 and 1")
def absorbed_light(savi: Field) -> Field:
    """The share of visible sunlight that green leaves absorb.

    Parameters
    ----------
    savi
        SAVI [-] of surface reflectance, with L = 0.5.

    Returns
    -------
    fAPAR [-], about 0.1 on bare soil and 0.8 on a closed canopy.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(absorbed_light(savi=0.2711), 3)
    0.322
    """
    return clip(1.3632 * savi - 0.048, 0, 1)


@equation("{ndvi} − 0.05, held between 0.001 and 0.99")
def intercepted_light(ndvi: Field) -> Field:
    """The share of visible sunlight that the whole canopy catches, green or not.

    Parameters
    ----------
    ndvi
        NDVI [-] of surface reflectance.

    Returns
    -------
    fIPAR [-], about 0.1 on bare soil and 0.8 on a closed canopy.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(intercepted_light(ndvi=0.45), 2)
    0.4
    """
    return clip(ndvi - 0.05, 0.001, 0.99)


@equation("{rn} · exp(−0.6 · LAI), with LAI = −ln(1 − {fipar}) / 0.5")
def soil_net_radiation(rn: Field, fipar: Field) -> Field:
    """The net radiation that reaches the soil through the leaves. The canopy keeps the rest.

    Parameters
    ----------
    rn
        Net radiation [W/m²], about 300 to 750 at an overpass.
    fipar
        Share of light that the canopy catches [-], 0 to 0.99.

    Returns
    -------
    Rns [W/m²]: nearly all of Rn on bare soil, and a seventh under a closed canopy.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(soil_net_radiation(rn=520, fipar=0.4045))
    279
    """
    lai = -log(1 - fipar) / 0.5
    return rn * exp(-0.6 * lai)


@equation("RH⁴, with RH = {vapour_pressure} / es")
@kelvin("air_temperature")
def wet_fraction(vapour_pressure: Field, air_temperature: Field) -> Field:
    """The share of leaves and soil that is wet with dew or rain, judged from the air's humidity.

    Parameters
    ----------
    vapour_pressure
        Actual vapour pressure of the air, ea [kPa], about 0.1 to 4.
    air_temperature
        Air temperature [K], which gives the saturation vapour pressure es.

    Returns
    -------
    fwet [-]: 0.06 at a relative humidity of 50 %, and 0.66 at 90 %.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(wet_fraction(vapour_pressure=1.2, air_temperature=303.15), 4)
    0.0064
    """
    return fourth_power(_humidity(vapour_pressure, air_temperature))


@equation("RH^(es − {vapour_pressure}), with RH = {vapour_pressure} / es")
@kelvin("air_temperature")
def soil_moisture_constraint(vapour_pressure: Field, air_temperature: Field) -> Field:
    """How freely the soil evaporates, judged from the air: where midday air is dry, so is the ground.

    That holds for a region, not for an irrigated field in it.

    Parameters
    ----------
    vapour_pressure
        Actual vapour pressure of the air, ea [kPa], about 0.1 to 4.
    air_temperature
        Air temperature [K], which gives the saturation vapour pressure es [kPa].

    Returns
    -------
    fSM [-], from 0 in hot, dry air to 1 in saturated air.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(soil_moisture_constraint(vapour_pressure=1.2, air_temperature=303.15), 3)
    0.021
    """
    deficit = maximum(saturation_vapour_pressure(air_temperature) - vapour_pressure, 0)
    return _humidity(vapour_pressure, air_temperature) ** deficit


@equation("min({fapar} / {fipar}, 1) · min({fapar} / {fapar_max}, 1)")
def canopy_constraint(fapar: Field, fipar: Field, fapar_max: float = 0.55) -> Field:
    """How much of a canopy is at work: its green share fg, times its moisture fM.

    Plants short of water shed or dull their leaves, so fM compares the light that they absorb with their best.

    Parameters
    ----------
    fapar, fipar
        Shares of light that green leaves absorb, and that the whole canopy catches [-], 0 to 1.
    fapar_max
        fAPAR of a canopy with no lack of water [-]. The paper takes each pixel's highest over the years. Wet
        seasons are cloudy, so ours is one number, chosen with the towers in view.

    Returns
    -------
    fg · fM [-], from 0 on dead cover to 1 on a green, closed canopy.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(canopy_constraint(fapar=0.3215, fipar=0.4045), 3)
    0.465
    """
    return minimum(fapar / fipar, 1) * minimum(fapar / fapar_max, 1)


@equation("exp(−((t − {optimum}) / {optimum})²) below {optimum}, else 1, with t = {air_temperature} − 273.15")
@kelvin("air_temperature")
def cold_constraint(air_temperature: Field, optimum: float = 25.0) -> Field:
    """How far cold air slows the plants.

    Parameters
    ----------
    air_temperature
        Air temperature [K], usually 260 to 320.
    optimum
        The temperature from which cold does no harm [°C]. The paper finds each pixel's from years of images.

    Returns
    -------
    fT [-], 0.37 at 0 °C and 1 from the optimum on.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(cold_constraint(air_temperature=288.15), 3)
    0.852
    """
    return exp(-((minimum(air_temperature - ZERO_CELSIUS - optimum, 0) / optimum) ** 2))


@equation("(1 − {wet}) · {canopy} · {cold} · {potential} · ({rn} − {rn_soil})")
def transpiration_flux(
    rn: Field, rn_soil: Field, potential: Field, wet: Field, canopy: Field, cold: Field
) -> Field:
    """The latent heat of the water that dry leaves draw from the soil.

    Parameters
    ----------
    rn, rn_soil
        Net radiation, and the part of it that reaches the soil [W/m²].
    potential
        Priestley and Taylor's share p [-], about 0.7 to 1.1.
    wet, canopy, cold
        fwet, fg · fM and fT [-], each 0 to 1.

    Returns
    -------
    Latent heat flux [W/m²], 0 to about 550.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(transpiration_flux(rn=520, rn_soil=279.1, potential=1.006, wet=0.0064, canopy=0.4647, cold=1))
    112
    """
    return (1 - wet) * cold * potential * canopy * (rn - rn_soil)


@equation("{wet} · {potential} · ({rn} − {rn_soil})")
def interception_flux(rn: Field, rn_soil: Field, potential: Field, wet: Field) -> Field:
    """The latent heat of the water that lies on wet leaves.

    A satellite sees clear mornings, so most of the rain that a forest catches and evaporates is missed.

    Parameters
    ----------
    rn, rn_soil
        Net radiation, and the part of it that reaches the soil [W/m²].
    potential
        Priestley and Taylor's share p [-], about 0.7 to 1.1.
    wet
        fwet [-], 0 to 1.

    Returns
    -------
    Latent heat flux [W/m²], near 0 in dry air and up to about 300 in a rainforest.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(interception_flux(rn=520, rn_soil=279.1, potential=1.006, wet=0.0064), 2)
    1.55
    """
    return wet * potential * (rn - rn_soil)


@equation("max(({wet} + {moisture} · (1 − {wet})) · {potential} · ({rn_soil} − {g}), 0)")
def soil_evaporation_flux(rn_soil: Field, g: Field, potential: Field, wet: Field, moisture: Field) -> Field:
    """The latent heat of the water that leaves the soil directly.

    Parameters
    ----------
    rn_soil, g
        The net radiation that reaches the soil, and the soil heat flux [W/m²].
    potential
        Priestley and Taylor's share p [-], about 0.7 to 1.1.
    wet, moisture
        fwet and fSM [-], each 0 to 1.

    Returns
    -------
    Latent heat flux [W/m²], near 0 in dry air and up to about 350 on bare soil in humid air.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(soil_evaporation_flux(rn_soil=279.1, g=70, potential=1.006, wet=0.0064, moisture=0.0214), 1)
    5.8
    """
    return maximum((wet + moisture * (1 - wet)) * potential * (rn_soil - g), 0)


@equation(
    "min({transpiration} + {soil} + {interception}, {potential} · ({rn} − {g})) on land, that limit on water"
)
def pt_jpl_latent_heat(
    transpiration: Field,
    soil: Field,
    interception: Field,
    rn: Field,
    g: Field,
    potential: Field,
    water: Field = False,
) -> Field:
    """PT-JPL's latent heat: its three parts, up to what a wet surface would evaporate.

    By our own choice, open water evaporates at that limit.

    Parameters
    ----------
    transpiration, soil, interception
        The three latent heat fluxes [W/m²].
    rn, g
        Net radiation and soil heat flux [W/m²].
    potential
        Priestley and Taylor's share p [-], about 0.7 to 1.1.
    water
        True on open water.

    Returns
    -------
    LE [W/m²], 0 to about 600.

    References
    ----------
    Fisher, Tu and Baldocchi (2008), Remote Sensing of Environment 112, 901-919.

    Examples
    --------
    >>> round(pt_jpl_latent_heat(111.85, 5.82, 1.55, rn=520, g=70, potential=1.006), 1)
    119.2
    """
    limit = potential * (rn - g)
    return where(water, limit, minimum(transpiration + soil + interception, limit))
