"""A weather station in a tower's place, with Rn estimated as in Pereira Neto (2012)."""

from dataclasses import replace

from evapolab import steps
from evapolab._messages import Doubt
from evapolab.analysis.towers.closure import ClosedTower, close_balance
from evapolab.errors import InputError
from evapolab.inputs.towers.tower import FLUXES, Tower
from evapolab.inputs.weather.gaps import as_means
from evapolab.inputs.weather.record import HOUR, Weather


class Station(Tower):
    """Its only flux is `rn`, which holds by day alone."""


def as_tower(weather: Weather, name: str) -> ClosedTower:
    # The hours of a grid, of a daily table and of typed values are a model's.
    if type(weather) is not Weather or weather.interval > HOUR or weather.table["shortwave"].isna().all():
        raise InputError(
            "{name} cannot give Rn at an overpass. Give a station that measures sunlight every hour or more often.",
            name=name,
        )
    means = as_means(weather.table, weather.instants, weather.interval)
    rn = steps.station_net_radiation(means["shortwave"].to_numpy(), means["air_temperature"].to_numpy())
    note = Doubt("Its Rn is not measured, but estimated from sunlight and air temperature.")
    station = Station(
        means.reindex(columns=list(FLUXES)).assign(rn=rn),
        name,
        weather.latitude,
        weather.longitude,
        weather.timezone,
        weather.interval,
        notes=(*weather.notes, note),
        simulated=weather.simulated,
    )
    return replace(close_balance(station), notes=())
