"""Opening a table, and telling its layout by its header."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from evapolab.inputs.layouts import era5, fluxes, gauges, services, stations
from evapolab.inputs.layouts.layout import Layout
from evapolab.inputs.tables import units
from evapolab.inputs.tables.stamps import TIME_COLUMNS, Stamps, read_stamps
from evapolab.inputs.tables.table import Known, Table, read_table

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
    gauges.CEMADEN,
    gauges.FUNCEME,
    era5.ERA5_DAILY,
    era5.ERA5,
    services.DAYMET,
    services.NASA_POWER,
    services.METEOSTAT,
    services.OPEN_METEO,
)
_UNITS = (*units.TEMPERATURE, *units.SHARE, *units.PRESSURE, *units.SPEED, *units.IRRADIANCE, *units.DEPTH)


def open_table(source: str | os.PathLike[str] | pd.DataFrame, known: Known) -> tuple[Table, Layout]:
    """A table, and its layout with all that this file says of itself."""
    table = read_table(source, known, lambda row: any(layout.fits(row) for layout in LAYOUTS))
    fluxes.restore_capitals(table)
    fitting = (layout for layout in LAYOUTS if layout.fits(table.headers))
    # Anyone may call a column "timestamp end"; the networks use capitals.
    if not fluxes.is_flux_network(table):
        fitting = (layout for layout in fitting if layout is not fluxes.FLUX_NETWORK)
    layout = next(fitting, Layout())
    _take_units_above(table)
    return table, layout.complete(table, layout) if layout.complete else layout


def _take_units_above(table: Table) -> None:
    """A row of units among the three above the header counts as one below it."""
    for place in reversed(range(len(table.above))[-3:]):
        row = table.above[place][: len(table.headers)]
        spelt = [
            units.find_unit(re.sub(r"(?i)[./ ](d|day|dia)(-?1)?\W*$", "", cell), _UNITS)
            for cell in row
            if cell
        ]
        least = max(len(spelt) / 2, 1 if place == len(table.above) - 1 else 2)
        if sum(map(bool, spelt)) >= least and not (len(spelt) == 2 and row[0] and not spelt[0]):
            table.title.pop(place)
            for below, cell in zip(table.below, table.above.pop(place), strict=False):
                below.append(cell)
            return


def stamps_of(table: Table, layout: Layout, columns: Mapping[str, str], day_first: bool | None) -> Stamps:
    """The rows' stamps, from the columns that the user or else the layout names."""
    position = None if set(columns) & set(TIME_COLUMNS) else layout.find(table, "datetime")
    if position is not None and re.search(
        r"\d{8}|\d:\d\d|\d{5}[.,]", " ".join(table.cells.head(position, 3))
    ):
        columns = {"datetime": table.headers[position]}
    stamps = read_stamps(table, columns, day_first, layout.day_first)
    return replace(stamps, marks=stamps.marks or layout.stamp)
