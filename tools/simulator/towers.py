"""What an eddy-covariance tower would record, in the layout of AmeriFlux BASE."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from simulator import energy
from simulator.files import site_facts, write_table
from simulator.soil_water import Surface
from simulator.weather import PER_DAY, STEP, Site, saturation

CLOSURE = 0.90  # the share of H + LE that the instruments catch
OUTAGES = 4


def record(
    surface: Surface, weather: pd.DataFrame, height: float, spared: list[date], rng: np.random.Generator
) -> pd.DataFrame:
    """Half hours over a surface given day by day. No outage or poor day falls on a `spared` date."""
    s = {name: np.repeat(values, PER_DAY) for name, values in surface.items()}
    w = {name: weather[name].to_numpy() for name in weather}
    true, count = energy.solve(s, w), len(weather)
    safe = np.isin(weather.index.date, np.array(spared))

    def noisy(values: np.ndarray, relative: float, absolute: float = 0) -> np.ndarray:
        return values * rng.normal(1, relative, count) + rng.normal(0, absolute, count)

    days = count // PER_DAY
    daily = np.repeat(rng.normal(0.008, 0.02, days) - 0.1 * (rng.random(days) < 0.08), PER_DAY)
    caught = noisy(CLOSURE + np.where(safe, np.maximum(daily, 0), daily), 0.03)
    above = height - 0.67 * s["canopy_height"]
    profile = np.log(above / energy.roughness(s)[0]) - energy.corrections(above * true.stability)[0]
    air = w["air"] - energy.LAPSE * (s["elevation"] - w["elevation"])
    air = noisy(air + 0.1 * (true.ts - air), 0, 0.1)
    columns = {
        "NETRAD": (noisy(true.rn, 0.01, 2), 0),
        "G": (noisy(true.g, 0.08, 1.5), 0),
        "H": (noisy(caught * true.h, 0.04, 4), 0),
        "LE": (noisy(caught * true.le, 0.04, 4), 0),
        "TA": (air - 273.15, 1),
        "RH": (np.minimum(100 * noisy(w["vapour"], 0.01) / saturation(air), 100), 0),
        "WS": (noisy(true.ustar / energy.KARMAN * profile, 0.05), 1),
        "WD": (noisy(w["direction"], 0, 6) % 360, 0),
        "USTAR": (noisy(true.ustar, 0.06), 2),
        "SW_IN": (noisy(w["shortwave"], 0.008), 0),
        "P": (w["rain"], 1),
    }
    table = pd.DataFrame({name: values.round(digits) + 0.0 for name, (values, digits) in columns.items()})
    table.loc[(w["rain"] > 1) | (rng.random(count) < 0.006), ["H", "LE", "USTAR"]] = np.nan
    for start in rng.integers(0, count, OUTAGES):
        out = (table.index >= start) & (table.index < start + rng.integers(10, 110))
        table.loc[out & ~safe] = np.nan
    table.insert(0, "TIMESTAMP_START", (weather.index - STEP / 2).strftime("%Y%m%d%H%M"))
    table.insert(1, "TIMESTAMP_END", (weather.index + STEP / 2).strftime("%Y%m%d%H%M"))
    return table


def write_tower(path: Path, name: str, site: Site, height: float, canopy: float, table: pd.DataFrame) -> None:
    facts = [f"name: {name}", "Simulated data, with noise, gaps and a closure gap. No tower measured this."]
    sizes = [f"height: {height:g}", f"canopy_height: {canopy:g}", f"timezone: UTC{site.utc_offset:+d}"]
    write_table(path, facts + site_facts(site) + sizes, table)
