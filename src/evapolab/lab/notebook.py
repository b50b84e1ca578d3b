"""What a lesson calls before anything else."""

from html import escape

from holoviews.plotting.bokeh.element import ElementPlot
from IPython.display import display, publish_display_data

from evapolab import samples
from evapolab._language import set_language
from evapolab._messages import Message, _, joined, text_of
from evapolab.model.results.result import Text
from evapolab.samples.catalogue import listing
from evapolab.views.style import numeric_dates


def start(language: str = "en") -> None:
    """Prepare a notebook: plots that need no network, and its language. Call it before importing hvplot.

    Parameters
    ----------
    language
        "en" or "pt", for labels, notes and errors.
    """
    set_language(language)
    ElementPlot.hooks = [numeric_dates]  # for the student's own plots


def show(*messages: object) -> None:
    """Display notes or errors in the notebook's language.

    Parameters
    ----------
    *messages
        One for each line, as in `show(*run.notes)` or `show(error)`. Text made by an f-string stays as it is.
    """
    display(Text(joined((Message(text_of(one)) for one in messages), "\n")))


def at_hand(name: str) -> samples.Sample | None:
    """A sample, if it is on this computer. If not, show how to get it and return None. Uses no network.

    Parameters
    ----------
    name
        A sample's name, such as "mead".
    """
    if (found := listing(name)).at_hand:
        return samples.load(name)
    text = _(
        "The sample {name} is not on this computer, so the cells that use it will show nothing. To fetch its "
        '{megabytes:.0f} MB, run ev.samples.load("{name}") in a new cell, and then run this cell again. With no '
        "network, copy its folder from another computer and run, in a terminal: evapolab samples {name} --from FOLDER",
        name=name,
        megabytes=found.megabytes,
    )
    html = f'<div style="border-left:4px solid #0072B2;padding:4px 10px">{escape(text)}</div>'
    publish_display_data({"text/plain": text, "text/html": html})
    return None
