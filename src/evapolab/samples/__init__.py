"""Data to learn on: `load("marburg")`. All are shipped with the package but `mead`, which is fetched once."""

from evapolab.samples.labels import label
from evapolab.samples.opening import holding as holding
from evapolab.samples.opening import load, names
from evapolab.samples.sample import Sample

__all__ = ["Sample", "label", "load", "names"]
