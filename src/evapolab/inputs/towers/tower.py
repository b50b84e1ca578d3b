"""A flux tower's record, in our units and in UTC."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from evapolab._cards import card
from evapolab._messages import Message, joined
from evapolab.inputs.tables.clocks import DAY
from evapolab.inputs.weather import summary
from evapolab.inputs.weather.local_day import local_middles

FLUXES = ("rn", "g", "h", "le")
USUAL_TEMPERATURE = 293.15  # K, for the latent heat where the tower has no thermometer
CLOSURES = {True: "closed", False: "not closed", None: "not stated"}


@dataclass(frozen=True, eq=False, repr=False)
class Tower:
    """Fluxes as measured, and the facts about their tower.

    `table` is indexed by interval end in UTC. It has `rn`, `g`, `h` and `le` [W/m²], NaN where absent,
    and may have `wind_speed` and `u_star` [m/s], `wind_direction` [° from north] and `air_temperature` [K];
    and `sw_in` with `sw_out` [W/m²], the sunlight that arrives and is reflected.
    `height` is that of the sensors above the ground [m]. `columns` tells which header became which variable.

    A daily record has `et` [mm] instead of fluxes, and `et_unclosed` if its file has both. `closed` tells
    whether the values were closed before they were read; None if nobody said.
    """

    table: pd.DataFrame
    name: str
    latitude: float
    longitude: float
    timezone: str
    interval: pd.Timedelta
    elevation: float | None = None
    height: float | None = None
    canopy_height: float | None = None
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    simulated: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    closed: bool | None = None

    def __repr__(self) -> str:
        return f"<{self._title()} at {self.latitude:g}, {self.longitude:g}: {self._record()}>"

    def _repr_html_(self) -> str:
        sensors, canopy = (
            Message("not given") if m is None else f"{m:g} m" for m in (self.height, self.canopy_height)
        )
        facts: dict[str, str] = {
            Message("Place"): summary.place(self.latitude, self.longitude, self.elevation),
            Message("Sensor height"): sensors,
            Message("Canopy height"): canopy,
            **summary.table_facts(self, self.table, self.interval, self.columns),
        }
        if self.interval == DAY:
            facts |= {
                "Rows": Message("{count:,}, one a day", count=len(self.table)),
                "Period": self._record(),
                "No values": "",
            }
        return card(self._title(), facts, self.notes)

    def _record(self) -> str:
        if self.interval != DAY or self.table.empty:
            return joined([summary.every(self.interval), summary.period(self.table)])
        first, last = local_middles(self, pd.DatetimeIndex(self.table.index), DAY).date[[0, -1]]
        states = {True: Message("closed"), False: Message("not closed"), None: Message("closure not stated")}
        return Message(
            "daily ET from {first} to {last}, {state}", first=first, last=last, state=states[self.closed]
        )

    def _title(self) -> str:
        if self.simulated:
            return Message("Simulated tower {name}", name=self.name)
        return Message("Tower {name}", name=self.name)
