"""Results as HoloViews objects. Each shows by itself in a notebook; `+` puts two side by side."""

from evapolab.views import _backend  # noqa: F401 (first, so that plots work with no network)
from evapolab.views.charts import curves
from evapolab.views.contrasts import ranking
from evapolab.views.diagnostics import energy_partition, iteration_trace, ndvi_ts
from evapolab.views.maps import difference_map, layer_map, photo
from evapolab.views.time_plots import zone_curves
from evapolab.views.towers import one_to_one, time_series

__all__ = [
    "curves",
    "difference_map",
    "energy_partition",
    "iteration_trace",
    "layer_map",
    "ndvi_ts",
    "one_to_one",
    "photo",
    "ranking",
    "time_series",
    "zone_curves",
]
