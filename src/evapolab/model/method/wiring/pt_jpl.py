"""The model PT-JPL, which needs no anchors."""

from evapolab import steps
from evapolab.model.engine.rules import Fixed, Layer, Use, Wiring
from evapolab.model.method import assumed_et
from evapolab.model.method.wiring.words import FLUX

_AIR = ("vapour_pressure", "air_temperature")
_PARTS = {"transpiration": "le_transpiration", "soil": "le_soil", "interception": "le_interception"}
_CANOPY = {"potential": "potential_share", "wet": "wet_fraction"}


def _daily(part: str, of_water: float) -> Use:
    fluxes = tuple(_PARTS.values())
    return Use(
        assumed_et.part_of_day, "et_daily", "water", part=_PARTS[part], parts=fluxes, of_water=Fixed(of_water)
    )


# fmt: off
PT_JPL: Wiring = {
    "fapar": Layer("fAPAR", "Light absorbed by green leaves", "-", Use(steps.absorbed_light,
        savi=Use(steps.savi, red="red_surface", nir="nir_surface", soil_factor=Fixed(0.5)))),
    "fipar": Layer("fIPAR", "Light caught by the canopy", "-", Use(steps.intercepted_light, ndvi="ndvi_surface")),
    "rn_soil": Layer("Rns", "Net radiation at the soil", FLUX, Use(steps.soil_net_radiation, "rn", "fipar")),
    "potential_share": Layer("p", "Priestley and Taylor's share", "-",
        Use(steps.priestley_taylor_share, "air_temperature", "pressure")),
    "wet_fraction": Layer("f_wet", "Wet share of the surface", "-", Use(steps.wet_fraction, *_AIR)),
    "soil_constraint": Layer("f_SM", "Soil moisture constraint", "-", Use(steps.soil_moisture_constraint, *_AIR)),
    "canopy_constraint": Layer("fg·fM", "Green share times plant moisture", "-",
        Use(steps.canopy_constraint, "fapar", "fipar", "fapar_max")),
    "cold_constraint": Layer("f_T", "Cold constraint", "-",
        Use(steps.cold_constraint, "air_temperature", optimum="optimum_temperature")),
    "le_transpiration": Layer("LE_t", "Latent heat of transpiration", FLUX, Use(steps.transpiration_flux,
        "rn", "rn_soil", **_CANOPY, canopy="canopy_constraint", cold="cold_constraint")),
    "le_soil": Layer("LE_s", "Latent heat of soil evaporation", FLUX,
        Use(steps.soil_evaporation_flux, "rn_soil", "g", **_CANOPY, moisture="soil_constraint")),
    "le_interception": Layer("LE_i", "Latent heat of interception", FLUX,
        Use(steps.interception_flux, "rn", "rn_soil", **_CANOPY)),
    "le_pt_jpl": Layer("LE_PT", "Latent heat flux by PT-JPL", FLUX,
        Use(steps.pt_jpl_latent_heat, "rn", "g", "water", **_PARTS, potential="potential_share")),

    "transpiration": Layer("T", "Transpiration", "mm/day", _daily("transpiration", 0.0)),
    "soil_evaporation": Layer("E", "Evaporation from soil or open water", "mm/day", _daily("soil", 1.0)),
    "interception": Layer("I", "Evaporation from wet leaves", "mm/day", _daily("interception", 0.0)),
}
# fmt: on

PT_JPL_H = Use(assumed_et.rest_of_energy, "rn", "g", le="le_pt_jpl")
