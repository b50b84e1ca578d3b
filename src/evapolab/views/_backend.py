"""The one place that starts the plotting stack.

Bokeh's scripts are written into the page instead of fetched, so plots work with no network. This has to
happen before anything imports hvplot, which would load them from the internet.
"""

import holoviews as hv
import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import FIXED_SIZING_MODE

silence(FIXED_SIZING_MODE)  # it takes a plot sized by its frame, as ours are, for one without a size
pn.config.inline = True  # type: ignore[misc]
hv.extension("bokeh", inline=True, logo=False)

import hvplot.xarray  # noqa: E402, F401
