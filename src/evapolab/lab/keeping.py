"""Runs kept from a notebook for the dashboard."""

import re
from itertools import count
from pathlib import Path

from evapolab._locations import kept_runs
from evapolab.model.results.live_runs import Run


def keep(run: Run, name: str = "") -> Path:
    """Save a run under a folder name that is safe on any system and not yet taken."""
    stem = re.sub(r"[^\w.= -]+", " ", name.strip() or f"{run.label()} {run.date}")
    stem = " ".join(stem.split())[:80].strip(". ") or "run"
    if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", stem):  # names that Windows keeps for devices
        stem = f"run {stem}"
    folders = (kept_runs() / (stem if number == 1 else f"{stem} {number}") for number in count(1))
    return run.save(next(folder for folder in folders if not folder.exists()))
