"""The services' addresses, and every request made to them: time-outs, retries and tokens."""

import json
import logging
import os
import re
import time
import warnings
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any, TypedDict, Unpack
from urllib.parse import urlsplit

import requests
from tenacity import RetryCallState, Retrying

from evapolab._messages import Arg, Message, joined
from evapolab.errors import InputError, suggest
from evapolab.inputs.files.arguments import Json

ADDRESSES = {
    "stac": "https://planetarycomputer.microsoft.com/api/stac/v1",
    "token": "https://planetarycomputer.microsoft.com/api/sas/v1/token",
    "weather": "https://archive-api.open-meteo.com/v1/archive",
}
FIRST_CONNECT_SECONDS, CONNECT_SECONDS, READ_SECONDS = 4.0, 15.0, 60.0
PAUSES = (0.5, 2.0, 6.0, 15.0, 40.0)  # over a minute in all, to outlast a limit on calls a minute
LONGEST_PAUSE, HOPELESS_PAUSE = 60, 600
MAX_REPLY_BYTES = 64_000_000
AGAIN = Message("Try again later: what was saved is kept.")
TIFF_STARTS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_AZURE = ".blob.core.windows.net"
# Open-Meteo sends its status first, so a later failure is this text, alone or after part of the table.
_BROKEN_STREAM = re.compile(rb"Unexpected error while streaming data.*")
_LONG_LIMIT = re.compile(r"\b(hourly|daily|monthly)\b.*\blimit", re.IGNORECASE)

JsonObject = dict[str, Any]  # as a service sends or takes it, unchecked
Reply = tuple[bytes, Mapping[str, str]]  # its body and its headers


class _Options(TypedDict, total=False):
    params: Mapping[str, str] | None
    json: Json
    headers: dict[str, str]
    allow_redirects: bool


class OfflineError(InputError):
    """A service cannot be reached."""

    wait = 0


class Refused(InputError):
    """A service answered with an error. `wait` is the seconds that it asks for, or None if no other try will help."""

    def __init__(self, message: str, status: int = 0, wait: int | None = None) -> None:
        super().__init__(message)
        self.status, self.wait = status, wait


class BadFile(InputError):
    """One file is missing from the server, or is not what its name says."""


class DownloadWarning(UserWarning):
    """A search or download went on without something."""


def tell(message: str) -> None:
    warnings.warn(message, DownloadWarning, stacklevel=2)


def _file_name(href: str) -> str:
    return plain(href.partition("?")[0].rpartition("/")[2])


def not_a_geotiff(href: str) -> BadFile:
    return BadFile("{name} is not a sound GeoTIFF on the server.", name=_file_name(href))


def _hide_tokens(record: logging.LogRecord) -> bool:
    """urllib3 logs whole addresses, and a token is the query of one."""
    if "sig=" in (message := record.getMessage()):
        record.msg, record.args = re.sub(r"\?\S*sig=\S*", "?...", message), ()
    return True


def plain(text: object) -> str:
    """A service's text, fit for a message."""
    return "".join(c for c in str(text)[:200] if c.isprintable())


