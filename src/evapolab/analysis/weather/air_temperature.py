"""Surface temperature against the air temperature at a station, after Leite and Brito."""

import pandas as pd

from evapolab import steps
from evapolab._messages import Message
from evapolab.analysis.common import point_pixels
from evapolab.analysis.common.labels import Runs, labelled, table_of
from evapolab.inputs.weather.record import Weather
from evapolab.model.results.doubts import doubts_text
from evapolab.model.results.result import Result
from evapolab.steps.constants import ZERO_CELSIUS


def ts_against_air(runs: Runs[Result], weather: Weather, *, window: int = 1) -> pd.DataFrame:
    """For each run: Ts at the station and the air's temperature [°C], their difference [K], and the pair's
    coefficient of variation [%]. `remark` says why a row has no Ts.

    Parameters
    ----------
    runs
        One run, several, or a dictionary from a name of your own to one or several.
    weather
        The station's record.
    window
        The width [pixels] of the square in which Ts is averaged, an odd number.
    """
    rows = []
    for label, run in labelled(runs):
        run.require("ts")
        remark: str = Message("The station lies outside the scene.")
        ts = float("nan")
        if pixel := run.grid.index(*run.grid.from_lonlat(weather.longitude, weather.latitude)):
            where = point_pixels.square(pixel[0], pixel[1], window)
            ts = (
                point_pixels.weighted_mean(point_pixels.values_at(run, ["ts"], where)["ts"], where)
                - ZERO_CELSIUS
            )
            remark = Message("The station's pixel is masked.") if pd.isna(ts) else ""
        air = weather.around(run.time).air_temperature - ZERO_CELSIUS
        values = (ts, air, ts - air, steps.pair_variation(ts, air))
        rows.append((label, pd.Timestamp(run.date), *values, remark, run.simulated, doubts_text(run)))
    columns = ["run", "date", "ts_celsius", "air_celsius", "difference", "variation_percent"]
    return table_of(rows, "remark", [*columns, "remark", "simulated", "doubts"])
