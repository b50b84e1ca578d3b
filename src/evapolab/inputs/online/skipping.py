"""Scenes with a missing or spoilt file: naming them, and telling them from a store that is down."""

import warnings
from collections.abc import Iterable
from itertools import islice

from evapolab._messages import Message, joined
from evapolab.errors import InputError
from evapolab.inputs.online.services import AGAIN, Services
from evapolab.inputs.online.windows import is_sound

MOST_WITNESSES = MOST_NAMED = 3


class DownloadWarning(UserWarning):
    """A search or download went on without something."""


def tell(message: str) -> None:
    warnings.warn(message, DownloadWarning, stacklevel=2)


class Skips:
    """Why each scene was left out, by its id. Nothing is remembered, since the server may be mended."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self.reasons: dict[str, str] = {}

    def confirm(self, reasons: dict[str, str], witnesses: Iterable[str] | None) -> None:
        """Skip these scenes if the store still serves one of the `witnesses`, which are other scenes' files.

        A store that is down, or a network's sign-in page, spoils every file alike. None stands for no other scene.
        """
        if witnesses is not None and not any(
            is_sound(self._services, href) for href in islice(witnesses, MOST_WITNESSES)
        ):
            raise InputError(
                "No file that was tried could be read, so the file store may be down, or this network may have a "
                "sign-in page. {listed} {again}",
                listed=_listed(reasons),
                again=AGAIN,
            )
        self.reasons |= reasons
        for scene, reason in reasons.items():
            tell(Message("Skipped {scene}: {reason}", scene=scene, reason=reason))

    def nothing_left(self) -> InputError:
        return InputError(
            "No suitable scene has all its files. {listed} Widen the dates, or get these scenes from USGS "
            "EarthExplorer.",
            listed=_listed(self.reasons),
        )


def _listed(reasons: dict[str, str]) -> str:
    named = [f"{scene}: " + reason for scene, reason in islice(reasons.items(), MOST_NAMED)]
    more = len(reasons) - len(named)
    return joined([*named, Message("Likewise {more} more.", more=more) if more else ""])
