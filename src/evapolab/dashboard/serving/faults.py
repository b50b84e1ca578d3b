"""Errors as a visitor reads them."""

import logging
import re
from collections.abc import Callable
from html import escape

from evapolab._messages import Arg, Message
from evapolab.dashboard.content.labels import worded
from evapolab.errors import CalibrationError, InputError

_LOG = logging.getLogger(__name__)
_FOLDERS = re.compile(r"""(?<![^\s'"(\[])(?:[A-Za-z]:)?[\\/]+(?!\s)(?:(?:(?!, )[^\\/\n])+[\\/]+)+""")


def with_values(text: str, change: Callable[[str], str]) -> str:
    """A message with `change` made to each of its arguments and plain values, however deep."""
    if isinstance(text, Arg) or not isinstance(text, Message):
        return change(text)
    return text.of(text.template, {blank: with_values(value, change) for blank, value in text.values.items()})


def _without_folders(value: str) -> str:
    return value if isinstance(value, Arg) else _FOLDERS.sub("", value)


def explanation(error: BaseException, reveal: bool = False) -> str:
    """An error as HTML, with no path on the server. With `reveal`, the page scrolls to it as it appears."""
    text, kind = str(error), type(error).__name__
    if not isinstance(error, InputError | CalibrationError):
        _LOG.error("The dashboard met an unexpected error", exc_info=error)
        text = Message("Something unexpected went wrong ({kind}). Your runs are unchanged.", kind=kind)
    scroll = """ onanimationend="this.scrollIntoView({block: 'nearest'})\"""" if reveal else ""
    words = escape(worded(with_values(text, _without_folders)))
    return f'<div class="error" role="alert"{scroll}>{words}</div>'
