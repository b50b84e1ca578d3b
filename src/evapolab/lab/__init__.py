"""Explorers for notebooks: move a setting, and see the maps change."""

from evapolab.lab.explorer import Explorer, explore

__all__ = ["Explorer", "explore"]
