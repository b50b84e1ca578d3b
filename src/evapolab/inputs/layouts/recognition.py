"""Opening a table: its layout, which its header tells, and what the user says of it."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from evapolab._messages import Arg
from evapolab.errors import InputError, choices, suggest
from evapolab.inputs.layouts import era5, fluxes, services, stations
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.tables import units
from evapolab.inputs.tables.clocks import STAMP_SHIFT
from evapolab.inputs.tables.columns import Variable, match
from evapolab.inputs.tables.stamps import TIME_COLUMNS, Stamps, read_stamps, time_role
from evapolab.inputs.tables.table import Known, Table, read_table

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
Names: TypeAlias = Mapping[str, str] | None  # a header or a unit, by variable

# The first that fits is taken.
LAYOUTS = (
    fluxes.EDDYPRO_FLUXNET,
    fluxes.FLUX_NETWORK,
    fluxes.EDDYPRO,
    fluxes.REDDYPROC,
    fluxes.OZFLUX,
    stations.INMET_BDMEP,
    stations.INMET,
    stations.CIMIS,
    stations.NOAA_LCD,
    stations.DAVIS,
    stations.ZENTRA,
    stations.CEMADEN,
    stations.FUNCEME,
    era5.ERA5_DAILY,
    era5.ERA5,
    services.DAYMET,
    services.NASA_POWER,
    services.METEOSTAT,
    services.OPEN_METEO,
)
_WHOLE_STAMP = re.compile(r"\d{8}|\d:\d\d|\d{5}[.,]")
_UNITS = (*units.TEMPERATURE, *units.SHARE, *units.PRESSURE, *units.SPEED, *units.IRRADIANCE, *units.DEPTH)


class Options:
    """The arguments that all readers of tables have, checked against the `variables` that one of them knows."""

    def __init__(
        self, variables: list[str], columns: Names, units: Names, day_first: bool | None, stamp: str | None
    ) -> None:
        self.columns = _checked(columns, [*variables, *TIME_COLUMNS], "columns")
        self.units = _checked(units, variables, "units")
        self.day_first, self.stamp = day_first, stamp
        if stamp not in (None, *STAMP_SHIFT):
            # No guess by spelling: the nearest to "begin" is "end".
            hint = choices(STAMP_SHIFT)
            raise InputError("{name} cannot be '{stamp}'. {hint}", name=Arg("stamp"), stamp=stamp, hint=hint)


def _checked(mapping: Names, known: list[str], argument: str) -> dict[str, str]:
    if mapping is not None and not isinstance(mapping, Mapping):
        example = Arg(argument, {"wind_speed": "..."})
        raise InputError(
            "{name} must be a dictionary, such as {example}.", name=Arg(argument), example=example
        )
    for name in mapping or {}:
        if name not in known:
            raise InputError(
                "'{name}' in {argument} is not a known variable. {hint}",
                name=name,
                argument=Arg(argument),
                hint=suggest(name, known),
            )
    return dict(mapping or {})


@dataclass(eq=False, kw_only=True)
class OpenTable(Table):
    """A table as a reader has it: with its layout, and what the user `asked`."""

    layout: Layout
    asked: Options
    files: tuple[Path, ...]

    @cached_property
    def stamps(self) -> Stamps:
        """From the columns that the user or else the layout names. Reading them drops the rows without a date."""
        columns, layout = self.asked.columns, self.layout
        position = None if set(columns) & set(TIME_COLUMNS) else layout.find(self, "datetime")
        if position is not None and any(map(_WHOLE_STAMP.search, self.cells.head(position, 3))):
            columns = {"datetime": self.headers[position]}
        stamps = read_stamps(self, columns, self.asked.day_first, layout.day_first)
        return replace(stamps, marks=stamps.marks or layout.stamp)

    @property
    def stamps_end_days(self) -> bool:
        """Whether a daily row bears the midnight that ends its day, as a logger's does."""
        marks = self.asked.stamp or self.stamps.marks
        return marks == "end" if marks else "".join(self.title[:1]).startswith("TOA5")


def is_known(header: str, variables: Iterable[Variable]) -> bool:
    """Whether a header names a time or one of these variables."""
    return bool(time_role(header)) or any(match(header, variable) for variable in variables)


def open_table(source: Source, asked: Options, known: Known) -> OpenTable:
    """Its layout holds all that this file says of itself. `known` tells the reader's own column names."""
    table = read_table(
        source,
        lambda header: header in asked.columns.values() or known(header),
        lambda row: any(layout.fits(row) for layout in LAYOUTS),
    )
    fluxes.restore_capitals(table)
    fitting = (layout for layout in LAYOUTS if layout.fits(table.headers))
    # Anyone may call a column "timestamp end"; the networks use capitals.
    if not fluxes.is_flux_network(table):
        fitting = (layout for layout in fitting if layout is not fluxes.FLUX_NETWORK)
    layout = next(fitting, Layout())
    _take_units_above(table)
    layout = layout.complete(table, layout) if layout.complete else layout
    files = () if isinstance(source, pd.DataFrame) else (Path(source),)
    return OpenTable(**vars(table), layout=layout, asked=asked, files=files)


def _take_units_above(table: Table) -> None:
    """A row of units among the three above the header counts as one below it."""
    for place in reversed(range(len(table.above))[-3:]):
        row = table.above[place][: len(table.headers)]
        bare = [re.sub(r"(?i)[./ ](d|day|dia)(-?1)?\W*$", "", cell) for cell in row if cell]
        spelt = [units.find_unit(cell, _UNITS) for cell in bare]
        least = max(len(spelt) / 2, 1 if place == len(table.above) - 1 else 2)
        if sum(map(bool, spelt)) >= least and not (len(spelt) == 2 and row[0] and not spelt[0]):
            table.title.pop(place)
            for below, cell in zip(table.below, table.above.pop(place), strict=False):
                below.append(cell)
            return
