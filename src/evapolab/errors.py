"""The two errors a user can cure. Each message names the cause and the cure."""

from collections.abc import Iterable
from difflib import get_close_matches

from evapolab._messages import Message, text_of, translated


class _Curable(Exception):
    """Made like a `Message`, or from one. `str(error)` gives that message."""

    def __init__(self, template: object = "", /, **values: object) -> None:
        super().__init__(Message(text_of(template), **values))

    def __str__(self) -> str:
        return text_of(self)

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of the traceback. `%debug` still leads to where it was raised."""
        return [f"{type(self).__name__}: {translated(str(self))}", *getattr(self, "__notes__", ())]


class InputError(_Curable, ValueError):
    """A file, argument or setting cannot be used as given."""


class CalibrationError(_Curable, RuntimeError):
    """The scene and the settings give no usable pair of anchors."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    lowered = {name.lower(): name for name in sorted(known)}
    return next(
        (lowered[name] for name in get_close_matches(str(word).lower(), lowered, n=1, cutoff=0.5)), None
    )


def suggest(word: str, known: Iterable[str]) -> Message:
    """A sentence offering the nearest known name, or all of them when none is near."""
    names = sorted(known)
    if near := nearest(word, names):
        return Message("Did you mean '{name}'?", name=near)
    return choices(names)


def choices(known: Iterable[str]) -> Message:
    """A sentence that lists the known names."""
    names = sorted(known)
    return Message(
        "Choose from: {names}.", names=", ".join(names if len(names) <= 40 else [*names[:40], "..."])
    )
