"""Errors as a visitor reads them."""

import logging
from html import escape

from evapolab._messages import Message
from evapolab.dashboard.content.labels import worded
from evapolab.errors import CalibrationError, InputError

_LOG = logging.getLogger(__name__)


def explanation(error: BaseException, reveal: bool = False) -> str:
    """An error as HTML. With `reveal`, the page scrolls to it as it appears."""
    text, kind = str(error), type(error).__name__
    if not isinstance(error, InputError | CalibrationError):
        _LOG.error("The dashboard met an unexpected error", exc_info=error)
        text = Message("Something unexpected went wrong ({kind}). Your runs are unchanged.", kind=kind)
    scroll = """ onanimationend="this.scrollIntoView({block: 'nearest'})\"""" if reveal else ""
    return f'<div class="error" role="alert"{scroll}>{escape(worded(text))}</div>'
