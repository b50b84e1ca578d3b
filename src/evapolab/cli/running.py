"""`evapolab run`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from evapolab._messages import Message
from evapolab.cli.options import Given, Place, RunWeather, Values, Work
from evapolab.cli.speaking import say, warnings_as_notes, working
from evapolab.errors import InputError


def run(
    *,
    out: Annotated[Path, Option(help="Folder to write the maps to.")],
    scene: Annotated[
        Path | None, Argument(help="The scene's folder, archive, MTL file, stack or MODIS granule.")
    ] = None,
    station: RunWeather,
    values: Values = None,
    date: Annotated[str | None, Option(help="Which of a sample's dates, as YYYY-MM-DD.")] = None,
    work: Work,
    place: Place,
) -> None:
    """Turn a scene and its weather into maps of ET."""
    import evapolab as ev
    from evapolab.model.store.series_totals import StaleTotalWarning

    settings = work.settings()
    if (scene is None) == (work.sample is None):
        raise InputError("Give either a scene with --weather FILE, or --sample NAME.")
    opening: Given = {"path": scene}
    if work.sample is not None:
        chosen = ev.samples.load(work.sample)
        opening = dict((chosen.scene if date is None else chosen.scene_on(date)).opened_with or {})
    elif date is not None:
        raise InputError("--date chooses among a sample's scenes. Your own scene has its date: leave it out.")

    with working(work.scheduler):
        weather = station.read(values, work.usual_weather(scene))
        result = ev.run(ev.open_scene(**opening | place.arguments()), weather, work.preset, **settings)
        with warnings_as_notes(StaleTotalWarning):
            result.save(out, work.layers, work.overwrite)
    say(ev.load_run(out).summary(), Message("Saved in {folder}", folder=out))
