"""How the doubts of a run travel into what is made from it, and which runs are too doubtful to use."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from evapolab._messages import Arg, Doubt, Message, joined
from evapolab.errors import CalibrationError, InputError
from evapolab.model.method.calibration import usable
from evapolab.model.results.layer_sets import Maps
from evapolab.model.results.result import Result


def dated_doubts(maps: Iterable[Maps]) -> list[str]:
    """Each doubt once, with the dates that have it. Those of totals and spreads have their dates already."""
    found: dict[str, set[date]] = defaultdict(set)
    every = set[date]()
    for one in maps:
        own = {one.date} if isinstance(one, Result) else set()
        every |= own
        for doubt in one.doubts():
            found[doubt] |= own

    def listed(days: set[date]) -> str:
        if days == every and len(days) > 3:
            return Message(
                "All {count} dates from {first} to {last}", count=len(days), first=min(days), last=max(days)
            )
        return ", ".join(map(str, sorted(days)))

    return [joined([listed(days), doubt], ": ") if days else doubt for doubt, days in found.items()]


def doubts_text(*maps: Maps) -> str:
    """The dated doubts as one text, for a table's cell or a file's tag. Empty if there are none."""
    return joined(dated_doubts(maps))


def doubts_tag(maps: Maps) -> dict[str, str]:
    """For a GeoTIFF, which may be passed on without the notes beside it."""
    return {"doubts": str(text)} if (text := doubts_text(maps)) else {}


def why_unusable(run: Maps) -> str:
    """Why a run's anchors are plainly unusable, and the cures. Empty for any other run."""
    calibration = None
    with suppress(CalibrationError, InputError):  # such a run says so itself, when it is read
        calibration = run.calibration if isinstance(run, Result) else None
    if calibration:
        try:
            usable(calibration)
        except CalibrationError as error:
            return Doubt(
                "{error} Widen the area, use {auto}, or keep the date with {keep}.",
                error=error,
                auto=Arg("preset", "auto"),
                keep=Arg("keep_unusable", True),
            )
    return ""
