"""What the browser does by itself: it fits the page to its screen, and says when the server is gone."""

from bokeh.document import Document
from bokeh.models import CustomJS

from evapolab._messages import _
from evapolab.dashboard.content import looks

# Panel would add every view to the browser's history, and Back would then change the address but not the page.
_SET_UP = """
document.documentElement.lang = lang
history.pushState = history.replaceState
const content = "width=device-width, initial-scale=1"
document.head.append(Object.assign(document.createElement("meta"), {name: "viewport", content}))"""
# A modal dialog that cannot be closed, since the menus would otherwise go on changing over the old maps.
_LOST = """
if (document.querySelector("dialog.lost")) return
const make = (tag, parts) => Object.assign(document.createElement(tag), parts)
const dialog = make("dialog", {className: "lost", role: "alertdialog", onclose: () => dialog.showModal()})
dialog.append(make("p", {textContent: words}), make("button", {textContent: offer, onclick: () => location.reload()}))
document.body.append(dialog)
dialog.showModal()"""


def set_up(document: Document) -> None:
    words = _(
        "The connection to the dashboard is lost, so this page is out of date. If the dashboard has stopped, start "
        "it again. Then reload."
    )
    document.js_on_event("document_ready", CustomJS(args={"lang": looks.page_language()}, code=_SET_UP))
    document.js_on_event("connection_lost", CustomJS(args={"words": words, "offer": _("Reload")}, code=_LOST))
