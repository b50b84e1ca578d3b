"""`evapolab report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from evapolab._messages import Message
from evapolab.cli.options import Closed, Flip, Given, Overwrite, Table, period
from evapolab.cli.speaking import say, working


def _gauge_arguments(table: Given, with_tower: bool) -> Given:
    """Take the gauge's out of a table's arguments. Beside a tower, it has only the column and the unit of `rain`."""
    own = {"day_first": table.get("day_first")}
    for kind in ("columns", "units"):
        given = table.get(kind, {})
        own[kind] = {name: given.pop(name) for name in list(given) if name == "rain" or not with_tower}
    return own


def report(
    *,
    series: Annotated[Path, Argument(help="The folder of a series.")],
    fields: Annotated[Path, Option(help="A file of the fields' polygons.")],
    out: Annotated[Path, Option(help="Folder for the report.")],
    name_column: Annotated[
        str | None, Option("--name", metavar="COLUMN", help="The column that names the fields.")
    ] = None,
    zones: Annotated[
        list[str] | None, Option("--zone", metavar="NAME", help="A field to draw. Default: the six largest.")
    ] = None,
    season: Annotated[
        str | None, Option(metavar="START,END", help="The period. Default: all that the series spans.")
    ] = None,
    gauge: Annotated[
        Path | None, Option("--rain", help="A gauge's table, in place of the weather's rain.")
    ] = None,
    tower: Annotated[Path | None, Option(help="A tower's table, which the options below describe.")] = None,
    overwrite: Overwrite = False,
    described: Table,
    flip: Flip = None,
    closed: Closed = None,
) -> None:
    """Write each field's water account: a page, a workbook, a GeoPackage and figures."""
    import evapolab as ev

    table, days = described.arguments(), period(season or ",")
    rain = ev.read_gauge(gauge, **_gauge_arguments(table, bool(tower))) if gauge else None
    towers = (
        ev.read_tower(tower, **table, closed=closed, flip=",".join(flip or ()) or None) if tower else None
    )
    with working():
        page = ev.figures.report(
            ev.load_series(series),
            fields,
            out,
            *days,
            name=name_column,
            zones=zones,
            rain=rain,
            towers=towers,
            overwrite=overwrite,
        )
    say(Message("Saved in {folder}", folder=out), Message("Open {page} in a browser.", page=page))
