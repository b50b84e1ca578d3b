"""Runs kept from a notebook for the dashboard."""

import re
import shutil
from collections.abc import Sequence
from itertools import count
from pathlib import Path

from evapolab._locations import kept_runs
from evapolab._messages import Message, joined
from evapolab.errors import CalibrationError, InputError
from evapolab.model.engine.execution import report
from evapolab.model.results.live_runs import Run
from evapolab.model.results.series_folder import refuse_mixed
from evapolab.model.store.series_index import Skipped, write_index

_DOING = Message("Saving the dates")


def _free_folder(name: str) -> Path:
    """A folder whose name is safe on any system and not yet taken."""
    stem = " ".join(re.sub(r"[^\w.= -]+", " ", name).split())[:80].strip(". ") or "run"
    if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem):  # names that Windows keeps for devices
        stem = f"run {stem}"
    folders = (kept_runs() / (stem if number == 1 else f"{stem} {number}") for number in count(1))
    return next(folder for folder in folders if not folder.exists())


def keep(runs: Sequence[Run], name: str) -> tuple[Path, str]:
    """Save the run of each date, as a series if they are made alike. Returns the folder, and what to say."""
    folder, saved, skipped = _free_folder(name), list[Run](), list[Skipped]()
    try:
        for done, run in enumerate(runs):
            report(_DOING, done, len(runs))
            try:
                run.check()
            except (CalibrationError, InputError) as error:
                skipped.append(Skipped(scene=run.name, reason=str(error)))
            else:
                run.save(folder / str(run.date))
                saved.append(run)
        said = [
            Message(
                "Kept {count} of {total} dates in {folder}. The command `evapolab dashboard` lists it under "
                "saved runs.",
                count=len(saved),
                total=len(runs),
                folder=folder,
            )
        ]
        try:
            refuse_mixed(folder, saved)
        except InputError:
            said.append(Message("The dates differ in their settings, so each is a run of its own."))
        else:
            names = [str(run.date) for run in saved]
            write_index(folder, {"runs": names, "skipped": skipped, "to_replace": {}, "kept": []})
    except BaseException:  # some of the dates would pass for all of them
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder, joined(said)
