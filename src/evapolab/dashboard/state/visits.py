"""What outlives a page: a visitor's own runs and uploads, kept for a while so that a reload finds them."""

import re
import secrets
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from pathlib import Path
from threading import RLock, Timer

from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.workspace import Workspace

KEPT_MINUTES, MOST_KEPT = 30, 8
_COOKIE, _SECRET = "evapolab-", re.compile(r"[0-9a-f]{32}")


def secrets_in(cookies: Mapping[str, str]) -> list[str]:
    """A browser has several if it opened several pages at once."""
    return [value for name, value in cookies.items() if name.startswith(_COOKIE) and _SECRET.fullmatch(value)]


class Visit:
    """One page. Its `name` stands in addresses; its `secret` only in a cookie, so a link gives nothing away."""

    def __init__(self, access: Access, known: Iterable[str] = (), typed: Mapping[str, str] = {}) -> None:
        self.name, self.secret = secrets.token_hex(8), next(iter(known), secrets.token_hex(16))
        self.access, self.workspace, self.replaced = access, Workspace(), False
        self.typed = dict(typed)  # what the boxes under Your data hold
        self.former_names: set[str] = set()  # of the pages whose data it has taken over
        self.downloads = Path(tempfile.mkdtemp(prefix="evapolab-downloads-"))
        self.clear_downloads = weakref.finalize(self, shutil.rmtree, self.downloads, ignore_errors=True)

    @property
    def cookie(self) -> str:
        return f"{_COOKIE}{self.name}={self.secret}; SameSite=Lax"

    def holds_own_data(self) -> bool:
        return bool(self.workspace.own_entries()) or any(self.access.uploads.iterdir())


class Visits:
    """The open pages, and the last few that were left with data of their own."""

    def __init__(self, minutes: float = KEPT_MINUTES, most: int = MOST_KEPT) -> None:
        self._minutes, self._most, self._lock = minutes, most, RLock()
        self._all: dict[str, Visit] = {}
        self._left: dict[Visit, Timer] = {}

    def find(self, name: str, known: Iterable[str]) -> Visit | None:
        """A visit, or the newest that took over from it, for the browser that made it and no other."""
        with self._lock:
            heirs = (heir for heir in reversed(self._all.values()) if name in heir.former_names)
            visit = self._all.get(name) or next(heirs, None)
        return visit if visit and any(secrets.compare_digest(visit.secret, one) for one in known) else None

    def add(self, visit: Visit) -> None:
        with self._lock:
            self._all[visit.name] = visit

    def replace(self, visit: Visit, heir: Visit) -> None:
        """A newer page has taken over its data, so reloading uses up none of the places."""
        with self._lock:
            visit.replaced, heir.former_names = True, {visit.name, *visit.former_names}
            if visit in self._left:
                self._drop(visit)

    def leave(self, visit: Visit) -> None:
        with self._lock:
            visit.clear_downloads()
            if visit.replaced or not visit.holds_own_data():
                self._drop(visit)
                return
            visit.workspace = visit.workspace.uncomputed()
            self._left[visit] = timer = Timer(60 * self._minutes, self._drop, [visit])
            timer.daemon = True
            timer.start()
            for oldest in list(self._left)[: -self._most]:
                self._drop(oldest)

    def _drop(self, visit: Visit) -> None:
        with self._lock:
            self._all.pop(visit.name, None)
            if timer := self._left.pop(visit, None):
                timer.cancel()
            if not any(other.access is visit.access for other in self._all.values()):
                visit.access.close()


VISITS = Visits()
