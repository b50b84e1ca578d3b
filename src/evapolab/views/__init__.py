"""Results as HoloViews objects. Each shows by itself in a notebook; `+` puts two side by side."""

from evapolab.views import _backend  # noqa: F401 (first, so that plots work with no network)
from evapolab.views.maps import difference_map, layer_map, photo

__all__ = ["difference_map", "layer_map", "photo"]