def _addresses(given: Mapping[str, str] | None) -> dict[str, str]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(
            "The services must be a dictionary, such as {example}.",
            example=Arg("services", {"stac": "https://..."}),
        )
    for name in given or {}:
        if name not in ADDRESSES:
            raise InputError("'{name}' is not a service. {hint}", name=name, hint=suggest(name, ADDRESSES))
    found = {}
    for name, usual in ADDRESSES.items():
        address = str((given or {}).get(name) or os.environ.get(f"EVAPOLAB_{name.upper()}_URL") or usual)
        if not re.fullmatch(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?(/[^\s?#]*)?", address):
            raise InputError(
                "The {name} address must be like {usual}, with no password or query.", name=name, usual=usual
            )
        found[name] = address.rstrip("/")
    return found


class Services:
    """One download's connections. Tokens live here, in memory only."""

    def __init__(self, addresses: Mapping[str, str] | None = None) -> None:
        self.addresses = _addresses(addresses)
        self._session = requests.Session()
        self._tokens: dict[str, tuple[str, float]] = {}
        self.kept: dict[str, dict[int, bytes]] = {}  # chunks of files that may be read again, by address
        self._was_online = False
        for name in ("urllib3.connectionpool", "urllib3.connection"):
            logging.getLogger(name).addFilter(_hide_tokens)

    def close(self) -> None:
        self._session.close()

    def request(self, url: str, method: str = "GET", **options: Unpack[_Options]) -> Reply:
        """Patient once any service has answered, and quick to give up before.

        urllib3's `Retry` decides before a body is read, so it would miss a reply that is cut, empty or an error's text.
        """
        retrying = Retrying(
            retry=lambda tried: _wait_asked(tried) is not None,
            stop=lambda tried: tried.attempt_number > (len(PAUSES) if self._was_online else 1),
            wait=_pause,
            reraise=True,
        )
        return retrying(self._ask, url, method, options)

    def _ask(self, url: str, method: str, options: _Options) -> Reply:
        host = urlsplit(url).hostname
        timeout = (CONNECT_SECONDS if self._was_online else FIRST_CONNECT_SECONDS, READ_SECONDS)
        try:
            with self._session.request(method, url, timeout=timeout, stream=True, **options) as reply:
                self._was_online = True
                if reply.status_code == 200 and "Range" in options.get("headers", {}):
                    if not next(reply.iter_content(1024), b"").startswith(TIFF_STARTS):
                        raise not_a_geotiff(url)  # a page in the file's place
                    raise InputError(
                        "{host} sends only whole files, not windows. Try another network.", host=host
                    )
                body = _body(reply, host)
        except requests.RequestException as error:  # its text holds the token, so it goes no further
            self._was_online |= isinstance(error, requests.ReadTimeout)
            untrusted = isinstance(error, requests.exceptions.SSLError)
            raise OfflineError(
                "Cannot reach {host}: you seem to be offline. Check the connection and try again: what was saved "
                "is kept.",
                host=Message("{host} (its certificate is not trusted)", host=host) if untrusted else host,
            ) from None
        if reply.status_code not in (200, 206) or not body or _BROKEN_STREAM.search(body):
            raise _refusal(host, reply, body)
        return body, reply.headers

    def json(self, url: str, method: str = "GET", **options: Unpack[_Options]) -> JsonObject:
        body, _ = self.request(url, method, **options)
        with suppress(ValueError, RecursionError):
            if isinstance(found := json.loads(body), dict):
                return found
        raise OfflineError(
            "The reply from {host} is not the service's. If this network has a sign-in page, sign in; else "
            "check the service's address.",
            host=urlsplit(url).hostname,
        )

    def file(self, href: str, part: tuple[int, int] | None = None, renew: bool = True) -> Reply:
        """A file that the catalogue names, or its bytes from `part[0]` to `part[1]`."""
        headers = {"Range": f"bytes={part[0]}-{part[1]}", "Accept-Encoding": "identity"} if part else {}
        store = self._store(href)
        url = href if store is None else f"{href}?{self._token(store)}"
        try:
            return self.request(url, headers=headers, allow_redirects=False)
        except Refused as refusal:
            if refusal.status in (404, 410):
                raise BadFile("{name} is missing on the server.", name=_file_name(href)) from None
            if refusal.status in (200, 416):  # an empty file has no first byte to send
                raise BadFile("{name} is empty on the server.", name=_file_name(href)) from None
            if not (renew and store and refusal.status in (401, 403)):
                raise
        del self._tokens[store]  # it expired early, or this computer's clock is wrong
        return self.file(href, part, renew=False)

    def _store(self, href: str) -> str | None:
        """The "account/container" whose token opens a file; None if it needs none."""
        found = re.fullmatch(r"(https?://([\w.:\[\]-]+))/([\w-]+)/(([\w-]+)/)?[^\s\\#]+", href)
        at_home = found and found[1] == "://".join(urlsplit(self.addresses["stac"])[:2])
        if not found or not (at_home or href.startswith("https://")):
            raise InputError(
                "The catalogue names a file that is not at a secure web address. Check its address."
            )
        if "?" in href:
            return None
        if found[2].endswith(_AZURE):
            return f"{found[2].split('.')[0]}/{found[3]}"
        return f"{found[3]}/{found[5]}" if at_home and found[5] else None

    def _token(self, store: str) -> str:
        if store not in self._tokens or self._tokens[store][1] < time.time():
            reply = self.json(f"{self.addresses['token']}/{store}")
            try:
                token, expiry = str(reply["token"]), datetime.fromisoformat(reply["msft:expiry"]).timestamp()
            except (KeyError, TypeError, ValueError):
                raise InputError("The token service gave no token. {again}", again=AGAIN) from None
            self._tokens[store] = token, max(expiry - 60, time.time() + 60)
        return self._tokens[store][0]


def _wait_asked(tried: RetryCallState) -> int | None:
    """None after a reply, or after an error that no other try will cure."""
    return getattr(tried.outcome and tried.outcome.exception(), "wait", None)


def _pause(tried: RetryCallState) -> float:
    return max(PAUSES[min(tried.attempt_number, len(PAUSES)) - 1], _wait_asked(tried) or 0)


def _refusal(host: str | None, reply: requests.Response, body: bytes) -> Refused:
    status, reason = reply.status_code, _reason(body)
    if status >= 300:
        said = Message("{host} answered with error {status}", host=host, status=status)
    elif body:
        said = Message("{host} answered with a broken reply", host=host)
    else:
        said = Message("{host} answered with an empty reply", host=host)
    asked = reply.headers.get("Retry-After", "")
    wait = int(asked[:6]) if asked.isdecimal() else 0
    long_limit = status == 429 and (_LONG_LIMIT.search(reason) or wait >= HOPELESS_PAUSE)
    lasting = long_limit or (300 <= status < 500 and status not in (408, 429))
    message = joined([said, reason], ": ") + ". " + AGAIN
    return Refused(message, status, None if lasting else min(wait, LONGEST_PAUSE))


def _reason(body: bytes) -> str:
    """The service's own words for a failure, if it gave any."""
    found = _BROKEN_STREAM.search(body) or re.search(rb'"reason"\s*:\s*"((?:[^"\\]|\\.)*)', body[:4096])
    return plain(found[found.lastindex or 0].decode(errors="replace")).rstrip(". ") if found else ""


def _body(reply: requests.Response, host: str | None) -> bytes:
    body = bytearray()
    try:
        for piece in reply.iter_content(65536):
            body += piece
            if len(body) > MAX_REPLY_BYTES:
                raise InputError(
                    "{host} sent over {mb:g} MB at once. Check its address.",
                    host=host,
                    mb=MAX_REPLY_BYTES / 1e6,
                )
    except requests.RequestException:
        if not _BROKEN_STREAM.search(body):  # a service that says why it hangs up is not out of reach
            raise
    return bytes(body)
