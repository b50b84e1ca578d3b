"""Rn and G at satellite overpasses of flux towers, one row for each."""

import inspect
from collections.abc import Callable

import numpy as np
import pandas as pd

from evapolab.errors import InputError, suggest
from evapolab.model.method.pixel_rows import graph_of_overpasses
from evapolab.model.method.station_weather import clock
from evapolab.model.settings.fields import DECLARATIONS
from evapolab.model.settings.presets import resolve
from evapolab.steps._field import Field

_NEEDED = (
    "time latitude longitude elevation albedo ndvi ts emissivity air_temperature vapour_pressure shortwave"
)
_FOR_G = ("rn", "ts", "albedo", "ndvi", "lai")


def model_overpasses(
    table: pd.DataFrame,
    *,
    shortwave_method: str = "measured",
    air_emissivity_method: str = "brutsaert",
    transmissivity_method: str = "elevation",
    g_method: str = "bastiaanssen",
    emissivity_method: str = "satellite",
    measured_rn: bool = False,
    g: Callable[..., Field] | None = None,
) -> pd.DataFrame:
    """The table of the `overpasses` sample, with our `rn` and `g` [W/m²] and the `lai` used for them.

    Water gets the equation for land. The table has no bands, so SAVI comes from the red and near-infrared
    reflectances that have the row's NDVI and whose mean is its albedo. The LAI that follows is rough.

    Parameters
    ----------
    table
        That of `samples.load("overpasses")`, or one with its columns.
    shortwave_method, air_emissivity_method, transmissivity_method, g_method, emissivity_method
        As in `Settings`. The emissivity "satellite" is the table's.
    measured_rn
        Start G from the tower's Rn, which tests its equation alone.
    g
        Your own function for G [W/m²], with parameters named among rn, ts, albedo, ndvi and lai.
    """
    methods = {
        "shortwave_method": shortwave_method,
        "air_emissivity_method": air_emissivity_method,
        "transmissivity_method": transmissivity_method,
        "g_method": g_method,
    }
    # The table's emissivity takes the place of a product's.
    emissivities = {
        "satellite" if c == "product" else c: c for c in DECLARATIONS["emissivity_method"].choices
    }
    if emissivity_method not in emissivities:
        raise InputError(
            "emissivity_method cannot be '{emissivity_method}'. {hint}",
            emissivity_method=emissivity_method,
            hint=suggest(emissivity_method, emissivities),
        )
    settings = resolve("sebal", methods | {"emissivity_method": emissivities[emissivity_method]})
    needed = [*_NEEDED.split(), *(["rn_tower"] if measured_rn else [])]
    if absent := [name for name in needed if name not in getattr(table, "columns", ())]:
        raise InputError(
            "The table lacks {absent}. Start from samples.load('overpasses').table.", absent=", ".join(absent)
        )
    columns = {name: table[name].to_numpy(float) for name in needed[1:]}
    columns |= clock(pd.DatetimeIndex(pd.to_datetime(table["time"], utc=True)))._asdict()
    modelled = graph_of_overpasses(columns, settings)
    for_g = graph_of_overpasses(columns, settings, rn="rn_tower") if measured_rn else modelled
    soil = for_g.array("g_land") if g is None else _soil_heat(g, {n: for_g.array(n) for n in _FOR_G})
    return table.assign(lai=modelled.array("lai"), rn=modelled.array("rn"), g=soil)


def _soil_heat(function: Callable[..., Field], offered: dict[str, np.ndarray]) -> np.ndarray:
    """Call a function with the arrays that its parameters name."""
    if not callable(function):
        raise InputError("g must be a function, such as g=lambda rn: 0.1 * rn.")
    parameters = inspect.signature(function).parameters
    for name, parameter in parameters.items():
        if name not in offered and parameter.default is parameter.empty:
            raise InputError(
                "The function for G asks for '{name}', but may ask for {offered}.",
                name=name,
                offered=", ".join(offered),
            )
    result = function(**{name: offered[name].copy() for name in parameters if name in offered})
    if result is None or result is ... or np.shape(result) not in ((), offered["rn"].shape):
        raise InputError("The function for G must return one value for each overpass. Does it end in return?")
    return np.broadcast_to(np.asarray(result, float), offered["rn"].shape).copy()
