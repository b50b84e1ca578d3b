"""Samples by name, and the sample that a scene belongs to."""

from functools import cache
from pathlib import Path

from evapolab.inputs.scenes.scene import Scene
from evapolab.samples.catalogue import listing, listings
from evapolab.samples.fetching import fetch
from evapolab.samples.sample import Sample


def names() -> tuple[str, ...]:
    """The samples that open without a network: those shipped, and `mead` once it has been fetched."""
    return tuple(name for name, one in listings().items() if one.at_hand)


def load(name: str) -> Sample:
    """Open a sample.

    Parameters
    ----------
    name
        One of `names()`, or "mead", whose first use fetches 16 MB into the folder `EVAPOLAB_CACHE`.
    """
    if not (found := listing(name)).at_hand:
        fetch(found)
    return _opened(name, found.folder)


@cache
def _opened(name: str, folder: Path) -> Sample:
    manifest = listing(name).manifest
    return Sample(name, manifest["title"], manifest["credit"], manifest["simulated"], folder, manifest)


def holding(scene: Scene) -> Sample | None:
    """The sample that a scene was taken from, as it was opened there."""
    path = Path(str((scene.opened_with or {}).get("path", "")))
    around = (one for one in listings().values() if one.folder in path.parents and one.at_hand)
    for sample in (_opened(one.name, one.folder) for one in around):
        if any(own.opened_with == scene.opened_with for own in sample.scenes):
            return sample
    return None
