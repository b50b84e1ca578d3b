"""How much green there is."""

from evapolab.steps._field import Field, clip, equation, log, maximum, where


@equation("({nir} − {red}) / ({nir} + {red})")
def ndvi(red: Field, nir: Field) -> Field:
    """Normalized difference vegetation index [-]: about 0.15 on bare soil, 0.85 on a closed canopy.

    >>> round(ndvi(0.05, 0.45), 2)
    0.8
    """
    return savi(red, nir, soil_factor=0)


@equation("(1 + {soil_factor}) · ({nir} − {red}) / ({soil_factor} + {nir} + {red})")
def savi(red: Field, nir: Field, soil_factor: float = 0.1) -> Field:
    """Soil-adjusted vegetation index [-], after Huete (1988).

    `soil_factor` (L) damps the soil's brightness: 0 gives NDVI, 1 suits sparse cover. Over dark water a
    corrected reflectance can come out below zero; it is raised to just above, so the index stays bounded.

    >>> round(savi(0.05, 0.40), 2)
    0.7
    """
    red, nir = maximum(red, 1e-6), maximum(nir, 1e-6)
    return (1 + soil_factor) * (nir - red) / (soil_factor + nir + red)


@equation("−ln((0.69 − {savi}) / 0.59) / 0.91, held between 0 and {cap}")
def lai_logarithmic(savi: Field, cap: float = 6.0) -> Field:
    """Leaf area index [m²/m²] as in SEBAL. It saturates: any SAVI from 0.69 up gives the cap.

    >>> round(lai_logarithmic(0.58), 1), lai_logarithmic(0.75)
    (1.8, 6.0)
    """
    headroom = maximum(0.69 - savi, 1e-12)
    return clip(-log(headroom / 0.59) / 0.91, 0, cap)


@equation("11 · {savi}³, held between 0 and {cap}")
def lai_cubic(savi: Field, cap: float = 6.0) -> Field:
    """Leaf area index [m²/m²] as in METRIC (Allen et al. 2007).

    >>> lai_cubic(0.5)
    1.375
    """
    return clip(11 * savi**2 * savi, 0, cap)


@equation("{ndvi} < 0 and {albedo} < 0.47")
def is_water(ndvi: Field, albedo: Field) -> Field:
    """True on open water. Snow has a negative NDVI too, but is bright."""
    return (ndvi < 0) & (albedo < 0.47)


@equation("0.97 + 0.0033 · {lai}; 0.98 from LAI 3; 0.99 on water")
def emissivity_narrow_band(lai: Field, water: Field = False) -> Field:
    """Emissivity within the thermal band, εNB [-]. It serves to find Ts."""
    return where(water, 0.99, where(lai >= 3, 0.98, 0.97 + 0.0033 * lai))


@equation("0.95 + 0.01 · {lai}; 0.98 from LAI 3; 0.985 on water")
def emissivity_broadband(lai: Field, water: Field = False) -> Field:
    """Emissivity over all thermal wavelengths, ε0 [-]. It serves the radiation balance."""
    return where(water, 0.985, where(lai >= 3, 0.98, 0.95 + 0.01 * lai))


@equation("0.059 · ln({ndvi}) + 1.004, held between 0.9 and 1; 0.985 on water")
def emissivity_teixeira(ndvi: Field, water: Field = False) -> Field:
    """Broadband emissivity, ε0 [-], by Teixeira's regression for semi-arid Brazil. It covers land only."""
    return where(water, 0.985, clip(0.059 * log(maximum(ndvi, 1e-6)) + 1.004, 0.9, 1))
