"""Data to learn on: `load("marburg")`. All are shipped with the package but `mead`, which is fetched once."""

from evapolab.samples.labels import label
from evapolab.samples.sample import Sample, load, names
from evapolab.samples.sample import holding as holding

__all__ = ["Sample", "label", "load", "names"]
