"""`evapolab inspect`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from evapolab.cli import inputs
from evapolab.cli import options as o
from evapolab.cli.speaking import say


def inspect(
    file: Annotated[Path, Argument(help="A scene, a table, a grid or a saved run.")],
    weather: o.WeatherFile = None,
    values: o.Values = None,
    dem: o.Dem = None,
    land_cover: o.LandCover = None,
    legend: o.Legend = None,
    aoi: o.Aoi = None,
    latitude: o.Latitude = None,
    longitude: o.Longitude = None,
    elevation: o.Elevation = None,
    wind_height: o.WindHeight = None,
    timezone: o.Timezone = None,
    columns: o.Columns = None,
    units: o.Units = None,
    day_first: o.DayFirst = None,
    stamp: o.Stamp = None,
    time: o.Time = None,
    flip: o.Flip = None,
    language: o.Language = None,
) -> None:
    """Show what was understood of a file, and what a run would still need."""
    options = dict(locals())
    import evapolab as ev

    found = inputs.weather_of(options) if weather or values else None
    given = inputs.place_arguments(options) | inputs.table_arguments(options)
    say(ev.inspect(file, found, **given, **({"flip": ",".join(flip)} if flip else {})))
