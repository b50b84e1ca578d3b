"""The one place that starts the plotting stack.

Bokeh's scripts are written into the page instead of fetched, so plots work with no network. This has to
happen before anything imports hvplot, which would load them from the internet.
"""

import holoviews as hv
import panel as pn

pn.config.inline = True  # type: ignore[misc]
hv.extension("bokeh", inline=True, logo=False)

import hvplot.xarray  # noqa: E402, F401
