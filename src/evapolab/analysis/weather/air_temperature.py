"""Surface temperature against the air temperature at stations, after Leite and Brito."""

from collections.abc import Iterable, Iterator
from math import nan

import pandas as pd

from evapolab import steps
from evapolab._messages import Message, text_of
from evapolab.analysis.common import point_pixels
from evapolab.analysis.common.labels import Row, Runs, labelled, table_by_run
from evapolab.errors import InputError
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.result import Result
from evapolab.steps.constants import ZERO_CELSIUS


def ts_against_air(
    runs: Runs[Result], weather: Weather | Iterable[Weather], *, window: int = 1
) -> pd.DataFrame:
    """For each run and station: Ts and the air's temperature [°C], their difference [K], and the pair's
    coefficient of variation [%]. `remark` says why a row lacks one of the two.

    Parameters
    ----------
    runs
        One run, several, or a dictionary from a name of your own to one or several.
    weather
        A station's record, or a list of several.
    window
        The width [pixels] of the square in which Ts is averaged, as in `by_point`.
    """
    stations = list(weather) if isinstance(weather, Iterable) else [weather]
    if not stations or not all(isinstance(station, Weather) for station in stations):
        raise InputError("Expected stations. Read each with read_weather(path), and give them in a list.")

    def rows_of(run: Result) -> Iterator[Row]:
        run.require("ts")
        for station, (name, x, y) in zip(stations, point_pixels.placed(stations, run.grid), strict=True):
            kelvin = point_pixels.mean_at(run, "ts", x, y, window)
            ts = nan if kelvin is None else kelvin - ZERO_CELSIUS
            remark: str = Message("The station's pixel is masked.") if pd.isna(ts) else ""
            if kelvin is None:
                remark = Message("The station lies outside the scene.")
            try:
                air = station.around(run.time).air_temperature - ZERO_CELSIUS
            except InputError as error:  # of several stations, one may not have been there yet
                if len(stations) == 1:
                    raise
                air, remark = nan, text_of(error)
            row: Row = {"station": name, "ts_celsius": ts, "air_celsius": air, "difference": ts - air}
            variation = steps.pair_variation(ts, air)
            yield row | {"variation_percent": variation, "remark": remark, "simulated": station.simulated}

    return table_by_run(labelled(runs), rows_of)
