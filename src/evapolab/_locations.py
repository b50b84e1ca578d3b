"""Where the course and its samples lie: inside an installed wheel, or beside `src` in a checkout."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = not (_PACKAGE / "_course").is_dir()

NOTEBOOKS = _PACKAGE.parents[1] / "notebooks" if IN_CHECKOUT else _PACKAGE / "_course"
SAMPLES = _PACKAGE.parents[1] / "data_samples" if IN_CHECKOUT else _PACKAGE / "_data"


def kept_runs() -> Path:
    """Where notebooks keep runs for the dashboard."""
    return Path(os.environ.get("EVAPOLAB_RUNS") or Path.home() / "evapolab-runs")


def cache() -> Path:
    """Where files that can be fetched again are kept."""
    return Path(os.environ.get("EVAPOLAB_CACHE") or Path.home() / ".cache" / "evapolab").expanduser()


def fetched_samples() -> Path:
    """The folder that holds the samples which are not shipped, each under its name."""
    return (cache() / "samples").resolve()
