"""Downloads with pooch, from a server that may be slow, silent or wrong."""

import logging
import os
import re
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from threading import Thread

import pooch
import requests

from evapolab._messages import Message
from evapolab.errors import InputError
from evapolab.samples.catalogue import File

ADDRESS = "https://raw.githubusercontent.com"
FIRST_SECONDS, LATER_SECONDS = 5.0, 15.0  # of silence, before and after the first file has arrived


class Unavailable(Exception):
    """Why a file did not arrive."""


class Passing(Unavailable, ValueError):
    """Another try may help. pooch makes one after a ValueError."""


class Server:
    """Quick to give up until it has sent something, and patient afterwards."""

    def __init__(self) -> None:
        self._address = (os.environ.get("EVAPOLAB_SAMPLES_URL") or ADDRESS).rstrip("/")
        if not re.fullmatch(r"https?://[^\s/@?#]+(/[^\s?#]*)?", self._address):
            raise InputError(
                "EVAPOLAB_SAMPLES_URL must be like {address}, with no password or query.", address=ADDRESS
            )
        self._host = self._address.split("/")[2]
        self._heard, self._seconds = False, FIRST_SECONDS

    def download(self, file: File, path: Path) -> None:
        def of_another_file(record: logging.LogRecord) -> bool:
            return path.name not in record.getMessage()

        registry, urls = {path.name: f"sha256:{file.sha256}"}, {path.name: f"{self._address}/{file.address}"}
        pooch.get_logger().addFilter(of_another_file)  # the progress bar says it better
        try:
            store = pooch.Pooch(path.parent, "", registry, urls, retry_if_failed=2)
            store.fetch(path.name, downloader=partial(self._save, file))
        except Passing:
            raise
        except ValueError:
            cause = Message(
                "{host} sent a file with the wrong checksum (does this network have a sign-in page?)",
                host=self._host,
            )
            raise Unavailable(cause) from None
        finally:
            pooch.get_logger().removeFilter(of_another_file)
        self._seconds = LATER_SECONDS

    def _save(self, file: File, url: str, output: str, _: object) -> None:
        """The downloader that pooch calls. It reads no more than the file should hold."""
        Path(output).unlink()  # pooch made it private, and a lab may share one cache
        try:
            with self._answer(url) as reply, Path(output).open("wb") as copy:
                reply.raise_for_status()
                for piece in reply.iter_content(16384):
                    self._heard = True
                    copy.write(piece)
                    if copy.tell() > file.size:
                        break
        except (requests.RequestException, TimeoutError) as error:
            passing, host = self._heard, self._host
            cause = Message("{host} does not answer, so you seem to be offline", host=host)
            if isinstance(error, requests.HTTPError):
                passing = reply.status_code >= 500
                cause = Message("{host} answered with error {status}", host=host, status=reply.status_code)
            elif isinstance(error, requests.exceptions.SSLError):
                cause = Message("no trusted connection could be made to {host}", host=host)
            elif self._heard:
                cause = Message("{host} stopped sending", host=host)
            raise (Passing if passing else Unavailable)(cause) from None

    def _answer(self, url: str) -> requests.Response:
        """A request's own time-out skips the name's look-up and restarts at each address, so a thread bounds it."""
        answer: Future[requests.Response] = Future()

        def ask() -> None:
            try:
                answer.set_result(requests.get(url, timeout=self._seconds, stream=True))
            except Exception as error:
                answer.set_exception(error)

        Thread(target=ask, daemon=True).start()
        return answer.result(timeout=1.6 * self._seconds)  # room to try the host's second address
