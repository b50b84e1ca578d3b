"""The one place that starts the plotting stack.

Bokeh's scripts are written into the page instead of fetched, so plots work with no network. This has to
happen before anything imports hvplot, which would load them from the internet. A notebook saves them with
its outputs, where HoloViews would put them twice and uncompressed; here they go in once, compressed.
"""

import gzip
from base64 import b64encode
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

import bokeh
import holoviews as hv
import panel as pn
from bokeh.core.validation import silence
from bokeh.core.validation.warnings import FIXED_SIZING_MODE
from bokeh.model import Model
from bokeh.models.ui.ui_element import UIElement
from IPython.display import publish_display_data
from IPython.utils.capture import capture_output
from panel.io.notebook import patch_inline_stylesheets

_SCRIPT = "application/javascript"
VERSIONS = f"evapolab: Bokeh {bokeh.__version__}, Panel {pn.__version__}"
"""The name under which a page keeps its promise that the scripts have run."""


def _packed(script: str) -> str:
    """A script that unpacks and runs this one, once for each page."""
    packed = b64encode(gzip.compress(script.encode(), 6, mtime=0)).decode()
    return f"""window["{VERSIONS}"] ??= (async () => {{
        const bytes = Uint8Array.from(atob("{packed}"), letter => letter.charCodeAt(0))
        const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))
        const script = document.createElement("script")
        script.textContent = await new Response(stream).text()
        document.head.append(script)
    }})()"""


def _start() -> str:
    """Load the extensions. In a notebook, return the script that brings Bokeh into a page."""
    silence(FIXED_SIZING_MODE)  # it takes a plot sized by its frame, as ours are, for one without a size
    pn.config.inline = True  # type: ignore[misc]
    with capture_output(stdout=False, stderr=False) as captured:
        hv.extension("bokeh", inline=True, logo=False)
        import hvplot

        # Each import of `hvplot.xarray` or `hvplot.pandas` would start the stack again, from the internet.
        hvplot.post_patch = lambda *_, **__: None
        import hvplot.xarray

    outputs = captured.outputs
    largest = max(outputs, key=lambda output: len(output.data.get(_SCRIPT, "")), default=None)
    loader = _packed(largest.data[_SCRIPT]) if largest and _SCRIPT in largest.data else ""
    for output in outputs:
        publish_display_data(
            {_SCRIPT: loader} if loader and output is largest else output.data, output.metadata
        )
    return loader


def _keep_validation_on() -> None:
    """While it draws, HoloViews switches Bokeh's validation off for a moment, in every thread.

    Bokeh also decides with it how to encode a value, so a figure that another thread is sending just then
    reaches the browser broken.
    """
    from holoviews.plotting.bokeh import plot

    plot.validate = lambda _: nullcontext()


def _inline_style_sheets() -> None:
    """Panel writes its style sheets into a notebook's output, but HoloViews leaves them as links to a CDN."""
    from holoviews.plotting import renderer

    def inlined(render: Callable[..., object], model: Model, *rest: object) -> object:
        for part in model.references():
            if isinstance(part, UIElement):
                patch_inline_stylesheets(part)
        return render(model, *rest)

    for name in ("render_model", "render_mimebundle"):
        setattr(renderer, name, partial(inlined, getattr(renderer, name)))


LOADER = _start()
_inline_style_sheets()
_keep_validation_on()
