"""`evapolab inspect`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from evapolab.cli.options import Flip, Place, Station, Values, given
from evapolab.cli.speaking import say


def inspect(
    *,
    file: Annotated[Path, Argument(help="A scene, a table, a grid or a saved run.")],
    station: Station,
    values: Values = None,
    place: Place,
    flip: Flip = None,
) -> None:
    """Show what was understood of a file, and what a run would still need."""
    import evapolab as ev

    weather = station.read(values) if station.weather or values else None
    flipped = given(flip=",".join(flip) if flip else None)
    say(ev.inspect(file, weather, **place.arguments(), **station.arguments(), **flipped))
